import type { Liquid } from "liquidjs";
import { AwningError } from "../../support/errors.js";
import type { Html } from "../../support/html.js";
import type { LoadedTemplate, TemplateLibrary } from "../library.js";
import type { Page } from "../page.js";
import type { Escaping } from "../text.js";
import { isBlock, OpenContext, type LiquidVariables } from "./internals.js";
import { readProperty } from "./property.js";

/** The body of a `layout-component`, with the variables that were in scope where it was written. */
export interface Component {
  readonly context: ViewContext;
  readonly stack: LiquidVariables[];
  /** Takes the variables that its slot gives. */
  readonly body: (variables?: LiquidVariables) => string;
  isRendering: boolean;
}

/** What a layout is given by the `layout-render` that names it. */
export interface LayoutFrame {
  /** The layout's file. */
  readonly file: string;
  readonly attributes: LiquidVariables;
  /** The overrides of a component, the page's first. */
  overridesOf(name: string): Component[];
  /** A component as a variable of the layout. It is rendered once, and only if its text is read. */
  variable(name: string): Html | undefined;
}

/** What a view, its layouts and its partials share while they render once. */
interface RenderState {
  readonly liquid: Liquid;
  readonly library: TemplateLibrary;
  readonly escaping: Escaping;
  readonly options: { readonly sync: true; readonly globals: object };
  readonly page: Page;
  readonly state: Map<symbol, unknown>;
  depth: number;
}

const MAX_DEPTH = 100;

/** The variables of one view, layout or `render` partial. Interpreted and compiled code both work on it. */
export class ViewContext extends OpenContext {
  readonly rendering: RenderState;
  /** The `layout-render` that this template is rendered for. */
  frame: LayoutFrame | undefined = undefined;
  /** The same, but only in the layout itself: a `render` partial has slots, yet no variables but its own. */
  components: LayoutFrame | undefined = undefined;
  /** Set directly inside a `layout-render`, where a component is an override and not a slot. */
  overrides: Map<string, Component> | undefined = undefined;
  /** What the present override replaces, nearest first. */
  replaced: readonly Component[] = [];
  /** What the present slot gives to its overrides. */
  slotVariables: LiquidVariables | undefined = undefined;
  private counters: Map<string, number> | undefined = undefined;

  constructor(data: object, rendering: RenderState, parent?: ViewContext) {
    super(data, rendering.liquid.options, rendering.options, parent ?? rendering);
    this.rendering = rendering;
  }

  /** Whether a `break` or a `continue` is on its way out to its loop. */
  get interrupted(): boolean {
    return this.breakCalled || this.continueCalled;
  }

  lookup(name: string): unknown {
    const { stack } = this;
    for (let index = stack.length - 1; index >= 0; index--) {
      const scope = stack[index] as LiquidVariables;
      if (Object.hasOwn(scope, name)) return scope[name];
    }
    const made = this.counters?.get(name) ?? this.components?.variable(name);
    if (made !== undefined) return made;
    const data = this.environments;
    const isData = name in data || (data instanceof Map && data.has(name));
    if (isData) return readProperty(data, name, this);
    return name in this.globals ? readProperty(this.globals, name, this) : undefined;
  }

  assign(name: string, value: unknown): void {
    (this.bottom() as LiquidVariables)[name] = value;
  }

  /** `increment` and `decrement`. liquidjs counts in the caller's data, which here may be frozen or shared. */
  count(name: string, step: 1 | -1): number {
    const start = this.counters?.get(name) ?? (this.environments as LiquidVariables)[name];
    const before = typeof start === "number" ? start : 0;
    (this.counters ??= new Map()).set(name, before + step);
    return step === 1 ? before : before + step;
  }

  /** Renders another file with these variables. */
  enter(template: LoadedTemplate): string {
    if (this.rendering.depth >= MAX_DEPTH) {
      const what = `${template.file} is nested ${MAX_DEPTH} templates deep, so it seems to render itself without end.`;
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
  override getAll(): LiquidVariables {
    const globals = Object.keys(this.globals).map((name) => [name, readProperty(this.globals, name, this)]);
    return Object.assign(Object.fromEntries(globals), this.environments, ...this.stack) as LiquidVariables;
  }

  override spawn(data: object = {}): ViewContext {
    const child = new ViewContext(data, this.rendering, this);
    child.frame = this.frame;
    child.overrides = this.overrides;
    child.replaced = this.replaced;
    child.slotVariables = this.slotVariables;
    return child;
  }

  override readProperty(object: unknown, key: unknown): unknown {
    const value = readProperty(object, key, this);
    return key === "super" && isBlock(object) ? this.rendering.escaping.keep(value as string) : value;
  }
}
