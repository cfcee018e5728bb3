import { ForTag, TablerowTag, Tag, type Template } from "liquidjs";
import { type Component, ViewContext } from "../liquid/context.js";
import type { LiquidVariables } from "../liquid/internals.js";
import { interpret } from "../liquid/interpreter.js";
import { childrenOf, writtenVariable } from "../liquid/syntax.js";
import { evaluate, evaluateAttributes, literalOf } from "../liquid/tag-arguments.js";
import { ArgumentTag, ExtensionTag, type TagParts } from "../liquid/tags.js";
import { printRaw, unescaped } from "../text.js";
import { ChainedFrame, componentOf, placeComponent, renderFirst } from "./chain.js";
import { CONTENTS, mayImportComponents, mayWrite } from "./contents.js";
import { layoutPush } from "./stacks.js";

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
  /** The body names no component, and has something to show. */
  readonly hasBareBody: boolean = overridesIn(this).length === 0 && this.body.some(mayWrite);
  private mayImport: boolean | undefined = undefined;

  call(context: ViewContext, name: unknown, own: LiquidVariables, body: () => string): string {
    const { withheld, token } = this;
    const layout = context.rendering.library.require(name, "layouts", token.file);
    const overrides = this.overridesFrom(context, body);
    const outer = withheld && context.frame?.file === token.file ? context.frame : undefined;
    const attributes = outer ? { ...outer.attributes, ...own } : own;

    const inner = new ViewContext(context.environments, context.rendering, context);
    inner.frame = inner.components = new ChainedFrame(layout.file, attributes, overrides, outer, withheld);
    Object.assign(inner.bottom(), attributes);
    return inner.enter(layout);
  }

  private overridesFrom(context: ViewContext, body: () => string): Map<string, Component> {
    if (!this.hasBareBody) return collectOverrides(context, body).overrides;
    this.mayImport ??= this.body.some((node) => mayImportComponents(node, context.rendering.library));
    if (!this.mayImport) return new Map([[CONTENTS, componentOf(context, orDefault(context, body))]]);
    // Only running the body shows whether its partials give components.
    const { overrides, text } = collectOverrides(context, body);
    if (overrides.size === 0 && text.trim())
      overrides.set(
        CONTENTS,
        componentOf(context, () => text),
      );
    return overrides;
  }
}

/** A bare body that turns out blank leaves the slot's default in place. */
function orDefault(context: ViewContext, body: Component["body"]): Component["body"] {
  return (variables) => {
    const text = body(variables);
    return text.trim() ? text : renderFirst(context.replaced, variables);
  };
}

/** Runs the body for its components, which may stand inside conditions. */
function collectOverrides(
  context: ViewContext,
  body: () => string,
): { overrides: Map<string, Component>; text: string } {
  const enclosing = context.overrides;
  const overrides = (context.overrides = new Map<string, Component>());
  try {
    return { overrides, text: body() };
  } finally {
    context.overrides = enclosing;
    context.breakCalled = context.continueCalled = false;
  }
}

export class LayoutComponent extends NamedTag {
  call(context: ViewContext, name: unknown, attributes: LiquidVariables, body: () => string): string {
    const variables = this.written.attributes.length > 0 ? attributes : undefined;
    return placeComponent(context, printRaw(unescaped(name)), body, variables);
  }
}

export class LayoutSuper extends ArgumentTag {
  constructor(...parts: TagParts) {
    super(parts, false);
  }

  render(context: ViewContext): string {
    return renderFirst(context.replaced, context.slotVariables);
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
  const isKept = (node: Template): boolean =>
    (node instanceof Tag && KEPT_OUTSIDE_DEFINITION.has(node.name)) ||
    (node instanceof ExtensionTag && node.definition.render === layoutPush.render);
  const nodes = parsed.some((node) => node instanceof LayoutDefinition) ? parsed.filter(isKept) : parsed;
  for (const render of nodes.flatMap(extendingRenders)) {
    const elsewhere = nodes.flatMap((node) => placedBy(node, false, render));
    const wrapped = overridesIn(render).filter(wrapsItsNamesake).map(nameOf);
    if (render.hasBareBody && placedBy(render, true).includes(CONTENTS)) wrapped.push(CONTENTS);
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
