// What binding remembers of each list, so that a row is still recognised after the application has edited the list.
import { isDeepStrictEqual } from "node:util";
import type { ManyField } from "./field.js";
import { parseName, valueAt } from "./names.js";
import type { Posted } from "./posted.js";
import type { LoadedList, OrderedRow } from "./row-order.js";
import { isRecord } from "./starting-values.js";

export interface BoundRow extends OrderedRow {
  /** Its index on the page that was posted. */
  readonly place: number;
  /** Its name in the typed text and the errors. A blank row that was left out of the form has none. */
  readonly name: string | undefined;
  readonly posted: Posted | undefined;
  value?: unknown;
}

export interface BoundList {
  readonly name: string;
  readonly field: ManyField;
  /** The array that the form was given. */
  readonly values: unknown[];
  /** In the page's order, with the blank ones. */
  rows: readonly BoundRow[];
  readonly loaded: LoadedList;
  /** The page had edited its rows before, and sent their order. */
  readonly isOrdered: boolean;
}

/** The bound row behind each item of an array. */
export type Matches = (BoundRow | undefined)[];

/** Whether the request sent this number as the index of a row on its page. */
export type IsPageIndex = (index: number) => boolean;

export const rowsInForm = ({ rows }: BoundList): BoundRow[] => rows.filter(({ name }) => name !== undefined);

/** The same for every way of writing a map's key. */
export const keyOfName = (name: string): string =>
  parseName(name)
    ?.map(({ key }) => key)
    .join("\0") ?? name;

const isStructure = ({ field: { item } }: BoundList): boolean => item.kind !== "value" && item.kind !== "upload";

/** The lists that a request posted by index. */
export class BoundRows {
  readonly lists: BoundList[] = [];
  #byKey: Map<string, BoundList> | undefined;
  #byValue: Map<unknown, BoundRow> | undefined;
  readonly #tracked = new WeakMap<unknown[], Matches>();

  /** Call it once every value is bound. */
  noteValues(): void {
    for (const list of this.lists) rowsInForm(list).forEach((row, index) => (row.value = list.values[index]));
  }

  listNamed(name: string): BoundList | undefined {
    this.#byKey ??= new Map(this.lists.map((list) => [keyOfName(list.name), list]));
    return this.#byKey.get(keyOfName(name));
  }

  /** The name under which an input was posted. */
  postedName(name: string): string {
    return name.replace(/\[(\d+)\]/g, (segment, index: string, at: number) => {
      const list = this.listNamed(name.slice(0, at));
      const row = list && rowsInForm(list)[Number(index)];
      return row ? `[${row.place}]` : segment;
    });
  }

  /** The name that the input now called `name` had when it was bound. Undefined when that cannot be told. */
  boundName(name: string, form: unknown): string | undefined {
    const [, listName, index, rest] = /^(.*)\[(\d+)\](.*)$/s.exec(name) ?? [];
    const items = listName === undefined ? undefined : valueAt(form, listName);
    if (!Array.isArray(items)) return undefined;
    const row = this.#rowOf(items[Number(index)]) ?? this.#trackedRows(items)[Number(index)];
    return row && `${row.name}${rest}`;
  }

  /**
   * Follows the array methods that go by position, where values cannot tell: two items that failed conversion are both
   * null, and an index from the page counts the blank rows that the array lacks.
   */
  track(isPageIndex?: IsPageIndex): void {
    for (const list of this.lists) {
      const rows = rowsInForm(list);
      const hasGaps = rows.some(({ place }, index) => place !== index);
      const hasEqualItems = !isStructure(list) && new Set(list.values).size < rows.length;
      if (hasEqualItems || (isPageIndex && hasGaps)) this.#track(list, list.values, rows, isPageIndex);
    }
  }

  /** The rows that these items are. `list` is the one that was bound in their place, if any. */
  match(items: readonly unknown[], list: BoundList | undefined): Matches {
    const rows = list ? rowsInForm(list) : [];
    const tracked = this.#trackedRows(items as unknown[]);
    const taken = new Set<BoundRow>();
    const matches: Matches = Array.from(items, () => undefined);
    const pass = (find: (item: unknown, index: number) => BoundRow | undefined): void => {
      for (const [index, item] of items.entries()) {
        const row = matches[index] ? undefined : find(item, index);
        if (row && !taken.has(row)) taken.add((matches[index] = row));
      }
    };
    const among = (test: (value: unknown) => boolean): BoundRow | undefined =>
      rows.find((row) => !taken.has(row) && test(row.value));

    pass((item, index) => this.#rowOf(item) ?? tracked[index]);
    if (!list) return matches;
    if (!isStructure(list)) {
      // An item that a tracked method added is new, whatever it equals.
      const isNew = (index: number): boolean => tracked.length === items.length && this.#isAsTracked(items, index);
      pass((item, index) => (isNew(index) ? undefined : among((value) => Object.is(value, item))));
      if (items.length === rows.length) pass((_, index) => (isNew(index) ? undefined : rows[index]));
      return matches;
    }
    const areCopies = taken.size === 0;
    pass((item) =>
      areCopies || likeness(item, item) > 0 ? among((value) => isDeepStrictEqual(value, item)) : undefined,
    );
    pass((item) => {
      const scored = rows.flatMap((row) => (taken.has(row) ? [] : { row, score: likeness(row.value, item) }));
      return scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)[0]?.row;
    });
    return matches;
  }

