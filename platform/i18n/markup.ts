import { createRequire } from "node:module";
import type * as HtmlParser from "node-html-parser";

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

export function hasMarkup(source: string): boolean {
  return source.search(TAG) >= 0 || source.search(ENTITY) >= 0;
}

/** Leaves tags and entities, and escapes a `<` or `&` that starts neither. */
export function escapeLooseSigns(markup: string): string {
  return markup.replace(LOOSE_SIGN, (sign) => (sign === "<" ? "&lt;" : "&amp;"));
}

/** Gives a function that turns `source`, once it is filled with escaped parameters, into plain text. */
export function markupRemoverFor(source: string): (markup: string) => string {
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
