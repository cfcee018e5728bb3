import { type Context, Drop, type Liquid, type TagToken, Tokenizer, toValue, toValueSync, Value } from "liquidjs";
import { type Parser, type Template, type TopLevelToken, TypeGuards } from "liquidjs";
import { checkQuote, type Pipeline } from "./syntax.js";

/** What stands in `{% name value, attribute: value, flag %}`. A flag has no value. */
export interface TagArguments {
  readonly value: Value | undefined;
  readonly attributes: readonly (readonly [name: string, value: Value | undefined])[];
}

export function parseArguments({ tokenizer, name }: TagToken, liquid: Liquid): TagArguments {
  tokenizer.skipBlank();
  const value = tokenizer.end() || startsAttribute(tokenizer) ? undefined : readPipeline(tokenizer, liquid);
  const attributes = new Map<string, Value | undefined>();
  for (skip(tokenizer, ","); !tokenizer.end(); skip(tokenizer, ",")) {
    const key = readName(tokenizer);
    if (!key) throw new Error(`${tokenizer.snapshot()} in {% ${name} %} is not an attribute: write name: value`);
    if (attributes.has(key)) throw new Error(`{% ${name} %} has the attribute "${key}" twice`);
    attributes.set(key, skip(tokenizer, ":") ? readPipeline(tokenizer, liquid) : undefined);
  }
  return { value, attributes: [...attributes] };
}

function skip(tokenizer: Tokenizer, character: string): boolean {
  tokenizer.skipBlank();
  if (tokenizer.peek() !== character) return false;
  tokenizer.advance();
  tokenizer.skipBlank();
  return true;
}

function readName(tokenizer: Tokenizer): string {
  return (tokenizer.readQuoted() ?? tokenizer.readIdentifier()).content;
}

function startsAttribute(tokenizer: Tokenizer): boolean {
  const start = tokenizer.p;
  const found = readName(tokenizer) !== "" && skip(tokenizer, ":");
  tokenizer.p = start;
  return found;
}

/** A value and its filters. It ends before `, name:`, which liquidjs alone would take for a filter's argument. */
function readPipeline(tokenizer: Tokenizer, liquid: Liquid): Value {
  const start = tokenizer.p;
  do {
    if (/^\s*not\s/.test(tokenizer.remaining())) tokenizer.readOperator();
    checkQuote(tokenizer.readValueOrThrow());
  } while (!startsAttribute(tokenizer) && tokenizer.readOperator());
  while (skip(tokenizer, "|")) {
    if (!tokenizer.readIdentifier().content) throw new Error('A filter\'s name is missing after "|"');
    if (skip(tokenizer, ":")) skipFilterArguments(tokenizer);
  }
  const own = new Tokenizer(tokenizer.input, liquid.options.operators, tokenizer.file, [start, tokenizer.p], true);
  return new Value(own.readFilteredValue(), liquid);
}

function skipFilterArguments(tokenizer: Tokenizer): void {
  let end: number;
  do {
    tokenizer.readFilterArg();
    end = tokenizer.p;
  } while (skip(tokenizer, ",") && !startsAttribute(tokenizer));
  tokenizer.p = end;
}

/** Parses up to the tag's end, and takes those tokens out of `rest`. */
export function parseBody(token: TagToken, rest: TopLevelToken[], parser: Parser): Template[] {
  const nodes: Template[] = [];
  for (let next = rest.shift(); next; next = rest.shift()) {
    if (TypeGuards.isTagToken(next) && next.name === `end${token.name}`) return nodes;
    nodes.push(parser.parseToken(next, rest));
  }
  throw new Error(`{% ${token.name} %} is not closed by {% end${token.name} %}`);
}

export function valuesOf({ value, attributes }: TagArguments): Value[] {
  return [value, ...attributes.map((attribute) => attribute[1])].filter((found) => found !== undefined);
}

/** The value of an argument that is written out in the template, and undefined for one that is computed. */
export function literalOf(pipeline: Pipeline | undefined): unknown {
  const [only, ...others] = pipeline?.initial.postfix ?? [];
  const isLiteral = only && "content" in only && others.length === 0 && pipeline?.filters.length === 0;
  return isLiteral ? toValue(only.content) : undefined;
}

/** `nil`, `empty` and `blank` are objects inside liquidjs. An extension gets null and "". */
export function forExtension(value: unknown): unknown {
  if (!(value instanceof Drop)) return value;
  const plain: unknown = value.valueOf();
  return plain === null || plain === "" ? plain : value;
}

export function evaluate(value: Value | undefined, context: Context): unknown {
  return value && forExtension(toValueSync(value.value(context, false)));
}

export function evaluateAttributes({ attributes }: TagArguments, context: Context): Record<string, unknown> {
  return Object.fromEntries(attributes.map(([name, value]) => [name, value ? evaluate(value, context) : true]));
}
