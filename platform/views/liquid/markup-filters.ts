import { type FilterImplOptions, filters, toValue, toValueSync, TypeGuards } from "liquidjs";
import { escapeHtml, Html } from "../../support/html.js";
import { asMarkup, printEscaped, printRaw, unescaped } from "../text.js";
import { StandIns } from "./stand-ins.js";

export type Handler = Extract<FilterImplOptions, (...args: never[]) => unknown>;
type Operands = [value: unknown, ...args: unknown[]];
type OverMarkup = (stock: Handler, call: ThisParameterType<Handler>, operands: Operands) => unknown;

const isMarkup = (value: unknown): boolean => value instanceof Html;
const hasMarkup = (value: unknown): boolean => isMarkup(value) || (Array.isArray(value) && value.some(isMarkup));

function withStandIns(wholeTags: boolean): OverMarkup {
  return (stock, call, operands) => {
    const standIns = new StandIns(wholeTags);
    return standIns.restore(stock.apply(call, standIns.hide(operands) as Operands));
  };
}

const keepingMarkup = withStandIns(false);
const sparingTags = withStandIns(true);

/** Only a pattern that the template's author wrote out may match inside a tag. */
const searching: OverMarkup = (stock, call, operands) => {
  const [value, pattern, ...others] = operands;
  if (!TypeGuards.isQuotedToken(call.token.args[0])) return sparingTags(stock, call, operands);
  const meansMarkup =
    value instanceof Html && /[<>"']|&#?\w+;/.test(`${pattern}`) && value.markup.includes(`${pattern}`);
  return keepingMarkup(stock, call, [value, meansMarkup ? new Html(`${pattern}`) : pattern, ...others]);
};

function escapedAgain(result: unknown): unknown {
  if (Array.isArray(result)) return result.map(escapedAgain);
  return typeof result === "string" ? asMarkup(escapeHtml(result)) : result;
}

/** What was escaped going in is escaped coming out, so a `raw` further on cannot free it. */
const asText: OverMarkup = (stock, call, operands) => {
  const result: unknown = toValueSync(stock.apply(call, operands.map(unescaped) as Operands));
  return isMarkup(operands[0]) ? escapedAgain(result) : result;
};

/** A script that is handed markup wants it as markup. */
const asSource: OverMarkup = (stock, call, [value, ...args]) => stock.call(call, printRaw(value), ...args);

const untouched: OverMarkup = (stock, call, operands) => stock.apply(call, operands);

const each = (way: OverMarkup, names: string): [string, OverMarkup][] => names.split(" ").map((name) => [name, way]);

const OVER_MARKUP = new Map<string, OverMarkup>([
  ...each(keepingMarkup, "append prepend join array_to_sentence_string strip lstrip rstrip"),
  ...each(keepingMarkup, "strip_newlines squish normalize_whitespace"),
  ...each(sparingTags, "upcase downcase capitalize truncate truncatewords slice"),
  ...each(searching, "replace replace_first replace_last remove remove_first remove_last split"),
  ...each(untouched, "push unshift concat compact reverse uniq"),
  ...each(asSource, "json jsonify inspect"),
  ["strip_html", (stock, call, [value]) => asMarkup(stock.call(call, printEscaped(value)))],
  ["default", (stock, call, [value, ...args]) => stock.call(call, isEmptyMarkup(value) ? "" : value, ...args)],
]);

function isEmptyMarkup(value: unknown): boolean {
  return value instanceof Html && value.markup === "";
}

/** Compiled code calls `stock` itself when no operand is an object, since none can then be markup. */
function awareOfMarkup(name: string, stock: Handler): Handler & { stock: Handler } {
  const overMarkup = OVER_MARKUP.get(name) ?? asText;
  const joinsItems = name === "join" || name === "array_to_sentence_string";
  const test = joinsItems ? hasMarkup : isMarkup;
  const handler: Handler = function (...operands) {
    return operands.some(test) ? overMarkup(stock, this, operands) : stock.apply(this, operands);
  };
  return Object.assign(handler, { stock });
}

const escapeOnce = filters.escape_once as Handler;
const newlineToBr = filters.newline_to_br as Handler;

/** In markup the entities stay as they are, and only the tags are escaped. */
const escape: Handler = function (value) {
  return asMarkup(value instanceof Html ? escapeOnce.call(this, value.markup) : printEscaped(printRaw(value)));
};

const MAKING_MARKUP: Record<string, Handler> = {
  raw(value) {
    const plain: unknown = toValue(value);
    const hasText = typeof plain === "string" || (typeof plain === "object" && plain !== null);
    return hasText ? asMarkup(printRaw(plain)) : plain;
  },
  escape,
  xml_escape: escape,
  escape_once(value) {
    return asMarkup(escapeOnce.call(this, value));
  },
  newline_to_br(value) {
    return asMarkup(newlineToBr.call(this, printEscaped(value)));
  },
};

/** liquidjs's filters, made so that markup is never escaped twice and text is never left unescaped. */
export function markupFilters(): Record<string, Handler> {
  const stock = Object.entries(filters).filter((entry): entry is [string, Handler] => typeof entry[1] === "function");
  const aware = stock.map(([name, handler]) => [name, awareOfMarkup(name, handler)]);
  return { ...Object.fromEntries(aware), ...MAKING_MARKUP };
}
