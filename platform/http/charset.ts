import { isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { refusal } from "./refusals.js";

/** Turns bytes into text, or throws a Refusal. It never puts U+FFFD in place of what it cannot read. */
export type Decode = (bytes: Buffer) => string;

export const decodeUtf8: Decode = (bytes) => {
  if (!isUtf8(bytes)) throw refusal("undecodable", "UTF-8");
  return bytes.toString("utf8");
};

/** The decoder for the charset that a Content-Type declares. */
export function decoderFor(contentType: string): Decode {
  const charset = /;\s*charset\s*=\s*"?([^";\s]{1,40})/i.exec(contentType)?.[1];
  if (charset === undefined || /^utf-?8$/i.test(charset)) return decodeUtf8;
  const decoder = strictDecoder(charset);
  return (bytes) => {
    try {
      // In one call, some releases of Node read windows-1252 as ISO-8859-1 and lose the euro sign.
      return decoder.decode(bytes, { stream: true }) + decoder.decode();
    } catch {
      throw refusal("undecodable", charset);
    }
  };
}

function strictDecoder(charset: string): TextDecoder {
  try {
    return new TextDecoder(charset, { fatal: true });
  } catch {
    throw refusal("charset", charset);
  }
}
