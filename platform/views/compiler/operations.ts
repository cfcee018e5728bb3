// What compiled expressions call. Each answers the usual cases itself and leaves the rest to liquidjs.
import { Drop, toValue } from "liquidjs";
import { type Comparison, COMPARISONS } from "../comparison.js";
import type { Variables, ViewContext } from "../liquid/context.js";

function isSimple(value: unknown): value is string | number {
  const type = typeof value;
  return type === "string" || type === "number" || type === "boolean" || value === null || value === undefined;
}

export function isTruthy(value: unknown): boolean {
  const plain: unknown = typeof value === "object" ? toValue(value) : value;
  return plain !== false && plain !== null && plain !== undefined;
}

export const equals: Comparison = (l, r, c) => (isSimple(l) && isSimple(r) ? l === r : COMPARISONS["=="](l, r, c));

const contains: Comparison = (whole, part, context) => {
  if (typeof whole === "string" && typeof part === "string") return whole.includes(part);
  if (Array.isArray(whole) && isSimple(part) && whole.every(isSimple)) return whole.indexOf(part) >= 0;
  return COMPARISONS.contains(whole, part, context);
};

export const BINARY: Readonly<Record<string, Comparison>> = {
  "==": equals,
  "!=": (l, r, c) => !equals(l, r, c),
  "<": (l, r, c) => (isSimple(l) && isSimple(r) ? l < r : COMPARISONS["<"](l, r, c)),
  ">": (l, r, c) => (isSimple(l) && isSimple(r) ? l > r : COMPARISONS[">"](l, r, c)),
  "<=": (l, r, c) => (isSimple(l) && isSimple(r) ? l <= r : COMPARISONS["<="](l, r, c)),
  ">=": (l, r, c) => (isSimple(l) && isSimple(r) ? l >= r : COMPARISONS[">="](l, r, c)),
  contains,
  and: (l, r) => isTruthy(l) && isTruthy(r),
  or: (l, r) => isTruthy(l) || isTruthy(r),
};

const isNil: Comparison = (value, nil, context) => {
  if (value === null || value === undefined) return true;
  const comparesItself = value instanceof Drop || (typeof value === "object" && "equals" in value);
  return comparesItself && equals(value, nil, context);
};

const isEmpty: Comparison = (value, empty, context) => {
  if (typeof value === "string" || Array.isArray(value)) return value.length === 0;
  return !isSimple(value) && equals(value, empty, context);
};

const isBlank: Comparison = (value, blank, context) => {
  if (typeof value === "string") return value.trim() === "";
  return isSimple(value) ? !isTruthy(value) : isEmpty(value, blank, context);
};

/** `value == literal`, by the literal on the right. */
export const EQUALS_LITERAL: Readonly<Record<string, Comparison>> = {
  nil: isNil,
  null: isNil,
  empty: isEmpty,
  blank: isBlank,
};

export function range(from: unknown, to: unknown): number[] {
  const numbers: number[] = [];
  const [first, last] = [Math.trunc(toValue(from)), Math.trunc(toValue(to))];
  for (let number = first; number <= last; number++) numbers.push(number);
  return numbers;
}

/** Runs code that looks variables up by name, with those that otherwise live only in JavaScript. */
export function inScope<T>(context: ViewContext, variables: Variables, run: () => T): T {
  const depth = context.push(variables) - 1;
  try {
    return run();
  } finally {
    context.stack.length = depth;
  }
}
