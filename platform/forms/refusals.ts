import { localizableError, type Message, scopedError } from "../support/message.js";
import { ConversionFailure } from "./converter.js";

export const REQUIRED = scopedError("validation.required", "valueNotPresent");
export const NO_MATCH = scopedError("validation.mask", "valueDoesNotMatch");
export const FAILED_EXPRESSION = scopedError("validation.expression", "valueFailedExpression");
export const FAILED_GROUP_EXPRESSION = scopedError("validation.expression", "groupFailedExpression");
export const TAMPERED = scopedError("validation.encrypted", "valueTampered");
export const HAS_NUL = scopedError("validation.text", "forbiddenCharacter");
export const NOT_TEXT = scopedError("validation.text", "notText");
export const NOT_IN_SCHEMA = scopedError("validation.json", "notInSchema");
export const EMPTY_FILE = scopedError("validation.file", "emptyFile");
export const NOT_A_FILE = scopedError("validation.file", "notAFile");

export const tooShort = (limit: number): Message => scopedError("validation.minlength", "valueTooShort", limit);
export const tooLong = (limit: number): Message => scopedError("validation.maxlength", "valueTooLong", limit);
export const tooManyWords = (limit: number): Message => scopedError("validation.maxwords", "tooManyWords", limit);
export const tooFew = (limit: number): Message => scopedError("validation.minlength", "tooFewItems", limit);
export const tooMany = (limit: number): Message => scopedError("validation.maxlength", "tooManyItems", limit);

export const belowMinimum = (limit: unknown): Message => scopedError("validation.minvalue", "valueBelowMinimum", limit);
export const aboveMaximum = (limit: unknown): Message => scopedError("validation.maxvalue", "valueAboveMaximum", limit);

/** `value` is the declared label of `option`. A page writes the label from its bundles instead. */
export const notAlone = (option: string, value: string): Message =>
  scopedError("validation.exclusive", "notAlone", { format: "option", option, value });

export function uploadTooBig(limit: number): Message {
  return scopedError("validation.file", "postBodyTooBig", { format: "bytes", value: limit });
}

/** `expected` is a JSON type, such as `string` or `array`. */
export function wrongJson(expected: string): Message {
  return scopedError("validation.json", `not${expected.charAt(0).toUpperCase()}${expected.slice(1)}`);
}

/** What converters get as `fail`. */
export function fail(key: string | Message, ...params: unknown[]): ConversionFailure {
  if (typeof key !== "string") return new ConversionFailure(key);
  const dot = key.lastIndexOf(".");
  if (dot < 0) return new ConversionFailure(localizableError(key, ...params));
  return new ConversionFailure(scopedError(key.slice(0, dot), key.slice(dot + 1), ...params));
}
