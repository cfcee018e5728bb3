// Liquid's arithmetic filters, exact in decimals, for conditions, calculations and texts about answers.
import { createRequire } from "node:module";
import type Big from "big.js";
import { type Context, Drop, toValue } from "liquidjs";
import type { FilterHandler } from "./markup-filters.js";
import { readProperty } from "./property.js";

/** What a division by zero gives. It is nil to everything else, but arithmetic passes it on and never counts it as 0. */
class NoResult extends Drop {
  override valueOf(): null {
    return null;
  }
}

export const NO_RESULT: object = new NoResult();

/** A quotient has this many places, and the last ten only guard the others. So 1 / 3 * 3 rounds down to 1. */
const QUOTIENT_PLACES = 50;
const SURE_PLACES = 40;
/** A text field may hold `1e999999999`, which would take all the memory to write out. */
const MOST_DIGITS = 1000;
const NUMERAL = /^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

type Operation = (value: Big, operand: Big) => Big | undefined;

let Decimal: Big.BigConstructor | undefined;

/** big.js is loaded by the first calculation. The copy of its constructor keeps our settings from other users of it. */
function decimal(text: string | number): Big {
  Decimal ??= Object.assign((createRequire(import.meta.url)("big.js") as Big.BigConstructor)(), {
    DP: QUOTIENT_PLACES,
  });
  return new Decimal(text);
}

/** As in Liquid, what is not a number counts as 0, and so does a question that was not answered. */
function operandOf(given: unknown): Big | undefined {
  if (given === NO_RESULT) return undefined;
  const value = toValue(given);
  const text = typeof value === "string" || typeof value === "bigint" ? String(value).trim() : "";
  const source = NUMERAL.test(text) ? text : Number(value) || 0;
  if (typeof source === "number" && !Number.isFinite(source)) return undefined;
  const number = decimal(source);
  return Math.abs(number.e) > MOST_DIGITS || number.c.length > MOST_DIGITS ? undefined : number;
}

const sure = (value: Big): Big => value.round(SURE_PLACES);
const isZero = (value: Big): boolean => value.eq(0);

function floor(value: Big): Big {
  return sure(value).round(0, value.lt(0) ? 3 : 0);
}

function placesIn(operand: Big): number {
  return Math.max(-SURE_PLACES, Math.min(SURE_PLACES, Math.trunc(operand.toNumber())));
}

const OPERATIONS: Readonly<Record<string, Operation>> = {
  plus: (value, operand) => value.plus(operand),
  minus: (value, operand) => value.minus(operand),
  times: (value, operand) => value.times(operand),
  divided_by: (value, operand) => (isZero(operand) ? undefined : value.div(operand)),
  modulo: (value, operand) => (isZero(operand) ? undefined : value.mod(operand).plus(operand).mod(operand)),
  at_most: (value, operand) => (value.gt(operand) ? operand : value),
  at_least: (value, operand) => (value.lt(operand) ? operand : value),
};

const ROUNDINGS: Readonly<Record<string, Operation>> = {
  floor,
  ceil: (value) => floor(value.neg()).neg(),
  round: (value, places) => sure(value).round(placesIn(places)),
};

/** The filters that mean nothing without an argument. */
export const NEEDS_OPERAND: readonly string[] = Object.keys(OPERATIONS);

/** A decimal is held as text, and keeps its trailing zeros. */
function placesOf(given: unknown): number {
  const value = toValue(given);
  return typeof value === "string" ? (/^-?\d+\.(\d+)$/.exec(value)?.[1]?.length ?? 0) : 0;
}

/** With no exponent, no minus before a zero, and at least this many places. */
function write(value: Big, places: number): string {
  const unsigned = isZero(value) ? value.abs() : value;
  const text = unsigned.toFixed();
  return placesOf(text) < places ? unsigned.toFixed(places) : text;
}

/** A numeral rounded to so many places, with halves going away from zero. */
export function roundedTo(numeral: string, places: number): string {
  return write(sure(decimal(numeral)).round(places), 0);
}

/** Whether a filter's result has the many places of a division that did not end, which nobody wants to read. */
export function isEndlessQuotient(result: unknown): boolean {
  return typeof result === "string" && placesOf(result) > SURE_PLACES;
}

function propertyOf(item: unknown, path: unknown, context: Context): unknown {
  if (path === undefined) return item;
  return String(toValue(path))
    .split(".")
    .reduce((holder, key) => readProperty(holder, key, context), item);
}

/**
 * With `gives: "text"`, each result is a numeral that has as many places as its decimal operands. With `"number"`, it is
 * a number wherever a number holds it exactly.
 */
export function arithmeticFilters(gives: "text" | "number"): Record<string, FilterHandler> {
  function resultOf(value: Big | undefined, places: number): unknown {
    if (!value) return NO_RESULT;
    if (gives === "text") return write(value, Math.min(places, SURE_PLACES));
    const text = write(value, 0);
    const number = Number(text);
    // Only the sure places count, so that 1 / 3 * 3 is the number 1.
    return Number.isFinite(number) && decimal(number).eq(sure(value)) ? number : text;
  }

  function apply(operation: Operation, value: unknown, operand: unknown): Big | undefined {
    const [left, right] = [operandOf(value), operandOf(operand)];
    return left && right && operation(left, right);
  }

  const filters: Record<string, FilterHandler> = {
    abs: (value) => resultOf(operandOf(value)?.abs(), placesOf(value)),
    sum(list, property) {
      const items = [toValue(list) ?? []].flat(Infinity).map((item) => propertyOf(item, property, this.context));
      const total = items.map(operandOf).reduce((sum, each) => each && sum?.plus(each), decimal(0));
      return resultOf(
        total,
        items.reduce<number>((most, item) => Math.max(most, placesOf(item)), 0),
      );
    },
  };
  for (const [name, operation] of Object.entries(OPERATIONS)) {
    filters[name] = (value, operand, isWhole) => {
      const result = apply(operation, value, operand);
      // liquidjs's `divided_by: 3, true` drops the remainder.
      if (name === "divided_by" && toValue(isWhole)) return resultOf(result && floor(result), 0);
      return resultOf(result, Math.max(placesOf(value), placesOf(operand)));
    };
  }
  for (const [name, rounding] of Object.entries(ROUNDINGS)) {
    filters[name] = (value, places) =>
      resultOf(apply(rounding, value, places), name === "round" ? Math.trunc(Number(toValue(places))) || 0 : 0);
  }
  return filters;
}
