import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { AwningError } from "./errors.js";

// Bytes 0x80 to 0x9F, where Windows-1252 differs from ISO-8859-1. Some releases of Node 20 decode both alike.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

// UTF-8 that makes no sense as Western text, such as Ã© for é.
const UTF8_LETTERS = /^\xEF\xBB\xBF|\xC3[\x9F-\xBF]|\xE2\x80[\x90-\xA6]|(?:[\xC2-\xEF][\x80-\xBF]{1,2}){3}/;
// Unassigned bytes; Shift JIS kana; four in a row that are not punctuation, as in Cyrillic, Chinese or Korean.
const OTHER_CODE_PAGE = /[\x81\x8D\x8F\x90\x9D]|[\x82\x83].[\x82\x83]|[\xA1-\xAA\xAC-\xB6\xB8-\xBA\xBC-\xFF]{4}/;

export function readTextFile(path: string, shownAs: string = path): string {
  return decodeText(readFileSync(path), shownAs);
}

/**
 * A file's text, from UTF-8, UTF-16 or else Windows-1252, with no byte-order mark and `\n` ending each line.
 * A file that is plainly in none of them is refused, not garbled.
 */
export function decodeText(bytes: Uint8Array, shownAs: string): string {
  return decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), shownAs)
    .replace(/^\uFEFF+/, "")
    .replace(/\r+\n|\r/g, "\n");
}

function decode(bytes: Buffer, file: string): string {
  const utf16 = utf16OrderOf(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  if (isUtf8(bytes)) return bytes.toString("utf8");
  const latin1 = bytes.toString("latin1");
  assertWestern(latin1, file);
  return latin1.replace(/[\x80-\x9F]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
}

function assertWestern(latin1: string, file: string): void {
  const lines = latin1.split(/\r\n|\r|\n/);
  const isUtf8Line = (line: string) => isUtf8(Buffer.from(line, "latin1"));
  const refuse = (what: string, index: number) =>
    new AwningError("AWN_BAD_FILE", what, { file, line: index + 1, fix: "Save the whole file as UTF-8." });

  if (lines.some((line) => UTF8_LETTERS.test(line))) {
    throw refuse(
      "This line is not valid UTF-8.",
      lines.findIndex((line) => !isUtf8Line(line)),
    );
  }
  const foreign = lines.findIndex((line) => OTHER_CODE_PAGE.test(line));
  if (foreign >= 0) throw refuse("This line is in an encoding other than UTF-8, UTF-16 or Windows-1252.", foreign);
}

function utf16OrderOf(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (!bytes.includes(0)) return undefined;

  // With no mark, the zero half of each ASCII character shows the order.
  let zerosFirst = 0;
  let zerosLast = 0;
  for (let at = 0; at + 1 < bytes.length; at += 2) {
    if (bytes[at] === 0 && bytes[at + 1] !== 0) zerosFirst++;
    if (bytes[at] !== 0 && bytes[at + 1] === 0) zerosLast++;
  }
  const isTooFew = Math.max(zerosFirst, zerosLast) < bytes.length / 40;
  if (isTooFew) return undefined;
  return zerosLast > zerosFirst ? "utf-16le" : "utf-16be";
}