  #rowOf(item: unknown): BoundRow | undefined {
    this.#byValue ??= new Map(
      this.lists
        .filter(isStructure)
        .flatMap(rowsInForm)
        .map((row) => [row.value, row]),
    );
    return typeof item === "object" && item !== null ? this.#byValue.get(item) : undefined;
  }

  /** Leaves out the items that were since changed in a way that is not tracked. */
  #trackedRows(items: unknown[]): Matches {
    const rows = this.#tracked.get(items) ?? [];
    return rows.map((row, index) => (Object.is(row?.value, items[index]) ? row : undefined));
  }

  #isAsTracked(items: readonly unknown[], index: number): boolean {
    return this.#tracked.get(items as unknown[])?.[index] === undefined;
  }

  #track(list: BoundList, items: unknown[], rows: Matches, isPageIndex?: IsPageIndex): unknown[] {
    const plain = Array.prototype;
    // An index that was searched for, or that follows an edit, is the array's own.
    const search =
      (name: "findIndex" | "findLastIndex" | "indexOf") =>
      (...given: [never]) => {
        isPageIndex = undefined;
        return Reflect.apply(plain[name], items, given) as number;
      };
    const spliceOf = (start: number, count: number): [number, number] => {
      if (count !== 1 || !isPageIndex?.(start)) return [start, count];
      const index = rows.filter((row) => row && row.place < start).length;
      if (rows[index]?.place === start) return [index, 1];
      list.rows = list.rows.flatMap((row) =>
        row.place === start ? [] : row.place > start ? Object.assign(row, { place: row.place - 1 }) : row,
      );
      return [index, 0];
    };
    const splice = (start: number, count = Infinity, ...added: unknown[]): unknown[] => {
      const range = spliceOf(Number(start), count);
      isPageIndex = undefined;
      rows.splice(...range, ...added.map(() => undefined));
      return Reflect.apply(plain.splice, items, [...range, ...added]) as unknown[];
    };
    const methods = {
      splice,
      findIndex: search("findIndex"),
      findLastIndex: search("findLastIndex"),
      indexOf: search("indexOf"),
      shift: () => (rows.shift(), plain.shift.call(items)),
      pop: () => (rows.pop(), plain.pop.call(items)),
      push: (...added: unknown[]) => (rows.push(...added.map(() => undefined)), plain.push.apply(items, added)),
      unshift: (...added: unknown[]) => (
        rows.unshift(...added.map(() => undefined)),
        plain.unshift.apply(items, added)
      ),
      reverse: () => (rows.reverse(), plain.reverse.call(items)),
      toSpliced: (...given: Parameters<typeof splice>) => {
        const copy = this.#track(list, [...items], [...rows], isPageIndex);
        Reflect.apply(copy.splice, copy, given);
        return copy;
      },
      filter: (test: (item: unknown, index: number, all: unknown[]) => unknown, self?: unknown) => {
        const kept = [...items.keys()].filter((index) => test.call(self, items[index], index, items));
        return this.#track(
          list,
          kept.map((index) => items[index]),
          kept.map((index) => rows[index]),
        );
      },
    };
    this.#tracked.set(items, rows);
    for (const [name, value] of Object.entries(methods))
      Object.defineProperty(items, name, { value, configurable: true });
    return items;
  }
}

/** How surely `item` is a changed copy of `row`: 0 unless they share their id, or half of what the row held. */
function likeness(row: unknown, item: unknown): number {
  if (!isRecord(row) || !isRecord(item)) return 0;
  if ((row.id ?? null) !== null) return isDeepStrictEqual(row.id, item.id) ? Infinity : 0;
  const held = Object.entries(row).filter(([, value]) => value !== null && value !== false);
  const shared = held.filter(([key, value]) => isDeepStrictEqual(value, item[key])).length;
  return shared * 2 >= held.length ? shared : 0;
}
