import type { Field } from "./field.js";
import { isLessNumeral, NUMERAL, withoutExponent } from "./numerals.js";

/** How a value of one type is written in a declaration's `min`, `max` or `default`. */
interface Literal {
  readonly expected: string;
  /** The value as the form holds it, or undefined when it is not of this type. */
  read(written: unknown, field: Field): unknown;
}

const DAY = /^\d{4}-\d\d-\d\d$/;
const INSTANT = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)$/;

function isDay(text: unknown): boolean {
  return typeof text === "string" && DAY.test(text) && new Date(text).toJSON()?.startsWith(text);
}

function numeralOf(written: unknown): string | undefined {
  if (!["string", "number", "bigint"].includes(typeof written)) return undefined;
  const text = withoutExponent(String(written));
  return NUMERAL.test(text) ? text : undefined;
}

function bigintOf(written: unknown): bigint | undefined {
  if (typeof written === "number" && !Number.isSafeInteger(written)) return undefined;
  const numeral = numeralOf(written);
  return numeral === undefined || numeral.includes(".") ? undefined : BigInt(numeral);
}

function instantOf(written: unknown): Date | undefined {
  const isText = typeof written === "string" && isDay(INSTANT.exec(written)?.[1]);
  const instant = isText || written instanceof Date ? new Date(written as string | Date) : undefined;
  return Number.isNaN(instant?.getTime()) ? undefined : instant;
}

function asWritten(expected: string, fits: (written: unknown, field: Field) => boolean): Literal {
  return { expected, read: (written, field) => (fits(written, field) ? written : undefined) };
}

const TEXT = asWritten("a text", (written) => typeof written === "string");
const WHOLE = asWritten("a whole number", Number.isSafeInteger);
const NUMBER = asWritten("a number", Number.isFinite);
const BIG: Literal = { expected: "a whole number, in quotes if it has over 15 digits", read: bigintOf };

const LITERALS: Readonly<Record<string, Literal>> = {
  string: TEXT,
  text: TEXT,
  password: TEXT,
  character: TEXT,
  email: TEXT,
  creditCard: TEXT,
  boolean: asWritten("true or false", (written) => typeof written === "boolean"),
  enum: asWritten("one of its values", (written, { values }) => values?.includes(written as string) ?? false),
  byte: WHOLE,
  short: WHOLE,
  integer: WHOLE,
  number: NUMBER,
  percentage: NUMBER,
  long: BIG,
  bigInteger: BIG,
  decimal: { expected: 'a numeral such as "0.10"', read: numeralOf },
  date: asWritten('a day such as "2026-03-01"', isDay),
  datetime: { expected: 'a Date or a text such as "2026-03-01T09:00:00Z"', read: instantOf },
};

/** Undefined for a type that only the application's converter knows. */
export function literalFor(type: string): Literal | undefined {
  return Object.hasOwn(LITERALS, type) ? LITERALS[type] : undefined;
}

/** Orders two values of a field. Days sort as text, and an application's own values by their `valueOf`. */
export function isLess(type: string, left: unknown, right: unknown): boolean {
  if (type === "decimal") return isLessNumeral(String(left), String(right));
  return (left as number) < (right as number);
}
