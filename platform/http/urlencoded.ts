import { decodeUtf8, type Decode } from "./charset.js";
import { refusal } from "./refusals.js";

const NEEDS_DECODING = /[%+\x80-\xff]/;
const RAW_BYTE = /[\x80-\xff]/;
const BROKEN_ESCAPE = /%(?![\da-f]{2})/i;

export function addParam<T>(params: Map<string, T[]>, name: string, value: T): void {
  const values = params.get(name);
  if (values) values.push(value);
  else params.set(name, [value]);
}

/** Reads a query string or a form's body. `bytes` has one character for each byte, as Node gives a URL. */
export function parseUrlencoded(bytes: string, maxFields: number, decode: Decode = decodeUtf8): Map<string, string[]> {
  const params = new Map<string, string[]>();
  let fields = 0;
  for (let start = 0, end: number; start < bytes.length; start = end + 1) {
    end = bytes.indexOf("&", start);
    if (end === -1) end = bytes.length;
    if (end === start) continue;
    if (++fields > maxFields) throw refusal("tooManyFields", maxFields);
    const pair = bytes.slice(start, end);
    const equals = pair.indexOf("=");
    if (equals === -1) addParam(params, unescape(pair, decode), "");
    else addParam(params, unescape(pair.slice(0, equals), decode), unescape(pair.slice(equals + 1), decode));
  }
  return params;
}

function unescape(escaped: string, decode: Decode): string {
  if (decode === decodeUtf8 && !NEEDS_DECODING.test(escaped)) return escaped;
  const spaced = escaped.replaceAll("+", " ");
  if (BROKEN_ESCAPE.test(spaced)) throw refusal("malformedForm");
  if (decode !== decodeUtf8 || RAW_BYTE.test(spaced)) return decode(percentDecoded(spaced));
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
