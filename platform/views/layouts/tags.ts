import type { Template } from "liquidjs";
import { merged } from "../../support/merged.js";
import { ArgumentTag, type TagParts } from "../liquid/argument-tag.js";
import { type Variables, ViewContext } from "../liquid/context.js";
import { interpret } from "../liquid/interpreter.js";
import { evaluate, evaluateAttributes } from "../liquid/tag-arguments.js";
import { printRaw, unescaped } from "../text.js";
import { draw, type Piece, placeComponent } from "./chain.js";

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

  abstract call(context: ViewContext, name: unknown, attributes: Variables, body: () => string): string;
}

export class LayoutRender extends NamedTag {
  /** Set once the file is parsed, where this tag extends a layout and does not merely use one. */
  withheld: ReadonlySet<string> | undefined = undefined;

  call(context: ViewContext, name: unknown, own: Variables, body: () => string): string {
    const { withheld, token } = this;
    const layout = context.rendering.library.require(name, "layouts", token.file);
    const overrides = collectOverrides(context, body);
    const outer = withheld && context.frame?.file === token.file ? context.frame : undefined;
    const attributes = outer ? merged(outer.attributes, own) : own;

    const inner = new ViewContext(context.environments, context.rendering, context);
    inner.frame = inner.components = { file: layout.file, attributes, overrides, outer, withheld };
    Object.assign(inner.bottom(), attributes);
    return inner.enter(layout);
  }
}

/** Runs the body for its components, which may stand inside conditions, and drops its loose text. */
function collectOverrides(context: ViewContext, body: () => string): Map<string, Piece> {
  const enclosing = context.overrides;
  const overrides = (context.overrides = new Map<string, Piece>());
  try {
    body();
    return overrides;
  } finally {
    context.overrides = enclosing;
    context.breakCalled = context.continueCalled = false;
  }
}

export class LayoutComponent extends NamedTag {
  call(context: ViewContext, name: unknown, _attributes: Variables, body: () => string): string {
    return placeComponent(context, printRaw(unescaped(name)), body);
  }
}

export class LayoutSuper extends ArgumentTag {
  constructor(...parts: TagParts) {
    super(parts, false);
  }

  render(context: ViewContext): string {
    return draw(context.replaced);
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
