import { localizableError, type Message, scopedError } from "../support/message.js";
import { ConversionFailure } from "./converter.js";

export const REQUIRED = scopedError("validation.required", "valueNotPresent");
export const NO_MATCH = scopedError("validation.mask", "valueDoesNotMatch");
export const FAILED_EXPRESSION = scopedError("validation.expression", "valueFailedExpression");
export const FAILED_GROUP_EXPRESSION = scopedError("validation.expression", "groupFailedExpression");
export const TAMPERED = scopedError("validation.encrypted", "valueTampered");
export const HAS_NUL = scopedError("validation.text", "forbiddenCharacter");
export const NOT_TEXT = scopedError("validation.text", "notText");
export const NOT_A_FILE = scopedError("validation.file", "notAFile");

export const tooShort = (limit: number): Message => scopedError("validation.minlength", "valueTooShort", limit);
export const tooLong = (limit: number): Message => scopedError("validation.maxlength", "valueTooLong", limit);
export const tooFew = (limit: number): Message => scopedError("validation.minlength", "tooFewItems", limit);
export const tooMany = (limit: number): Message => scopedError("validation.maxlength", "tooManyItems", limit);

export function belowMinimum(type: string, limit: unknown): Message {
  return scopedError("validation.minvalue", "valueBelowMinimum", printable(type, limit));
}

export function aboveMaximum(type: string, limit: unknown): Message {
  return scopedError("validation.maxvalue", "valueAboveMaximum", printable(type, limit));
}

function printable(type: string, value: unknown): unknown {
  if (typeof value === "bigint") return { format: "decimal", value: String(value) };
  if (value instanceof Date) return { format: "datetime", value };
  return ["date", "percentage", "decimal"].includes(type) ? { format: type, value } : value;
}

export function uploadTooBig(limit: number): Message {
  return scopedError("validation.file", "postBodyTooBig", { format: "bytes", value: limit });
}

export function fileTooBig(limit: number): Message {
  return scopedError("validation.file", "fileTooBig", { format: "bytes", value: limit });
}

export function wrongFileType(accept: readonly string[]): Message {
  return scopedError("validation.file", "wrongType", accept.join(", "));
}

export type JsonKind = "String" | "Number" | "Numeral" | "Boolean" | "Array" | "Object" | "Date" | "Datetime";

export function wrongJson(expected: JsonKind): Message {
  return scopedError("validation.json", `not${expected}`);
}

/** What converters get as `fail`. */
export function fail(key: string | Message, ...params: unknown[]): ConversionFailure {
  if (typeof key !== "string") return new ConversionFailure(key);
  const dot = key.lastIndexOf(".");
  if (dot < 0) return new ConversionFailure(localizableError(key, ...params));
  return new ConversionFailure(scopedError(key.slice(0, dot), key.slice(dot + 1), ...params));
}
