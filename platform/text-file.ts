import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";

// Bytes 0x80 to 0x9F, where Windows-1252 differs from ISO-8859-1. Some releases of Node 20 decode both alike.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** A file's text, from UTF-8, UTF-16 or else Windows-1252, with no byte-order mark and `\n` ending each line. */
export function readTextFile(path: string): string {
  return decode(readFileSync(path))
    .replace(/^\uFEFF+/, "")
    .replace(/\r+\n|\r/g, "\n");
}

function decode(bytes: Buffer): string {
  const utf16 = utf16OrderOf(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  if (isUtf8(bytes)) return bytes.toString("utf8");
  return bytes
    .toString("latin1")
    .replace(/^\xEF\xBB\xBF/, "")
    .replace(/[\x80-\x9F]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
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
