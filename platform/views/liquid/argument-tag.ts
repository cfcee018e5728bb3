import { type Liquid, type Parser, Tag, type TagToken, type Template, type TopLevelToken, type Value } from "liquidjs";
import { parseArguments, parseBody, type TagArguments, valuesOf } from "./tag-arguments.js";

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
