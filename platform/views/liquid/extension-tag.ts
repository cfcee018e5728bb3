import { TypeGuards } from "liquidjs";
import { Html } from "../../support/html.js";
import type { Tag } from "../extension.js";
import { printEscaped } from "../text.js";
import { ArgumentTag, type TagParts } from "./argument-tag.js";
import type { Variables, ViewContext } from "./context.js";
import { asynchronous, interpret } from "./interpreter.js";
import { evaluate, evaluateAttributes } from "./tag-arguments.js";

type Body = (variables: Readonly<Variables> | undefined) => string;

/** One use of a tag that an extension defines. */
export class ExtensionTag extends ArgumentTag {
  constructor(
    readonly definition: Tag,
    parts: TagParts,
  ) {
    super(parts, definition.body === "optional" ? isClosed(parts) : definition.body === true);
  }

  render(context: ViewContext): string {
    const { written, body } = this;
    const value = evaluate(written.value, context);
    return this.call(context, value, evaluateAttributes(written, context), body && (() => interpret(body, context)));
  }

  call(context: ViewContext, value: unknown, attributes: Variables, body: Body | undefined): string {
    const result: unknown = this.definition.render({
      value,
      attributes,
      body: body && ((variables) => renderBody(context, body, variables)),
      page: context.rendering.page,
      state: context.rendering.state,
      assign: (name, assigned) => context.assign(name, assigned),
      partial: (name, variables) => {
        const template = context.rendering.library.require(name, "layouts", undefined);
        return new Html(context.spawn(variables).enter(template));
      },
    });
    if (result instanceof Html) return result.markup;
    if (result instanceof Promise) throw asynchronous(result);
    return printEscaped(result);
  }
}

function isClosed([{ name }, rest]: TagParts): boolean {
  const next = rest.find((token) => TypeGuards.isTagToken(token) && [name, `end${name}`].includes(token.name));
  return TypeGuards.isTagToken(next) && next.name !== name;
}

function renderBody(context: ViewContext, body: Body, variables: Readonly<Variables> | undefined): Html {
  if (context.interrupted) return new Html("");
  if (!variables) return new Html(body(undefined));
  const depth = context.push(variables) - 1;
  try {
    return new Html(body(variables));
  } finally {
    context.stack.length = depth;
  }
}
