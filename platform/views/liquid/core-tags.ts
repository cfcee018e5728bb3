// Liquid's own tags, where Awning keeps liquidjs's parsing and changes what they do with markup or with the data.
import { CaptureTag, CaseTag, type Emitter, evalToken, Tag, toValue } from "liquidjs";
import { COMPARISONS } from "../comparison.js";
import type { TagParts } from "./argument-tag.js";
import type { ViewContext } from "./context.js";
import { renderNodes } from "./interpreter.js";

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
