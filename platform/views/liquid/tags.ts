import { CaptureTag, CaseTag, type Emitter, evalToken, Tag, toValue, TypeGuards } from "liquidjs";
import type { Liquid, Parser, TagToken, Template, TopLevelToken, Value } from "liquidjs";
import { Html } from "../../support/html.js";
import type { Tag as TagDefinition } from "../extension.js";
import { printEscaped } from "../text.js";
import { COMPARISONS } from "./comparison.js";
import type { ViewContext } from "./context.js";
import type { LiquidVariables } from "./internals.js";
import { asynchronous, interpret, renderNodes } from "./interpreter.js";
import {
  evaluate,
  evaluateAttributes,
  literalOf,
  parseArguments,
  parseBody,
  type TagArguments,
  valuesOf,
} from "./tag-arguments.js";

export type TagParts = [token: TagToken, rest: TopLevelToken[], liquid: Liquid, parser: Parser];

/** A tag in Awning's syntax: a value, attributes and perhaps a body. */
export abstract class ArgumentTag extends Tag {
  readonly written: TagArguments;
  readonly body: Template[] | undefined;

  constructor([token, rest, liquid, parser]: TagParts, hasBody: boolean) {
    super(token, rest, liquid);
    this.written = parseArguments(token, liquid);
    this.body = hasBody ? parseBody(token, rest, parser) : undefined;
  }

  arguments(): Value[] {
    return valuesOf(this.written);
  }

  // eslint-disable-next-line require-yield -- liquidjs asks for a generator.
  *children(): Generator<unknown, Template[]> {
    return this.body ?? [];
  }
}

type TagBody = (variables: Readonly<LiquidVariables> | undefined) => string;

/** One use of a tag that an extension defines. */
export class ExtensionTag extends ArgumentTag {
  readonly #isComputed = this.written.value !== undefined && literalOf(this.written.value) === undefined;

  constructor(
    readonly definition: TagDefinition,
    parts: TagParts,
  ) {
    super(parts, definition.body === "optional" ? isClosed(parts) : definition.body === true);
  }

  render(context: ViewContext): string {
    const { written, body } = this;
    const value = evaluate(written.value, context);
    return this.call(context, value, evaluateAttributes(written, context), body && (() => interpret(body, context)));
  }

  call(context: ViewContext, value: unknown, attributes: LiquidVariables, body: TagBody | undefined): string {
    const result: unknown = this.definition.render({
      value,
      isComputed: this.#isComputed,
      attributes,
      body: body && ((variables) => renderBody(context, body, variables)),
      page: context.rendering.page,
      state: context.rendering.state,
      assign: (name, assigned) => context.assign(name, assigned),
      partial: (name, variables) => renderPartial(context, name, variables),
      hasPartial: (name) => context.rendering.library.findForTag(name) !== undefined,
    });
    if (result instanceof Html) return result.markup;
    if (result instanceof Promise) throw asynchronous(result);
    return printEscaped(result);
  }
}

function renderPartial(context: ViewContext, name: string, variables: Readonly<LiquidVariables>): Html {
  const { library } = context.rendering;
  const template = library.findForTag(name);
  if (!template) throw library.missing(name, "views");
  return new Html(context.spawn(variables).enter(template));
}

function isClosed([{ name }, rest]: TagParts): boolean {
  const next = rest.find((token) => TypeGuards.isTagToken(token) && [name, `end${name}`].includes(token.name));
  return TypeGuards.isTagToken(next) && next.name !== name;
}

function renderBody(context: ViewContext, body: TagBody, variables: Readonly<LiquidVariables> | undefined): Html {
  if (context.interrupted) return new Html("");
  if (!variables) return new Html(body(undefined));
  const depth = context.push(variables) - 1;
  try {
    return new Html(body(variables));
  } finally {
    context.stack.length = depth;
  }
}

// Liquid's own tags. liquidjs parses them, and Awning changes what they do with markup or with the data.

export class Capture extends CaptureTag {
  override *render(context: ViewContext): Generator<unknown, void, string> {
    context.assign(this.variable, context.rendering.escaping.keep(yield renderNodes(this.templates, context)));
  }
}

export class Case extends CaseTag {
  override *render(context: ViewContext, output: Emitter): Generator<unknown, void> {
    const subject: unknown = toValue(yield this.value.value(context, false));
    let matched = false;
    for (const { values, templates } of this.branches) {
      for (const value of values) {
        if (!COMPARISONS["=="](subject, yield evalToken(value, context), context)) continue;
        matched = true;
        yield renderNodes(templates, context, output);
        if (context.interrupted) return;
        break;
      }
    }
    if (!matched) yield renderNodes(this.elseTemplates, context, output);
  }
}

/** `increment` and `decrement`. */
export class Counter extends Tag {
  readonly variable: string;
  readonly step: 1 | -1;

  constructor(...[token, rest, liquid]: TagParts) {
    super(token, rest, liquid);
    this.variable = token.tokenizer.readIdentifier().content;
    this.step = token.name === "increment" ? 1 : -1;
  }

  render(context: ViewContext): string {
    return String(context.count(this.variable, this.step));
  }
}
