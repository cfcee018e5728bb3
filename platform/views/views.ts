import type { AwningError } from "../support/errors.js";
import type { Filter, LiquidTag, Tag, ViewEngine } from "./extension.js";
import type { Page } from "./page.js";
import type { Fragments } from "./tags/fragment.js";

/** What `loadViews` needs of the application. */
export interface ViewsSetup {
  /** File names in errors are relative to this. */
  readonly root: string;
  /** Each may hold `views/` and `layouts/`. An earlier folder's file replaces a later one's. */
  readonly folders: readonly string[];
  readonly tags: readonly (Tag | LiquidTag)[];
  readonly filters: readonly Filter[];
  readonly engines: readonly ViewEngine[];
  /** The zone of the `date` filter. UTC if it is left out. */
  readonly timeZone?: string;
  /** False renders through liquidjs's interpreter, the reference for the compiler. */
  readonly compile?: boolean;
  /** False writes output as plain Liquid does. Only the tests that compare the two ways of rendering use it. */
  readonly escape?: boolean;
  /** Takes every problem, and loading goes on. Without it the first one is thrown. */
  readonly report?: (problem: AwningError) => void;
}

/** In an outline, an argument whose value is known only when the view renders. */
export const COMPUTED = Symbol("computed");

/** One thing that a template uses. Each argument is its literal value or `COMPUTED`. */
export interface Use {
  /** A tag extension; a `layout-*` tag; `render`, `include` or `layout`; a filter; or `{{ name }}`. */
  readonly kind: "tag" | "layout" | "partial" | "filter" | "variable";
  readonly name: string;
  /** A tag's positional value, or a filter's input. Undefined when there is none. */
  readonly value: unknown;
  /** A filter's positional arguments. */
  readonly args: readonly unknown[];
  /** A tag's attributes, or a filter's named arguments. */
  readonly attributes: Readonly<Record<string, unknown>>;
  readonly file: string;
  readonly line: number;
  /** Whether one of Liquid's own tags, such as `if` or `for`, stands between it and its parent. */
  readonly isConditional: boolean;
  /** On a `layout-render` whose body names no component, and so is the contents. */
  readonly hasBareBody?: boolean;
  /** What stands in its body. Liquid's own tags, such as `if` and `for`, are seen through. */
  readonly children: readonly Use[];
  /** The outline of the layout or partial that it names. Targets can form a cycle. */
  readonly target: readonly Use[] | undefined;
}

export interface View {
  readonly name: string;
  readonly file: string;
  /** The `use-action` tags in this view and in the layouts and partials that it names. */
  readonly uses: readonly { readonly action: string; readonly event: string | undefined }[];
  /** `data` is visible in the view and its layouts. `globals` is visible in `render` partials too. With `fragments`, the output has the marks by which it finds them. */
  render(
    data: Readonly<Record<string, unknown>>,
    globals: Readonly<Record<string, unknown>>,
    page: Page,
    fragments?: Fragments,
  ): string;
}

export interface Views {
  /** By its path without the ending, in `views/` or else `layouts/`. */
  find(name: string): View | undefined;
  names(): readonly string[];
  /** What a template uses, in the order written. Empty for another engine's. */
  outline(name: string): readonly Use[] | undefined;
  /** The text of each Liquid file that is not one of Awning's own. */
  sources(): readonly { readonly file: string; readonly source: string; readonly outline: readonly Use[] }[];
  /** The outline of every file, even of a layout that has the name of a view. */
  outlines(): readonly (readonly Use[])[];
}
