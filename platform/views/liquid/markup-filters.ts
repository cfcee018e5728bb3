import { type FilterImplOptions, filters, toValue, toValueSync, TypeGuards } from "liquidjs";
import { escapeHtml, Html } from "../../support/html.js";
import { asMarkup, CHARACTERS, printEscaped, printRaw, unescaped } from "../text.js";

export type FilterHandler = Extract<FilterImplOptions, (...args: never[]) => unknown>;
type Operands = [value: unknown, ...args: unknown[]];
type OverMarkup = (stock: FilterHandler, call: ThisParameterType<FilterHandler>, operands: Operands) => unknown;

// The two private-use planes. Any such character already in the text gets a placeholder too, so none can be forged.
const FIRST = 0xf0000;
const PRIVATE = /[\u{f0000}-\u{10ffff}]/gu;
const SIGNS = /&#?\w+;|[&<>"'\u{f0000}-\u{10ffff}]/gu;
const TAGS_AND_SIGNS = new RegExp(`<[a-zA-Z/!][^<>]*>|${SIGNS.source}`, "gu");

/**
 * Lets a filter for plain text work on markup. Escaped text is decoded, and each piece of real markup is swapped for
 * one character that the filter can move or drop but not alter. Afterwards the text is escaped and the pieces return.
 */
class Placeholders {
  private readonly pieces: string[] = [];
  private readonly characters = new Map<string, string>();

  /** With `wholeTags`, a tag is one piece with all its attributes. Otherwise only its brackets and quotes are pieces. */
  constructor(private readonly wholeTags: boolean) {}

  hide(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.hide(item));
    if (value instanceof Html) {
      const pattern = this.wholeTags ? TAGS_AND_SIGNS : SIGNS;
      return value.markup.replace(pattern, (piece) => CHARACTERS.get(piece) ?? this.placeholderFor(piece));
    }
    return typeof value === "string" ? value.replace(PRIVATE, (character) => this.placeholderFor(character)) : value;
  }

  restore(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.restore(item));
    if (typeof value !== "string") return value;
    const pieceFor = (character: string): string => this.pieces[Number(character.codePointAt(0)) - FIRST] ?? character;
    return asMarkup(escapeHtml(value).replace(PRIVATE, pieceFor));
  }

  private placeholderFor(piece: string): string {
    const character = this.characters.get(piece) ?? String.fromCodePoint(FIRST + this.pieces.push(piece) - 1);
    this.characters.set(piece, character);
    return character;
  }
}

const isMarkup = (value: unknown): boolean => value instanceof Html;
const hasMarkup = (value: unknown): boolean => isMarkup(value) || (Array.isArray(value) && value.some(isMarkup));

function withPlaceholders(wholeTags: boolean): OverMarkup {
  return (stock, call, operands) => {
    const placeholders = new Placeholders(wholeTags);
    return placeholders.restore(stock.apply(call, placeholders.hide(operands) as Operands));
  };
}

const keepingMarkup = withPlaceholders(false);
const sparingTags = withPlaceholders(true);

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
function awareOfMarkup(name: string, stock: FilterHandler): FilterHandler & { stock: FilterHandler } {
  const overMarkup = OVER_MARKUP.get(name) ?? asText;
  const joinsItems = name === "join" || name === "array_to_sentence_string";
  const test = joinsItems ? hasMarkup : isMarkup;
  const handler: FilterHandler = function (...operands) {
    return operands.some(test) ? overMarkup(stock, this, operands) : stock.apply(this, operands);
  };
  return Object.assign(handler, { stock });
}

const escapeOnce = filters.escape_once as FilterHandler;
const newlineToBr = filters.newline_to_br as FilterHandler;

/** In markup the entities stay as they are, and only the tags are escaped. */
const escape: FilterHandler = function (value) {
  return asMarkup(value instanceof Html ? escapeOnce.call(this, value.markup) : printEscaped(printRaw(value)));
};

const MAKING_MARKUP: Record<string, FilterHandler> = {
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

/** Liquid's filters, wrapped so that markup is never escaped twice and text is never left unescaped. */
export function markupFilters(plain: Record<string, FilterImplOptions>): Record<string, FilterHandler> {
  const stock = Object.entries(plain).filter(
    (entry): entry is [string, FilterHandler] => typeof entry[1] === "function",
  );
  const aware = stock.map(([name, handler]) => [name, awareOfMarkup(name, handler)]);
  return { ...Object.fromEntries(aware), ...MAKING_MARKUP };
}
