import { toValue } from "liquidjs";
import { escapeHtml, Html } from "../support/html.js";

/** The entities that escaping writes, with their common other spellings. */
export const CHARACTERS: ReadonlyMap<string, string> = new Map([
  ["&amp;", "&"],
  ["&lt;", "<"],
  ["&gt;", ">"],
  ["&#34;", '"'],
  ["&quot;", '"'],
  ["&#39;", "'"],
]);

/** Markup as the string it would be had nothing been escaped. Any other value is left alone. */
export function unescaped(value: unknown): unknown {
  if (!(value instanceof Html)) return value;
  return value.markup.replace(/&#?\w+;/g, (entity) => CHARACTERS.get(entity) ?? entity);
}

/** Marks rendered output as safe. Output that escaping cannot change stays a plain string. */
export function asMarkup(output: string): Html | string {
  return /[&<>"']/.test(output) ? new Html(output) : output;
}

/** A value as Liquid prints it. */
export function printRaw(value: unknown): string {
  if (typeof value === "string") return value;
  const plain: unknown = toValue(value);
  if (Array.isArray(plain)) return plain.map(printRaw).join("");
  return String(plain ?? "");
}

export function printEscaped(value: unknown): string {
  if (typeof value === "string") return escapeHtml(value);
  if (typeof value === "number") return `${value}`;
  const plain: unknown = toValue(value);
  if (plain instanceof Html) return plain.markup;
  if (Array.isArray(plain)) return plain.map(printEscaped).join("");
  return escapeHtml(String(plain ?? ""));
}

/** How output is written, and how it is held when a template keeps it in a variable. */
export interface Escaping {
  print(value: unknown): string;
  keep(output: string): Html | string;
}

export const ESCAPED: Escaping = { print: printEscaped, keep: asMarkup };
export const UNESCAPED: Escaping = { print: printRaw, keep: (output) => output };
