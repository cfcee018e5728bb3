import { AwningError, type Place } from "../support/errors.js";

export interface Property {
  readonly text: string;
  readonly line: number;
}

const ESCAPES: Readonly<Record<string, string>> = { t: "\t", n: "\n", r: "\r", f: "\f" };

/** Reads a `.properties` file as Java does. Of two equal keys, the later one counts. */
export function parseProperties(source: string, file: string): Map<string, Property> {
  const properties = new Map<string, Property>();
  for (const { text, line } of logicalLines(source)) {
    const keyEnd = endOfKey(text);
    const value = text.slice(keyEnd).replace(/^[ \t\f]*[=:]?[ \t\f]*/, "");
    properties.set(unescape(text.slice(0, keyEnd), { file, line }), { text: unescape(value, { file, line }), line });
  }
  return properties;
}

/** The lines that hold a property, each joined to those that continue it. */
function* logicalLines(source: string): Generator<Property> {
  let text = "";
  let line = 0;
  for (const [index, indented] of source.split(/\r\n|\r|\n/).entries()) {
    const piece = indented.replace(/^[ \t\f]+/, "");
    if (text === "") {
      if (piece === "" || piece.startsWith("#") || piece.startsWith("!")) continue;
      line = index + 1;
    }
    if (isContinued(piece)) {
      text += piece.slice(0, -1);
    } else {
      yield { text: text + piece, line };
      text = "";
    }
  }
  if (text !== "") yield { text, line };
}

function isContinued(piece: string): boolean {
  let backslashes = 0;
  while (piece[piece.length - 1 - backslashes] === "\\") backslashes++;
  return backslashes % 2 === 1;
}

function endOfKey(text: string): number {
  let at = 0;
  while (at < text.length && !"=: \t\f".includes(text.charAt(at))) at += text[at] === "\\" ? 2 : 1;
  return at;
}

function unescape(text: string, place: Place): string {
  return text.replace(/\\(u.{0,4}|.)/gs, (written, escape: string) => {
    if (!escape.startsWith("u")) return ESCAPES[escape] ?? escape;
    if (/^u[\da-fA-F]{4}$/.test(escape)) return String.fromCharCode(Number.parseInt(escape.slice(1), 16));
    const fix = "Write \\u and four hexadecimal digits, or \\\\ for a backslash.";
    throw new AwningError("AWN_BAD_FILE", `"${written}" is not a character.`, { ...place, fix });
  });
}
