// What compiled loops call. The arithmetic follows liquidjs's `for`, `tablerow` and `cycle`, odd arguments included.
import { Drop, toValue } from "liquidjs";
import type { ViewContext } from "../liquid/context.js";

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
export function turnOf(context: ViewContext, group: string, count: number): number {
  const turns = context.getRegister<Record<string, number>>("cycle", {});
  const turn = turns[group] ?? 0;
  turns[group] = turn + 1 < count ? turn + 1 : 0;
  return turn;
}
