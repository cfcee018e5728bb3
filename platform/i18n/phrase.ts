import { createRequire } from "node:module";
import type * as HtmlParser from "node-html-parser";
import { escapeHtml } from "../support/html.js";
import { type ChoiceBranch, parsePattern, type PatternPart } from "./pattern.js";
import type { Wording } from "./translator.js";

/** `type` and `style` are those of the placeholder, as in `{2,number,integer}`. */
export type ParamWriter = (param: unknown, type: string | undefined, style: string | undefined) => string;

interface PhraseEscaping {
  literal(text: string): string;
  param(text: string): string;
}

const PLAIN: PhraseEscaping = { literal: (text) => text, param: (text) => text };
const MARKUP: PhraseEscaping = { literal: escapeLooseSigns, param: escapeHtml };

/** A parsed pattern. Parameters are put in once and never read as patterns, so a person's `{0}` stays text. */
export class Phrase {
  readonly source: string;
  readonly #parts: readonly PatternPart[];
  readonly #writeParam: ParamWriter;
  readonly #removeMarkup: ((markup: string) => string) | undefined;

  constructor(source: string, isJava: boolean, writeParam: ParamWriter) {
    this.source = source;
    this.#parts = parsePattern(source, isJava);
    this.#writeParam = writeParam;
    this.#removeMarkup = isJava && hasMarkup(source) ? markupRemoverFor(source) : undefined;
  }

  text(params: readonly unknown[]): string {
    return this.#removeMarkup ? this.wording(params).text : this.#fill(this.#parts, params, PLAIN);
  }

  wording(params: readonly unknown[]): Wording {
    if (!this.#removeMarkup) return plainWording(this.#fill(this.#parts, params, PLAIN));
    const html = this.#fill(this.#parts, params, MARKUP);
    return { text: this.#removeMarkup(html), html };
  }

  #fill(parts: readonly PatternPart[], params: readonly unknown[], escaping: PhraseEscaping): string {
    let filled = "";
    for (const part of parts) {
      if (typeof part === "string") filled += escaping.literal(part);
      else if (part.index >= params.length) filled += escaping.literal(part.written);
      else if (part.choices) filled += this.#fill(choose(part.choices, params[part.index]), params, escaping);
      else filled += escaping.param(this.#write(params[part.index], part.type, part.style));
    }
    return filled;
  }

  #write(param: unknown, type: string, style: string): string {
    if (typeof param === "string" && type === "") return param;
    return this.#writeParam(param, type || undefined, style || undefined);
  }
}

export function plainWording(text: string): Wording {
  return { text, html: escapeHtml(text) };
}

function choose(choices: readonly ChoiceBranch[], param: unknown): readonly PatternPart[] {
  const quantity = numberOf(param);
  const reached = choices.findLast(({ limit, isInclusive }) => (isInclusive ? quantity >= limit : quantity > limit));
  return (reached ?? choices[0])?.parts ?? [];
}

/** A parameter that says how it is to be written, such as `{ format: "bytes", value: 1024 }`. */
function isTagged(param: unknown): param is { format: unknown; value: unknown } {
  return typeof param === "object" && param !== null && "format" in param && "value" in param;
}

function numberOf(param: unknown): number {
  const value = isTagged(param) ? param.value : param;
  if (typeof value === "number" || typeof value === "bigint") return Number(value);
  const text = typeof value?.toString === "function" ? String(value) : "";
  return /^[-+]?\d+(\.\d+)?(e[-+]?\d{1,3})?$/i.test(text) ? Number(text) : NaN;
}

/** The first number among `params`, which chooses the plural. */
export function countOf(params: readonly unknown[]): number | undefined {
  for (const param of params) {
    if (typeof param === "number" || typeof param === "bigint") return Number(param);
    if (isTagged(param) && param.format === "decimal") return numberOf(param);
  }
  return undefined;
}

/** The name in a last parameter such as `{ variant: "example" }`, or else "". */
export function variantOf(params: readonly unknown[]): string {
  const last = params.at(-1);
  const isNamed = typeof last === "object" && last !== null && "variant" in last && typeof last.variant === "string";
  return isNamed ? (last.variant as string) : "";
}

const TAG = /<\/?[a-z][^<>]*>/gi;
const ENTITY = /&(?:#x?[\da-f]+|[a-z][a-z\d]*);/gi;
const LOOSE_SIGN = /<(?!\/?[a-z])|&(?!#?\w+;)/gi;
const COMMON_ENTITIES: readonly [string, string][] = [
  ["&amp;", "&"],
  ["&lt;", "<"],
  ["&gt;", ">"],
  ["&quot;", '"'],
  ["&#34;", '"'],
  ["&#39;", "'"],
  ["&nbsp;", "\u00A0"],
];

function hasMarkup(source: string): boolean {
  return source.search(TAG) >= 0 || source.search(ENTITY) >= 0;
}

/** Leaves tags and entities, and escapes a `<` or `&` that starts neither. */
function escapeLooseSigns(markup: string): string {
  return markup.replace(LOOSE_SIGN, (sign) => (sign === "<" ? "&lt;" : "&amp;"));
}

/** Gives a function that turns `source`, once it is filled with escaped parameters, into plain text. */
function markupRemoverFor(source: string): (markup: string) => string {
  const characters = new Map(COMMON_ENTITIES);
  for (const entity of source.match(ENTITY) ?? []) {
    if (!characters.has(entity)) characters.set(entity, characterOf(entity));
  }
  return (markup) =>
    markup
      .replace(/\s*<br\s*\/?>\s*/gi, " ")
      .replace(TAG, "")
      .replace(ENTITY, (entity) => characters.get(entity) ?? entity);
}

// Few bundles hold an entity such as &eacute;, so the parser that knows them all is loaded only then.
function characterOf(entity: string): string {
  const { parse }: typeof HtmlParser = createRequire(import.meta.url)("node-html-parser");
  return parse(entity).textContent;
}
