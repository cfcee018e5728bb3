// Liquid in a title, a piece of guidance or a message. What it outputs is always text.
import { Drop, Liquid, type Operators, type Template, toValue } from "liquidjs";
import { AwningError, reasonOf } from "../support/errors.js";
import { arithmeticFilters, isEndlessQuotient } from "./liquid/arithmetic.js";
import { FIELD_OPERATORS } from "./liquid/comparison.js";
import { dateFilters } from "./liquid/date-filters.js";
import { dayFilters, withToday } from "./liquid/day-filters.js";
import { OpenContext } from "./liquid/internals.js";
import type { FilterHandler } from "./liquid/markup-filters.js";
import { readProperty } from "./liquid/property.js";
import { literal, withLiterals } from "./literal.js";

/** A value with the words for it. Conditions and arithmetic see the value, and output shows the words. */
export class WordedValue extends Drop {
  constructor(
    readonly value: unknown,
    readonly text: string,
  ) {
    super();
  }

  override valueOf(): unknown {
    return this.value;
  }
}

export interface TextTemplate {
  /** The paths that it reads from its scope, each up to its first computed key. */
  readonly variables: readonly (readonly string[])[];
  text(scope: object): string;
  /** The source for `renderMarkdown`, in which each output is a `literal`. */
  markdown(scope: object): string;
}

/** The other tags write without escaping, or read files. */
const TAGS = new Set(["assign", "capture", "case", "comment", "#", "if", "unless", "for", "break", "continue", "raw"]);
const FILTERS_OF_WORDS = new Set([
  ...["append", "prepend", "capitalize", "downcase", "upcase", "join", "array_to_sentence_string", "strip"],
  ...["remove", "remove_first", "replace", "replace_first", "truncate", "truncatewords", "strip_newlines"],
]);
/** These pick among values, and leave them their words. */
const FILTERS_THAT_PICK = new Set(["default", "first", "last", "map", "reverse", "where", "reject", "find", "raw"]);

const engines = new Map<string, Liquid>();

export function hasLiquid(text: string): boolean {
  return text.includes("{{") || text.includes("{%");
}

export function compileText(source: string, timeZone = "UTC"): TextTemplate {
  if (!hasLiquid(source)) return { variables: [], text: () => source, markdown: () => source };
  const liquid = engineFor(timeZone);
  const nodes = parse(source, liquid);
  const markdown = (given: object): string => {
    const scope = withToday(given, source, timeZone);
    return liquid.renderSync(nodes, new TextContext(scope, liquid.options, { sync: true }, { liquid }));
  };
  return {
    variables: liquid.globalVariableSegmentsSync(nodes, { partials: false }).map((segments) => {
      const computed = segments.findIndex(Array.isArray);
      return segments.slice(0, computed < 0 ? undefined : computed).map(String);
    }),
    text: (scope) => withLiterals(markdown(scope)),
    markdown,
  };
}

function parse(source: string, liquid: Liquid): Template[] {
  try {
    return liquid.parse(source);
  } catch (error) {
    const reason = reasonOf(error).replace(/, line:\d+, col:\d+/, "");
    const fix = "Mend it, or put what is to be shown as it is between {% raw %} and {% endraw %}.";
    throw new AwningError("AWN_BAD_EXPRESSION", `The Liquid in this text is malformed: ${reason}`, { fix });
  }
}

class TextContext extends OpenContext {
  lookup(name: string): unknown {
    return readProperty(this.stack.findLast((scope) => Object.hasOwn(scope, name)) ?? this.environments, name, this);
  }

  override readProperty(object: unknown, key: unknown): unknown {
    return readProperty(object instanceof WordedValue ? object.value : object, key, this);
  }
}

function engineFor(timeZone: string): Liquid {
  let liquid = engines.get(timeZone);
  if (liquid) return liquid;
  liquid = new Liquid({
    operators: operatorsOnValues(),
    groupedExpressions: true,
    strictFilters: true,
    outputEscape: (value) => literal(wordsOf(value)),
  });
  for (const name of Object.keys(liquid.tags)) if (!TAGS.has(name)) delete liquid.tags[name];
  for (const [name, filter] of Object.entries({
    ...liquid.filters,
    ...dateFilters(timeZone),
    ...dayFilters(timeZone),
    ...arithmeticFilters("number"),
  })) {
    // Registered as a bare function, even `raw` has its output escaped.
    liquid.registerFilter(
      name,
      adapted(name, (typeof filter === "function" ? filter : filter.handler) as FilterHandler),
    );
  }
  engines.set(timeZone, liquid);
  return liquid;
}

function operatorsOnValues(): Operators {
  const entries = Object.entries(FIELD_OPERATORS as Record<string, (...operands: unknown[]) => boolean>);
  return Object.fromEntries(
    entries.map(([name, operator]) => [name, (...operands: unknown[]) => operator(...operands.map(valueOf))]),
  ) as Operators;
}

function adapted(name: string, handler: FilterHandler): FilterHandler {
  if (FILTERS_THAT_PICK.has(name)) return handler;
  const isOfLists = name === "join" || name === "array_to_sentence_string";
  const words = (value: unknown): unknown => {
    if (typeof value === "number") return value;
    return isOfLists && Array.isArray(value) ? value.map(wordsOf) : wordsOf(value);
  };
  const prepare = FILTERS_OF_WORDS.has(name) ? words : valueOf;
  return function (value, ...operands) {
    return handler.call(this, prepare(value), ...operands.map(prepare));
  };
}

function isPlainObject(value: unknown): value is object {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

function valueOf(value: unknown): unknown {
  if (value instanceof WordedValue) return value.value;
  // What `capture` holds.
  if (typeof value === "string") return withLiterals(value);
  if (Array.isArray(value)) return value.map(valueOf);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, valueOf(each)]));
}

function wordsOf(value: unknown): string {
  if (value instanceof WordedValue) return value.text;
  if (isEndlessQuotient(value)) return String(Number(value));
  if (!Array.isArray(value) && !isPlainObject(value)) return withLiterals(String(toValue(value) ?? ""));
  return Object.values(value).map(wordsOf).filter(Boolean).join(", ");
}
