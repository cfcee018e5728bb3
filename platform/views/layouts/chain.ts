import { Html } from "../../support/html.js";
import type { Component, LayoutFrame, ViewContext } from "../liquid/context.js";
import type { LiquidVariables } from "../liquid/internals.js";

/** One running `layout-render`. When layouts extend each other, their frames form a chain. */
export class ChainedFrame implements LayoutFrame {
  /** The output of the components that were read as variables. */
  private outputs: Map<Component, string> | undefined = undefined;

  constructor(
    readonly file: string,
    readonly attributes: LiquidVariables,
    private readonly overrides: ReadonlyMap<string, Component>,
    /** When one layout extends another, the frame that rendered the first. Its components pass through to this one. */
    private readonly outer: LayoutFrame | undefined,
    /** The components that the extending layout places itself, and so does not pass on. */
    private readonly withheld: ReadonlySet<string> | undefined,
  ) {}

  overridesOf(name: string): Component[] {
    const components = this.outer && !this.withheld?.has(name) ? this.outer.overridesOf(name) : [];
    const own = this.overrides.get(name);
    // A component cannot contain itself.
    if (own && !own.isRendering) components.push(own);
    return components;
  }

  variable(name: string): Html | undefined {
    if (!this.outer && !this.overrides.has(name)) return undefined;
    const components = this.overridesOf(name);
    const [first] = components;
    if (!first) return undefined;
    return new LazyHtml(() => {
      const output = this.outputs?.get(first) ?? renderFirst(components);
      (this.outputs ??= new Map()).set(first, output);
      return output;
    }) as Html;
  }
}

/** Renders the first component. Its `layout-super` renders the next. */
export function renderFirst([component, ...rest]: readonly Component[], variables?: LiquidVariables): string {
  if (!component) return "";
  const { context } = component;
  const { stack, overrides, replaced, slotVariables } = context;
  context.stack = variables ? [...component.stack, variables] : component.stack.slice();
  context.slotVariables = variables;
  context.overrides = undefined;
  context.replaced = rest;
  component.isRendering = true;
  try {
    return component.body(variables);
  } finally {
    component.isRendering = false;
    context.stack = stack;
    context.overrides = overrides;
    context.replaced = replaced;
    context.slotVariables = slotVariables;
    context.breakCalled = context.continueCalled = false;
  }
}

export function componentOf(context: ViewContext, body: Component["body"]): Component {
  // A loop reuses one scope for all its items, so every scope but that of the assigned variables is copied.
  const stack = context.stack.map((scope, index) => (index === 0 ? scope : { ...scope }));
  return { context, stack, body, isRendering: false };
}

/** `layout-component`: an override directly inside a `layout-render`, and a slot anywhere else. */
export function placeComponent(
  context: ViewContext,
  name: string,
  body: Component["body"],
  variables?: LiquidVariables,
): string {
  const component = componentOf(context, body);
  if (context.overrides) {
    context.overrides.set(name, component);
    return "";
  }
  const components = context.frame?.overridesOf(name) ?? [];
  components.push(component);
  return renderFirst(components, variables);
}

/** An `Html` whose markup is rendered when it is read. */
class LazyHtml {
  readonly #render: () => string;

  constructor(render: () => string) {
    this.#render = render;
  }

  get markup(): string {
    return this.#render();
  }
}

// Html's constructor would set `markup`, so it cannot be extended in the usual way.
Object.setPrototypeOf(LazyHtml.prototype, Html.prototype);
