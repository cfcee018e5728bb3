import type { Filter, Tag, ViewEngine } from "./extension.js";
import type { Page } from "./page.js";

/** What `loadViews` needs of the application. */
export interface ViewsSetup {
  /** File names in errors are relative to this. */
  readonly root: string;
  /** Each may hold `views/` and `layouts/`. An earlier folder's file replaces a later one's. */
  readonly folders: readonly string[];
  readonly tags: readonly Tag[];
  readonly filters: readonly Filter[];
  readonly engines: readonly ViewEngine[];
  /** False renders through liquidjs's interpreter, the reference for the compiler. */
  readonly compile?: boolean;
}

export interface View {
  readonly name: string;
  readonly file: string;
  /** The `use-action` tags in this view and in the layouts and partials that it names. */
  readonly uses: readonly { readonly action: string; readonly event: string | undefined }[];
  /** `data` is visible in the view and its layouts. `globals` is visible in `render` partials too. */
  render(data: Readonly<Record<string, unknown>>, globals: Readonly<Record<string, unknown>>, page: Page): string;
}

export interface Views {
  /** By its path without the ending, in `views/` or else `layouts/`. */
  find(name: string): View | undefined;
  names(): readonly string[];
}
