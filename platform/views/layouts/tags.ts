import { ForTag, TablerowTag, Tag, type Template } from "liquidjs";
import { type Component, ViewContext } from "../liquid/context.js";
import type { LiquidVariables } from "../liquid/internals.js";
import { interpret } from "../liquid/interpreter.js";
import { childrenOf, writtenVariable } from "../liquid/syntax.js";
import { evaluate, evaluateAttributes, literalOf } from "../liquid/tag-arguments.js";
import { ArgumentTag, type TagParts } from "../liquid/tags.js";
import { printRaw, unescaped } from "../text.js";
import { ChainedFrame, placeComponent, renderFirst } from "./chain.js";

abstract class NamedTag extends ArgumentTag {
  declare readonly body: Template[];

  constructor(...parts: TagParts) {
    super(parts, true);
    if (this.written.value) return;
    const hasNameAttribute = this.written.attributes.some(([key]) => key === "name");
    const what = hasNameAttribute ? 'takes its name first and without "name:"' : "needs a name";
    throw new Error(`{% ${this.name} %} ${what}, as in {% ${this.name} "name" %}`);
  }

  render(context: ViewContext): string {
    const { written, body } = this;
    const name = evaluate(written.value, context);
    return this.call(context, name, evaluateAttributes(written, context), () => interpret(body, context));
  }

  abstract call(context: ViewContext, name: unknown, attributes: LiquidVariables, body: () => string): string;
}

export class LayoutRender extends NamedTag {
  /** Set once the file is parsed, where this tag extends a layout and does not merely use one. */
  withheld: ReadonlySet<string> | undefined = undefined;

  call(context: ViewContext, name: unknown, own: LiquidVariables, body: () => string): string {
    const { withheld, token } = this;
    const layout = context.rendering.library.require(name, "layouts", token.file);
    const overrides = collectOverrides(context, body);
    const outer = withheld && context.frame?.file === token.file ? context.frame : undefined;
    const attributes = outer ? { ...outer.attributes, ...own } : own;

    const inner = new ViewContext(context.environments, context.rendering, context);
    inner.frame = inner.components = new ChainedFrame(layout.file, attributes, overrides, outer, withheld);
    Object.assign(inner.bottom(), attributes);
    return inner.enter(layout);
  }
}

/** Runs the body for its components, which may stand inside conditions, and drops its loose text. */
function collectOverrides(context: ViewContext, body: () => string): Map<string, Component> {
  const enclosing = context.overrides;
  const overrides = (context.overrides = new Map<string, Component>());
  try {
    body();
    return overrides;
  } finally {
    context.overrides = enclosing;
    context.breakCalled = context.continueCalled = false;
  }
}

export class LayoutComponent extends NamedTag {
  call(context: ViewContext, name: unknown, _attributes: LiquidVariables, body: () => string): string {
    return placeComponent(context, printRaw(unescaped(name)), body);
  }
}

export class LayoutSuper extends ArgumentTag {
  constructor(...parts: TagParts) {
    super(parts, false);
  }

  render(context: ViewContext): string {
    return renderFirst(context.replaced);
  }
}

export class LayoutDefinition extends ArgumentTag {
  declare readonly body: Template[];

  constructor(...parts: TagParts) {
    super(parts, true);
  }

  render(context: ViewContext): string {
    return interpret(this.body, context);
  }
}

export const LAYOUT_TAGS = {
  "layout-render": LayoutRender,
  "layout-component": LayoutComponent,
  "layout-super": LayoutSuper,
  "layout-definition": LayoutDefinition,
};

const KEPT_OUTSIDE_DEFINITION = new Set(["layout-definition", "assign", "capture", "liquid", "use-action"]);

/** Drops the text outside a `layout-definition`, and marks each `layout-render` that extends another layout. */
export function prepareLayout(parsed: Template[]): Template[] {
  const isKept = (node: Template): boolean => node instanceof Tag && KEPT_OUTSIDE_DEFINITION.has(node.name);
  const nodes = parsed.some((node) => node instanceof LayoutDefinition) ? parsed.filter(isKept) : parsed;
  for (const render of nodes.flatMap(extendingRenders)) {
    const elsewhere = nodes.flatMap((node) => placedBy(node, false, render));
    const wrapped = overridesIn(render).filter(wrapsItsNamesake).map(nameOf);
    render.withheld = new Set([...elsewhere, ...wrapped]);
  }
  return nodes;
}

/** A render inside a loop or a component is a part of the page, and gets nothing that was meant for the whole. */
function extendingRenders(node: Template): LayoutRender[] {
  if (node instanceof LayoutRender) return [node];
  const isPart = node instanceof LayoutComponent || node instanceof ForTag || node instanceof TablerowTag;
  return isPart ? [] : childrenOf(node).flatMap(extendingRenders);
}

function nameOf(component: LayoutComponent): string {
  return String(literalOf(component.written.value));
}

function overridesIn(node: Template): LayoutComponent[] {
  return childrenOf(node).flatMap((child) => {
    if (child instanceof LayoutRender) return [];
    return child instanceof LayoutComponent ? [child] : overridesIn(child);
  });
}

function wrapsItsNamesake(override: LayoutComponent): boolean {
  return placedBy(override, true).includes(nameOf(override));
}

/** The names of the slots and written variables in a node. */
function placedBy(node: Template, isInRender: boolean, skipped?: Template): string[] {
  if (node === skipped) return [];
  const isComponent = node instanceof LayoutComponent;
  const own = isComponent && !isInRender ? nameOf(node) : writtenVariable(node);
  const childrenAreInRender = node instanceof LayoutRender || (isInRender && !isComponent);
  const inner = childrenOf(node).flatMap((child) => placedBy(child, childrenAreInRender, skipped));
  return own === undefined ? inner : [own, ...inner];
}
