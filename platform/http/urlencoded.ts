import type { Body } from "../actions/transport.js";
import { decode } from "./charset.js";
import type { FormLimiter } from "./limits.js";
import { refusal } from "./refusals.js";

// Throughout this file, escaped text has one character for each byte, as Node gives a URL.
const RAW_BYTE = /[\x80-\xff]/;
const BROKEN_ESCAPE = /%(?![\da-f]{2})/i;
const UNFINISHED_ESCAPE = /%[\da-f]?$/i;

export function addParam<T>(params: Map<string, T[]>, name: string, value: T): void {
  const values = params.get(name);
  if (values) values.push(value);
  else params.set(name, [value]);
}

/** A parameter that cannot be decoded is only named, because links often carry some that are meant for other programs. */
export function parseQuery(text: string, maxFields: number): { params: Map<string, string[]>; malformed: Set<string> } {
  const pairs = text.split("&").filter((pair) => pair !== "");
  if (pairs.length > maxFields) throw refusal("tooManyFields", maxFields);
  const params = new Map<string, string[]>();
  const malformed = new Set<string>();
  for (const [name, value] of pairs.map(splitPair)) {
    try {
      addParam(params, unescape(name), unescape(value));
    } catch {
      malformed.add(percentDecoded(name.replaceAll("+", " ")).toString());
    }
  }
  for (const name of malformed) params.delete(name);
  return { params, malformed };
}

/** Collects the fields of an application/x-www-form-urlencoded body. */
export class UrlencodedForm {
  readonly #params = new Map<string, string[]>();
  /** The `name=value` that is being read. */
  #pair: string | undefined;
  #isShortened = false;

  constructor(
    private readonly limiter: FormLimiter,
    private readonly charset: string,
  ) {}

  write(chunk: Buffer): void {
    const text = chunk.toString("latin1");
    for (let start = 0; start < text.length && !this.limiter.isFull;) {
      const separator = text.indexOf("&", start);
      const end = separator === -1 ? text.length : separator;
      if (end > start) this.#append(text.slice(start, end));
      if (separator !== -1) {
        this.#endPair();
        this.limiter.count(1);
      }
      start = end + 1;
    }
  }

  toBody(isWhole: boolean): Body {
    this.#isShortened ||= !isWhole;
    this.#endPair();
    return this.limiter.toBody(this.#params);
  }

  #append(text: string): void {
    if (this.#pair === undefined && !this.limiter.startField()) return;
    const kept = this.limiter.keep(text.length);
    this.#pair = (this.#pair ?? "") + text.slice(0, kept);
    this.#isShortened ||= kept < text.length;
  }

  #endPair(): void {
    const [pair, isShortened] = [this.#pair, this.#isShortened];
    this.#pair = undefined;
    this.#isShortened = false;
    if (pair === undefined) return;
    if (isShortened && !pair.includes("=")) return void (this.limiter.isFull = true);
    const [escapedName, value] = splitPair(isShortened ? pair.replace(UNFINISHED_ESCAPE, "") : pair);
    const name = unescape(escapedName, this.charset);
    addParam(this.#params, name, unescape(value, this.charset, isShortened));
    if (isShortened) this.limiter.shortened.add(name);
  }
}

function splitPair(pair: string): [name: string, value: string] {
  const equals = pair.indexOf("=");
  return equals === -1 ? [pair, ""] : [pair.slice(0, equals), pair.slice(equals + 1)];
}

function unescape(escaped: string, charset = "UTF-8", isCutOff = false): string {
  const spaced = escaped.replaceAll("+", " ");
  if (charset === "UTF-8" && !RAW_BYTE.test(spaced)) {
    try {
      return spaced.includes("%") ? decodeURIComponent(spaced) : spaced;
    } catch {
      // The slower way below names the cause, and can read text that was cut off.
    }
  }
  if (BROKEN_ESCAPE.test(spaced)) throw refusal("malformedForm");
  return decode(percentDecoded(spaced), charset, isCutOff);
}

export function percentDecoded(escaped: string): Buffer {
  const bytes = escaped.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(bytes, "latin1");
}
