// Carries a person's text through a Markdown parser unread. The text is swapped for a word that holds it in
// hexadecimal, which no parser takes for syntax, and is swapped back in the parser's output.
import { randomBytes } from "node:crypto";

// Random, so that no text can imitate one.
const MARK = `z${randomBytes(8).toString("hex")}z`;
const LITERAL = new RegExp(`${MARK}([0-9a-f]*)z`, "g");

/** Stands for `text` in Markdown, where it will show exactly as it is. */
export function literal(text: string): string {
  return text && `${MARK}${Buffer.from(text).toString("hex")}z`;
}

/** Puts back the text of each `literal`, through `write`. */
export function withLiterals(source: string, write: (text: string, offset: number) => string = (text) => text): string {
  return source.replace(LITERAL, (_, hex: string, offset: number) => write(Buffer.from(hex, "hex").toString(), offset));
}
