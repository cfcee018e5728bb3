/** A place for a parameter: `{2}`, or `{2,number,integer}` with its type and style. */
export interface Placeholder {
  readonly index: number;
  readonly type: string;
  readonly style: string;
  /** Shown when no such parameter is given. */
  readonly written: string;
  readonly choices?: readonly ChoiceBranch[];
}

/** One branch of `{0,choice,0#none|1#one|1<many}`. */
export interface ChoiceBranch {
  readonly limit: number;
  readonly isInclusive: boolean;
  readonly parts: readonly PatternPart[];
}

export type PatternPart = string | Placeholder;

const TYPES = ["", "number", "date", "time", "choice"];
const PLACEHOLDER_START = /\{(\d{1,3})\s*(?:\}|,\s*([a-z]+)\s*[,}])/iy;
// Java takes any apostrophe to open a quotation, and so swallows the one in "l'adresse". Here a quotation must be
// closed and have a brace at each end. Outside Java's own files it holds braces only, so that '{1}' shows the value.
const QUOTED_BRACES = /'([{}]+)'/y;
const JAVA_QUOTATION = /'([{}](?:[^']*[{}])?)'/y;
const DEEPEST_CHOICE = 5;
const LONGEST_STYLE = 2000;

/** Splits a text in the manner of Java's MessageFormat. Whatever is not a well-formed placeholder stays text. */
export function parsePattern(source: string, isJava: boolean, depth = 0): PatternPart[] {
  const parts: PatternPart[] = [];
  let literal = "";
  let at = 0;
  while (at < source.length) {
    const quoted = source[at] === "'" ? quotationAt(source, at, isJava) : undefined;
    const placeholder =
      source[at] === "{" && depth <= DEEPEST_CHOICE ? placeholderAt(source, at, isJava, depth) : undefined;
    if (placeholder) {
      if (literal !== "") parts.push(literal);
      parts.push(placeholder);
      literal = "";
      at += placeholder.written.length;
    } else {
      literal += quoted?.text ?? source.charAt(at);
      at += quoted?.length ?? 1;
    }
  }
  return literal === "" ? parts : [...parts, literal];
}

/** The first format that `source` names and that does not exist, such as ICU's `plural`. */
export function unknownFormatIn(source: string): string | undefined {
  const named = [...source.matchAll(/(?<!')\{\d{1,3}\s*,\s*([a-z]+)\s*[,}]/gi)].map((match) => match[1] as string);
  return named.find((type) => !TYPES.includes(type.toLowerCase()));
}

function quotationAt(source: string, at: number, isJava: boolean): { text: string; length: number } | undefined {
  if (source[at + 1] === "'") return { text: "'", length: 2 };
  const match = matchAt(isJava ? JAVA_QUOTATION : QUOTED_BRACES, source, at);
  return match ? { text: match[1] as string, length: match[0].length } : undefined;
}

function placeholderAt(source: string, at: number, isJava: boolean, depth: number): Placeholder | undefined {
  const match = matchAt(PLACEHOLDER_START, source, at);
  const type = match?.[2]?.toLowerCase() ?? "";
  if (!match || !TYPES.includes(type)) return undefined;
  const index = Number(match[1]);
  if (match[0].endsWith("}")) return { index, type, style: "", written: match[0] };

  const styleStart = at + match[0].length;
  const rest = source.slice(styleStart, styleStart + LONGEST_STYLE);
  const style = rest.slice(0, indexOutsideBraces(rest, "}", 0));
  if (style.length === rest.length) return undefined;
  const placeholder = { index, type, style: style.trim(), written: `${match[0]}${style}}` };
  if (type !== "choice") return placeholder;
  const choices = choicesOf(style, isJava, depth + 1);
  return choices && { ...placeholder, choices };
}

function choicesOf(style: string, isJava: boolean, depth: number): ChoiceBranch[] | undefined {
  const choices: ChoiceBranch[] = [];
  for (let at = 0; at < style.length;) {
    const end = indexOutsideBraces(style, "|", at);
    const [, limit, relation, text] = /^\s*(-?(?:∞|\d+(?:\.\d+)?))\s*([#<≤])(.*)$/s.exec(style.slice(at, end)) ?? [];
    if (limit === undefined || text === undefined) return undefined;
    const parts = parsePattern(text, isJava, depth);
    choices.push({ limit: Number(limit.replace("∞", "Infinity")), isInclusive: relation !== "<", parts });
    at = end + 1;
  }
  return choices.length > 0 ? choices : undefined;
}

/** The index of `sign`, or the length of `text` where there is none. */
function indexOutsideBraces(text: string, sign: string, from: number): number {
  let depth = 0;
  for (let at = from; at < text.length; at++) {
    if (depth === 0 && text[at] === sign) return at;
    if (text[at] === "{") depth++;
    if (text[at] === "}") depth--;
  }
  return text.length;
}

function matchAt(sticky: RegExp, source: string, at: number): RegExpExecArray | null {
  sticky.lastIndex = at;
  return sticky.exec(source);
}
