import { Context, Drop, type Liquid } from "liquidjs";
import { AwningError } from "../../support/errors.js";
import { componentVariable, type Frame, type Piece } from "../layouts/chain.js";
import type { Library, LoadedTemplate } from "../library.js";
import type { Page } from "../page.js";
import { readProperty } from "../property.js";
import type { Escaping } from "../text.js";

export type Variables = Record<string, unknown>;

/** What a view, its layouts and its partials share while they render once. */
interface Rendering {
  readonly liquid: Liquid;
  readonly library: Library;
  readonly escaping: Escaping;
  readonly options: { readonly sync: true; readonly globals: object };
  readonly page: Page;
  readonly state: Map<symbol, unknown>;
  depth: number;
}

const DEEPEST = 100;

/** The variables of one view, layout or `render` partial. Interpreted and compiled code both work on it. */
export class ViewContext extends Context {
  readonly rendering: Rendering;
  /** The `layout-render` that this code is drawing for. */
  frame: Frame | undefined = undefined;
  /** The same, but only in the layout itself: a `render` partial has slots, yet no variables but its own. */
  components: Frame | undefined = undefined;
  /** Set directly inside a `layout-render`, where a component is an override and not a slot. */
  overrides: Map<string, Piece> | undefined = undefined;
  /** What the present override replaces, nearest first. */
  replaced: readonly Piece[] = [];
  private counters: Map<string, number> | undefined = undefined;

  constructor(data: object, rendering: Rendering, parent?: ViewContext) {
    super(data, rendering.liquid.options, rendering.options, parent ?? rendering);
    this.rendering = rendering;
  }

  /** The assigned variables first, then those of each enclosing loop, `include` and tag. */
  get stack(): Variables[] {
    return this["scopes"];
  }

  set stack(scopes: Variables[]) {
    this["scopes"] = scopes;
  }

  /** Whether a `break` or a `continue` is on its way out to its loop. */
  get interrupted(): boolean {
    return this.breakCalled || this.continueCalled;
  }

  lookup(name: string): unknown {
    const { stack } = this;
    for (let index = stack.length - 1; index >= 0; index--) {
      const scope = stack[index] as Variables;
      if (Object.hasOwn(scope, name)) return scope[name];
    }
    const made = this.counters?.get(name) ?? (this.components && componentVariable(this.components, name));
    if (made !== undefined) return made;
    const data = this.environments;
    const isData = name in data || (data instanceof Map && data.has(name));
    if (isData) return readProperty(data, name, this);
    return name in this.globals ? readProperty(this.globals, name, this) : undefined;
  }

  assign(name: string, value: unknown): void {
    (this.bottom() as Variables)[name] = value;
  }

  /** `increment` and `decrement`. liquidjs counts in the caller's data, which here may be frozen or shared. */
  count(name: string, step: 1 | -1): number {
    const start = this.counters?.get(name) ?? (this.environments as Variables)[name];
    const before = typeof start === "number" ? start : 0;
    (this.counters ??= new Map()).set(name, before + step);
    return step === 1 ? before : before + step;
  }

  /** Renders another file with these variables. */
  enter(template: LoadedTemplate): string {
    if (this.rendering.depth >= DEEPEST) {
      const what = `${template.file} is nested ${DEEPEST} templates deep, so it seems to render itself without end.`;
      throw new AwningError("AWN_BAD_TEMPLATE", what, { fix: "Render another file, or add a condition that stops." });
    }
    this.rendering.depth++;
    try {
      return template.render(this);
    } finally {
      this.rendering.depth--;
    }
  }

  /** Every variable, with the globals that are functions worked out. */
  override getAll(): Variables {
    const globals = Object.keys(this.globals).map((name) => [name, readProperty(this.globals, name, this)]);
    return Object.assign(Object.fromEntries(globals), this.environments, ...this.stack) as Variables;
  }

  override spawn(data: object = {}): ViewContext {
    const child = new ViewContext(data, this.rendering, this);
    child.frame = this.frame;
    child.overrides = this.overrides;
    child.replaced = this.replaced;
    return child;
  }

  override _get([name, ...keys]: unknown[]): unknown {
    return keys.reduce((object, key) => this.readProperty(object, key), this.lookup(name as string));
  }

  override readProperty(object: unknown, key: unknown): unknown {
    const value = readProperty(object, key, this);
    const isBlockSuper = key === "super" && object instanceof Drop && "superBlockRender" in object;
    return isBlockSuper ? this.rendering.escaping.keep(value as string) : value;
  }
}
