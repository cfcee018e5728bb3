import { isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { refusal } from "./refusals.js";

/** The charset that a Content-Type declares. It throws a Refusal for one that is not known. */
export function charsetOf(contentType: string): string {
  const charset = /;\s*charset\s*=\s*"?([^";\s]{1,40})/i.exec(contentType)?.[1];
  if (charset === undefined || /^utf-?8$/i.test(charset)) return "UTF-8";
  try {
    new TextDecoder(charset);
    return charset;
  } catch {
    throw refusal("charset", charset);
  }
}

/**
 * Turns bytes into text, or throws a Refusal: it never puts U+FFFD in place of what it cannot read. Of bytes that were
 * cut off, an unfinished last character is left out.
 */
export function decode(bytes: Buffer, charset = "UTF-8", isCutOff = false): string {
  if (charset === "UTF-8" && isUtf8(bytes)) return bytes.toString("utf8");
  try {
    const decoder = new TextDecoder(charset, { fatal: true });
    // In one call, some releases of Node read windows-1252 as ISO-8859-1 and lose the euro sign.
    return decoder.decode(bytes, { stream: true }) + (isCutOff ? "" : decoder.decode());
  } catch {
    throw refusal("undecodable", charset);
  }
}
