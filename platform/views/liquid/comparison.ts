import { type Context, defaultOperators, type Operators, toValueSync } from "liquidjs";
import { unescaped } from "../text.js";

const NUMERAL = /^([+-]?)(\d+)(?:\.(\d+))?(?:e([+-]?\d{1,3}))?$/;
const ISO_DATE = /^\d{4}-\d\d-\d\d(T|$)/;

const isNumber = (value: unknown): value is number | bigint => typeof value === "number" || typeof value === "bigint";

/** A number as `digits × 10^exponent`, which loses nothing of a long decimal. */
function exactly(value: unknown): { digits: bigint; exponent: number } | undefined {
  const match = isNumber(value) || typeof value === "string" ? NUMERAL.exec(String(value)) : null;
  if (!match) return undefined;
  const [, sign, whole, fraction = "", power = "0"] = match;
  return { digits: BigInt(`${sign}${whole}${fraction}`), exponent: Number(power) - fraction.length };
}

function orderOf<T>(left: T, right: T): number {
  if (left < right) return -1;
  if (left > right) return 1;
  return left === right ? 0 : NaN;
}

function timeOf(value: unknown): number {
  if (value instanceof Date) return value.getTime();
  if (typeof value !== "string" || !ISO_DATE.test(value)) return NaN;
  // A time with no offset would otherwise be read in the zone of whichever machine runs the check.
  return Date.parse(/T[\d:.]+$/.test(value) ? `${value}Z` : value);
}

/** Negative, zero or positive. NaN when the two have no order, which makes every comparison false. */
function compare(left: unknown, right: unknown): number {
  if (typeof left === "number" && typeof right === "number") return orderOf(left, right);
  if (left instanceof Date || right instanceof Date) return orderOf(timeOf(left), timeOf(right));
  const [a, b] = [exactly(left), exactly(right)];
  if (a && b) {
    const least = Math.min(a.exponent, b.exponent);
    return orderOf(a.digits * 10n ** BigInt(a.exponent - least), b.digits * 10n ** BigInt(b.exponent - least));
  }
  return typeof left === "string" && typeof right === "string" ? orderOf(left, right) : NaN;
}

function equals(left: unknown, right: unknown, context: Context): boolean {
  if ([left, right].some((side) => isNumber(side) || side instanceof Date)) return compare(left, right) === 0;
  return toValueSync(defaultOperators["=="]?.(left ?? null, right ?? null, context)) as boolean;
}

function contains(whole: unknown, part: unknown, context: Context): boolean {
  if (Array.isArray(whole)) return whole.some((item) => equals(item, part, context));
  return typeof whole === "string" && (typeof part === "string" || isNumber(part)) && whole.includes(String(part));
}

/** For conditions over the values of fields: decimals, big integers, dates and unanswered questions. */
export const FIELD_OPERATORS: Operators = {
  ...defaultOperators,
  "==": equals,
  "!=": (left: unknown, right: unknown, context: Context) => !equals(left, right, context),
  "<": (left: unknown, right: unknown) => compare(left, right) < 0,
  ">": (left: unknown, right: unknown) => compare(left, right) > 0,
  "<=": (left: unknown, right: unknown) => compare(left, right) <= 0,
  ">=": (left: unknown, right: unknown) => compare(left, right) >= 0,
  contains,
};

function comparable(value: unknown): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  return Array.isArray(value) ? value.map(comparable) : unescaped(value);
}

export type Comparison = (left: unknown, right: unknown, context: Context) => boolean;

function onText(name: string): Comparison {
  const operator = defaultOperators[name] as (...operands: Parameters<Comparison>) => unknown;
  return (left, right, context) => toValueSync(operator(comparable(left), comparable(right), context)) as boolean;
}

/** Liquid's own comparisons, for templates, except that markup counts as its text and a bigint as its number. */
export const COMPARISONS = {
  "==": onText("=="),
  "!=": onText("!="),
  "<": onText("<"),
  ">": onText(">"),
  "<=": onText("<="),
  ">=": onText(">="),
  contains: onText("contains"),
};
