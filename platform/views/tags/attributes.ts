import { escapeHtml, Html } from "../../support/html.js";
import { AwningError } from "../../support/errors.js";
import type { TagCall } from "../extension.js";
import type { FormatOptions } from "../page.js";
import { unescaped } from "../text.js";

export type Attributes = Readonly<Record<string, unknown>>;

const ADDRESSES = new Set(["href", "src", "action", "formaction"]);
const SAFE_SCHEMES = new Set(["http:", "https:", "mailto:", "tel:", "sms:", "ftp:", "geo:", "webcal:"]);

export const isNil = (value: unknown): value is null | undefined => value === null || value === undefined;

/** Whether an attribute is written at all. */
export const isSet = (value: unknown): boolean => !isNil(value) && value !== false;

export function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  return isNil(value) ? undefined : String(unescaped(value));
}

/** What a widget prints: plain text, which is escaped, or markup. */
export type Text = string | Html;

export const displayed = (value: unknown): Text => (value instanceof Html && value.markup ? value : String(value));

/** A value as the content of an element. */
export function contentOf(value: unknown): string {
  if (value instanceof Html) return value.markup;
  return isNil(value) ? "" : escapeHtml(String(value));
}

/** A value as it stands between an attribute's quotes. */
export function quotable(value: unknown): string {
  if (Array.isArray(value)) return value.map(quotable).join(" ");
  return value instanceof Html ? value.markup.replaceAll('"', "&#34;") : contentOf(value);
}

/** Whether following this address only navigates. It is read as a browser reads it, which skips tabs and line ends. */
export function isSafeAddress(address: string): boolean {
  if (!address.includes(":")) return true;
  const base = "https://relative.invalid/";
  return URL.canParse(address, base) && SAFE_SCHEMES.has(new URL(address, base).protocol);
}

/** ` name="value"`. True gives a bare attribute; false and null give nothing. */
export function attribute(name: string, value: unknown): string {
  if (!isSet(value)) return "";
  // An ARIA state without a value counts as false.
  if (value === true) return name.startsWith("aria-") ? ` ${name}="true"` : ` ${name}`;
  if (!ADDRESSES.has(name)) return ` ${name}="${quotable(value)}"`;
  const address = String(unescaped(value));
  return isSafeAddress(address) ? ` ${name}="${escapeHtml(address)}"` : "";
}

/** Every attribute but those that the tag reads itself. */
export function passThrough(attributes: Attributes, own: ReadonlySet<string>): string {
  let markup = "";
  for (const name in attributes) if (!own.has(name)) markup += attribute(name, attributes[name]);
  return markup;
}

/** Every attribute but those that the tag reads itself, added to `target`. */
export function copyOthers(
  target: Record<string, unknown>,
  attributes: Attributes,
  own: ReadonlySet<string>,
): Attributes {
  for (const name in attributes) if (!own.has(name)) target[name] = attributes[name];
  return target;
}

/** Markup that also has members: `{{ error }}` prints it, and `{{ error.href }}` reads one. */
export class HtmlWithMembers extends Html {
  readonly #members: Attributes;

  constructor(markup: string, members: Attributes) {
    super(markup);
    this.#members = members;
  }

  toLiquid(): Attributes {
    return this.#members;
  }
}

/** A widget's attributes. It prints them all, escaped, and a `for` loop gets a name and a value for each. */
export class AttributeList extends HtmlWithMembers {
  constructor(attributes: Attributes) {
    let markup = "";
    for (const name in attributes) markup += attribute(name, attributes[name]);
    super(markup, attributes);
  }

  *[Symbol.iterator](): Iterator<[string, unknown]> {
    for (const [name, value] of Object.entries(this.toLiquid())) if (attribute(name, value)) yield [name, value];
  }
}

/** Joins the parts of a `class` or an `aria-describedby`. Undefined when there are none. */
export function joinTokens(first: unknown, second?: unknown): string | undefined {
  const left = tokensOf(first);
  const right = tokensOf(second);
  return left && right ? `${left} ${right}` : (left ?? right);
}

function tokensOf(value: unknown): string | undefined {
  if (Array.isArray(value)) return value.map(textOf).join(" ");
  return value === false ? undefined : textOf(value);
}

/** The class attribute: the tag's own class, then the template's. */
export function classes(own: string, given: unknown): string {
  if (!isSet(given)) return own && ` class="${own}"`;
  return ` class="${own && `${own} `}${quotable(given)}"`;
}

/** A list attribute, written as a list or as `"a, b"`. */
export function namesIn(value: unknown): string[] {
  const names = Array.isArray(value) ? value.map(String) : (textOf(value) ?? "").split(",");
  return names.map((name) => name.trim()).filter(Boolean);
}

/** The name that a tag was given, first or as `name:`. */
export function nameOf(call: TagCall, tag: string): string {
  const name = textOf(call.value ?? call.attributes.name);
  if (name) return name;
  const fix = `Write it like {% ${tag} "name" %}, with the quotes.`;
  throw new AwningError("AWN_BAD_TEMPLATE", `The ${tag} tag has no name.`, { fix });
}

export function formatOptionsOf(attributes: Attributes, exact: boolean): FormatOptions {
  return { type: textOf(attributes.formatType), pattern: textOf(attributes.formatPattern), exact };
}

export function hiddenInput(name: string, value: string): string {
  return `<input type="hidden" name="${escapeHtml(name)}" value="${escapeHtml(value)}">`;
}
