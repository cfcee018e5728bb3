import type { Limits } from "../support/config.js";
import { ExactNumber } from "../forms/input.js";
import { refusal } from "./refusals.js";

type JsonObject = Record<string, unknown>;

// Many digits, a last decimal of 0, a tiny fraction or an exponent. A match inside a string only costs time.
const MAY_CHANGE = /[:,[]\s*-?(?:[\d.]{16}|\d+\.\d*0(?!\d)|0\.0{6}|[\d.]+[eE])/;

export async function parseJson(source: string, limits: Limits): Promise<JsonObject> {
  const text = source.startsWith("\uFEFF") ? source.slice(1) : source;
  const json = checkJson(parseWith(JSON.parse, text), limits);
  return MAY_CHANGE.test(text) ? parseExactly(text) : json;
}

/** Holds a parsed body to the limits that a form has. */
export function checkJson(json: unknown, limits: Limits): JsonObject {
  if (typeof json !== "object" || json === null || Array.isArray(json)) throw refusal("jsonNotObject");
  if (countFields(json, 1, limits) > limits.fields) throw refusal("tooManyFields", limits.fields);
  return json as JsonObject;
}

function countFields(value: unknown, depth: number, limits: Limits): number {
  // Half of a surrogate pair would be stored as U+FFFD.
  if (typeof value === "string" && !value.isWellFormed()) throw refusal("undecodable", "Unicode");
  if (typeof value !== "object" || value === null) return 1;
  if (depth > limits.depth) throw refusal("tooDeep", limits.depth);
  let fields = 0;
  for (const item of Object.values(value)) fields += countFields(item, depth + 1, limits);
  return Math.max(fields, 1);
}

function parseWith(parse: (text: string) => unknown, text: string): unknown {
  try {
    return parse(text);
  } catch {
    throw refusal("malformedJson");
  }
}

async function parseExactly(text: string): Promise<JsonObject> {
  const { parse, isSafeNumber } = await import("lossless-json");
  const parseNumber = (digits: string): number | ExactNumber => {
    const survives = /e/i.test(digits) ? isSafeNumber(digits) : String(Number(digits)) === digits;
    return survives ? Number(digits) : new ExactNumber(digits);
  };
  // As with JSON.parse, the last of two equal keys wins.
  const json = parseWith(() => parse(text, null, { parseNumber, onDuplicateKey: ({ newValue }) => newValue }), text);
  dropPrototypes(json);
  return json as JsonObject;
}

/** lossless-json assigns each key, so `__proto__` would give an object inherited answers. */
function dropPrototypes(value: unknown): void {
  if (typeof value !== "object" || value === null || Object.getPrototypeOf(value) === ExactNumber.prototype) return;
  if (!Array.isArray(value)) Object.setPrototypeOf(value, Object.prototype);
  for (const item of Object.values(value)) dropPrototypes(item);
}
