// What compiled code calls. An operator answers the usual cases itself and leaves the rest to liquidjs.
// The arithmetic of loops follows liquidjs's `for`, `tablerow` and `cycle`, odd arguments included.
import { Drop, toValue } from "liquidjs";
import { type Comparison, COMPARISONS } from "../liquid/comparison.js";
import type { ViewContext } from "../liquid/context.js";
import { cyclePositions, type LiquidVariables } from "../liquid/internals.js";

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
export function inScope<T>(context: ViewContext, variables: LiquidVariables, run: () => T): T {
  const depth = context.push(variables) - 1;
  try {
    return run();
  } finally {
    context.stack.length = depth;
  }
}

interface Modifiers {
  readonly offset?: number;
  readonly limit?: number;
  readonly reversed?: unknown;
  readonly cols?: number;
}

/** `forloop`. */
export class Loop extends Drop {
  // In the order of liquidjs's own, which shows when a template prints the whole loop.
  i = 0;
  readonly length: number;
  readonly name: string;
  readonly parentloop: unknown;

  constructor(length: number, name: string, parentloop: unknown = null) {
    super();
    this.length = length;
    this.name = name;
    this.parentloop = parentloop;
  }

  next(): void {
    this.i++;
  }

  index0(): number {
    return this.i;
  }

  index(): number {
    return this.i + 1;
  }

  first(): boolean {
    return this.i === 0;
  }

  last(): boolean {
    return this.i === this.length - 1;
  }

  rindex(): number {
    return this.length - this.i;
  }

  rindex0(): number {
    return this.length - this.i - 1;
  }

  override valueOf(): string {
    return JSON.stringify(this);
  }
}

/** `tablerowloop`. */
export class TableLoop extends Loop {
  readonly cols: number;

  constructor(length: number, name: string, { cols }: Modifiers) {
    super(length, name);
    this.cols = cols || length;
  }

  row(): number {
    return Math.floor(this.i / this.cols) + 1;
  }

  col0(): number {
    return this.i % this.cols;
  }

  col(): number {
    return this.col0() + 1;
  }

  col_first(): boolean {
    return this.col0() === 0;
  }

  col_last(): boolean {
    return this.col() === this.cols;
  }
}

export function openCell(loop: TableLoop): string {
  const row = loop.col_first() ? `${loop.row() === 1 ? "" : "</tr>"}<tr class="row${loop.row()}">` : "";
  return `${row}<td class="col${loop.col()}">`;
}

export function itemsOf(collection: unknown): unknown[] {
  const value: unknown = toValue(collection);
  if (Array.isArray(value)) return value;
  if (typeof value === "string") return value ? [value] : [];
  if (typeof value !== "object" || value === null) return [];
  return Symbol.iterator in value ? Array.from(value as Iterable<unknown>) : Object.entries(value);
}

/** Applies a `for`'s modifiers, and notes under `key` where `offset: continue` would go on. */
export function forItems(context: ViewContext, key: string, all: unknown[], modifiers: Modifiers): unknown[] {
  const { offset, limit, reversed } = modifiers;
  let items = offset === undefined ? all : all.slice(Math.max(offset, 0));
  if (limit !== undefined) items = items.slice(0, Math.max(Number(limit) + Math.min(Number(offset) || 0, 0), 0));
  context.setRegister(key, (offset || 0) + items.length);
  return reversed === undefined ? items : items.toReversed();
}

export function tableItems(all: unknown[], { offset, limit }: Modifiers): unknown[] {
  const start = offset || 0;
  return all.slice(Math.max(start, 0), limit === undefined ? all.length : Math.max(start + limit, 0));
}

/** Which of a `cycle`'s values is due. */
export function nextInCycle(context: ViewContext, group: string, count: number): number {
  const positions = cyclePositions(context);
  const position = positions[group] ?? 0;
  positions[group] = position + 1 < count ? position + 1 : 0;
  return position;
}
