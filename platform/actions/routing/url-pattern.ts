import { AwningError, type Place } from "../../support/errors.js";

export const EVENT_PARAM = "$event";

interface UrlSlot {
  readonly name: string;
  readonly fallback: string | undefined;
  /** The literal that follows, percent-encoded. After the last slot it is the suffix, and may be empty. */
  readonly then: string;
}

export interface UrlPattern {
  readonly source: string;
  /** The literal before the first slot, percent-encoded. */
  readonly prefix: string;
  /** The prefix without the punctuation that leads into a slot: where the action answers with no parameter. */
  readonly fixed: string;
  readonly slots: readonly UrlSlot[];
}

export interface PatternMatch {
  readonly params: Map<string, string>;
  /** How far into the path the pattern's literals reached. */
  readonly reach: number;
}

const TOKEN = /((?:[^\\{}]|\\.)*)(?:\{((?:[^\\{}]|\\.)*)\}|$)/suy;
const unescape = (text: string): string => text.replace(/\\(.)/gsu, "$1");
const encodeLiteral = (text: string): string => encodeURI(text.toWellFormed()).replace(/[?#]/g, encodeURIComponent);

export function withoutTrailing(text: string, characters: string): string {
  let end = text.length;
  while (end > 0 && characters.includes(text[end - 1] as string)) end--;
  return text.slice(0, end);
}

export function parseUrlPattern(source: string, place: Place = {}): UrlPattern {
  const refuse = (why: string): never => {
    throw new AwningError("AWN_BAD_URL_PATTERN", `The url "${source}" ${why}.`, place);
  };
  if (!source.startsWith("/")) refuse("does not start with a slash");

  const literals: string[] = [];
  const declarations: string[] = [];
  const token = new RegExp(TOKEN);
  for (;;) {
    const [, literal = "", declaration] = token.exec(source) ?? refuse("has a stray brace or backslash");
    literals.push(encodeLiteral(unescape(literal)));
    if (declaration === undefined) break;
    declarations.push(unescape(declaration));
  }

  const slots = declarations.map((declaration, index): UrlSlot => {
    const [name = "", ...rest] = declaration.split("=");
    const then = literals[index + 1] as string;
    if (!name) refuse("has a parameter with no name");
    if (name === EVENT_PARAM && rest.length) refuse("gives {$event} a default, which is defaultEvent's job");
    if (!then && index < declarations.length - 1) refuse("has two parameters with nothing between them");
    return { name: name, fallback: rest.length ? rest.join("=") : undefined, then };
  });
  if (new Set(slots.map(({ name }) => name)).size < slots.length) refuse("names a parameter twice");

  const prefix = literals[0] as string;
  return { source, prefix, fixed: withoutTrailing(prefix, slots.length ? "/.-_,;:" : "/"), slots };
}

/** Two patterns of one shape answer the same paths. */
export function shapeOf({ prefix, slots }: UrlPattern): string {
  return withoutTrailing(prefix + slots.map(({ then }) => `{}${then}`).join(""), "/");
}

/** Matches a pattern that has slots. `path` is percent-encoded and has no trailing slash. Every slot is optional. */
export function matchPattern({ prefix, fixed, slots }: UrlPattern, path: string): PatternMatch | undefined {
  const params = new Map<string, string>();
  const suffix = withoutTrailing((slots.at(-1) as UrlSlot).then, "/");
  if (path === fixed || (suffix !== "" && path === fixed + suffix)) return { params, reach: path.length };
  if (!path.startsWith(prefix)) return undefined;

  const hasSuffix = suffix !== "" && path.length - suffix.length >= prefix.length && path.endsWith(suffix);
  const body = hasSuffix ? path.slice(0, -suffix.length) : path;
  let at = prefix.length;
  for (const [index, { name, then }] of slots.entries()) {
    const isLast = index === slots.length - 1;
    const end = isLast ? -1 : body.indexOf(then, at);
    const text = end < 0 ? body.slice(at) : body.slice(at, end);
    // A value may span segments, but never by swallowing the place of a literal that the path lacks.
    if (end < 0 && text.includes("/") && !(isLast && (hasSuffix || !suffix))) return undefined;
    const value = decode(text);
    if (value === undefined) return undefined;
    if (value) params.set(name, value);
    if (end < 0) break;
    at = end + then.length;
  }
  return { params, reach: hasSuffix ? path.length : at };
}

function decode(text: string): string | undefined {
  try {
    return text.includes("%") ? decodeURIComponent(text) : text;
  } catch {
    // A literal was found in the middle of an escape.
    return undefined;
  }
}

/** Fills the slots from the left, up to the first that has no value. What it uses is deleted from `values`. */
export function fillPattern({ prefix, fixed, slots }: UrlPattern, values: Map<string, string[]>): string {
  let path = "";
  let lead = prefix;
  for (const { name, fallback, then } of slots) {
    const given = values.get(name) ?? (fallback === undefined ? [] : [fallback]);
    const [text] = given;
    // Browsers resolve "." and ".." away, so those travel in the query.
    if (!text || given.length > 1 || text === "." || text === "..") break;
    path += lead + encodeValue(text, then);
    lead = then;
    values.delete(name);
  }
  if (!slots.length) return prefix;
  const filled = (path || fixed) + (slots.at(-1) as UrlSlot).then;
  return filled.startsWith("/") ? filled : `/${filled}`;
}

function encodeValue(text: string, nextLiteral: string): string {
  const encoded = encodeURIComponent(text.toWellFormed());
  const stop = nextLiteral[0];
  if (stop === undefined || !/[^\dA-F%]/.test(stop) || !encoded.includes(stop)) return encoded;
  return encoded.replaceAll(stop, `%${stop.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** `examples/hello-world` gives `/examples/HelloWorld.action`. As in Stripes, a final Action or Bean is dropped. */
export function defaultUrl(name: string): string {
  const cut = name.lastIndexOf("/") + 1;
  const last = name
    .slice(cut)
    .replace(/(?<=.)Bean$/, "")
    .replace(/(?<=.)(Action|\.action)$/, "")
    .replace(/(?:^|[-_ ]+)(.)/gu, (_, initial: string) => initial.toUpperCase());
  return `/${name.slice(0, cut)}${last}.action`.replace(/[\\{}]/g, "\\$&");
}
