import { decodeUtf8, type Decode } from "./charset.js";
import { refusal } from "./refusals.js";

const RAW_BYTE = /[\x80-\xff]/;
const BROKEN_ESCAPE = /%(?![\da-f]{2})/i;

export function addParam<T>(params: Map<string, T[]>, name: string, value: T): void {
  const values = params.get(name);
  if (values) values.push(value);
  else params.set(name, [value]);
}

/** Reads a query string or a form's body. `bytes` has one character for each byte, as Node gives a URL. */
export function parseUrlencoded(bytes: string, maxFields: number, decode: Decode = decodeUtf8): Map<string, string[]> {
  if (BROKEN_ESCAPE.test(bytes)) throw refusal("malformedForm");
  const isAscii = decode === decodeUtf8 && !RAW_BYTE.test(bytes);
  const unescape = isAscii ? unescapeAscii : (escaped: string) => decode(percentDecoded(escaped.replaceAll("+", " ")));
  const params = new Map<string, string[]>();
  let fields = 0;
  for (let start = 0, end: number; start < bytes.length; start = end + 1) {
    end = bytes.indexOf("&", start);
    if (end === -1) end = bytes.length;
    if (end === start) continue;
    if (++fields > maxFields) throw refusal("tooManyFields", maxFields);
    const pair = bytes.slice(start, end);
    const equals = pair.indexOf("=");
    if (equals === -1) addParam(params, unescape(pair), "");
    else addParam(params, unescape(pair.slice(0, equals)), unescape(pair.slice(equals + 1)));
  }
  return params;
}

function unescapeAscii(escaped: string): string {
  const spaced = escaped.includes("+") ? escaped.replaceAll("+", " ") : escaped;
  if (!spaced.includes("%")) return spaced;
  try {
    return decodeURIComponent(spaced);
  } catch {
    throw refusal("undecodable", "UTF-8");
  }
}

export function percentDecoded(escaped: string): Buffer {
  const bytes = escaped.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(bytes, "latin1");
}
