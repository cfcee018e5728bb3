// Where each row stands when its page is rendered again, whatever has been done to the lists since they were bound.
import { type BoundList, type BoundRow, type BoundRows, keyOfName, type Matches, rowsInForm } from "./bound-rows.js";
import type { PreparedField, PreparedFields } from "./field.js";
import { spellKey } from "./names.js";
import type { Posted } from "./posted.js";
import { writeRowOrder } from "./row-order.js";
import { leavesAnything, SPARE_ROWS } from "./rows.js";
import { blankRowOf, isRecord } from "./starting-values.js";

export interface LayoutOptions {
  /** When the blank rows, which the form lacks, go back between the others. */
  readonly blankRows: "always" | "whenEdited" | "never";
  /** An edit leaves the blank rows at a list's end too. Otherwise a view offers its own spare ones. */
  readonly keepsSpareRows: boolean;
  /** The list that a row button was pressed for. The form then has every row of the page, spare ones included. */
  readonly editedList: string | undefined;
}

/** One value's name when it was bound, in the form as it is now, and on the page. */
interface Names {
  readonly bound: string | undefined;
  readonly current: string;
  readonly page: string;
}

interface PageRow {
  readonly value: unknown;
  readonly row: BoundRow | undefined;
  /** Its index in the form's array. A blank row that is being put back has none. */
  readonly index?: number;
}

/** Making one puts the blank rows into the form's lists. */
export class RowLayout {
  /** What `_rows` must say, for each list whose rows are no longer the loaded ones in their order. */
  readonly orders = new Map<string, string>();
  isEdited = false;
  readonly #fromBound = new Map<string, string | null>();
  readonly #fromCurrent = new Map<string, string | null>();
  readonly #copies = new Map<string, string | null>();
  readonly #rows: BoundRows;
  readonly #options: LayoutOptions;
  #room = SPARE_ROWS;

  constructor(fields: PreparedFields, form: Record<string, unknown>, rows: BoundRows, options: LayoutOptions) {
    this.#rows = rows;
    this.#options = options;
    for (const row of rows.lists.flatMap(rowsInForm)) this.#fromBound.set(row.name as string, null);
    for (const [key, field] of Object.entries(fields))
      this.#visit(field, form, key, { bound: key, current: key, page: key });
  }

  /** The name on the page of an input as it was bound. Undefined when its row is gone. */
  ofBound(name: string): string | undefined {
    return renamed(name, this.#fromBound);
  }

  /** The same for a name that counts the rows as the application has left them. */
  ofCurrent(name: string): string {
    return renamed(name, this.#fromCurrent) ?? name;
  }

  /** Whether this input of the page is in a row that only resembles the one which was bound. */
  isInCopy(name: string): boolean {
    return renamed(name, this.#copies) === undefined;
  }

  #visit(field: PreparedField, parent: object, key: string | number, names: Names): void {
    const { kind, item } = field;
    if (kind !== "object" && !item) return;
    const value: unknown = Reflect.get(parent, key);
    const within = (segment: string): Names => ({
      bound: names.bound && names.bound + segment,
      current: names.current + segment,
      page: names.page + segment,
    });
    if (item && Array.isArray(value)) {
      const list = names.bound === undefined ? undefined : this.#rows.listNamed(names.bound);
      const laidOut = this.#layOut(item, value, list, names);
      if (laidOut.length === value.length) return;
      // An array that the application brought may be one that it keeps.
      if (value === list?.values && !Object.isFrozen(value)) Object.assign(value, laidOut).length = laidOut.length;
      else Reflect.set(parent, key, laidOut);
    } else if (isRecord(value)) {
      if (item) for (const each of Object.keys(value)) this.#visit(item, value, each, within(spellKey(each)));
      else for (const [each, member] of field.members) this.#visit(member, value, each, within(`.${each}`));
    }
  }

  #layOut(item: PreparedField, items: unknown[], list: BoundList | undefined, names: Names): unknown[] {
    // The page finds its typed text under its own spelling of a map's key.
    const name = list && keyOfName(list.name) === keyOfName(names.page) ? list.name : names.page;
    const matches = this.#rows.match(items, list);
    const present = matches.map((row, index): PageRow => ({ value: items[index], row, index }));
    const page = list ? this.#arrange(list, present, matches, items !== list.values, name) : present;
    const values = page.map(({ value }) => value);
    page.forEach(({ value, row, index }, place) => {
      if (index === undefined) return this.#keepOrders(item, row?.posted, `${name}[${place}]`);
      const own = { bound: row?.name, current: `${names.current}[${index}]`, page: `${name}[${place}]` };
      if (own.bound !== undefined) this.#fromBound.set(own.bound, own.page);
      if (row && item.kind === "object" && row.value !== value) this.#copies.set(own.page, null);
      this.#fromCurrent.set(own.current, own.page);
      this.#visit(item, values, place, own);
      if (items[index] !== values[place]) Reflect.set(items, index, values[place]);
    });
    return values;
  }

  /** The lists within a blank row were not bound, and are as the page sent them. */
  #keepOrders({ item, members }: PreparedField, posted: Posted | undefined, name: string): void {
    if (posted?.rowOrder) this.orders.set(name, posted.rowOrder.join(" "));
    for (const [key, child] of posted?.children ?? []) {
      this.#keepOrders(item ?? (members.get(key) as PreparedField), child, name + child.spelling);
    }
  }

  #arrange(list: BoundList, present: PageRow[], matches: Matches, isReplaced: boolean, name: string): PageRow[] {
    const bound = rowsInForm(list);
    const { blankRows, keepsSpareRows, editedList } = this.#options;
    const holdsEditedList = editedList !== undefined && `${keyOfName(editedList)}\0`.startsWith(`${keyOfName(name)}\0`);
    const isEdited =
      holdsEditedList || matches.length !== bound.length || matches.some((row, index) => row !== bound[index]);
    this.isEdited ||= isEdited;
    if (blankRows === "never") return present;

    if (editedList !== undefined && !isEdited && !list.isOrdered) {
      // The view will offer its spare rows again.
      present.length = present.findLastIndex(({ row }) => !row?.isBlank || row.origin !== undefined) + 1;
    }
    const isStartedAfresh = isReplaced && !matches.some(Boolean) && (bound.length > 0 || present.length === 0);
    const putsBack = !isStartedAfresh && (blankRows === "always" || isEdited || list.isOrdered);
    const page = putsBack
      ? this.#withBlankRows(list, present, list.isOrdered || (isEdited && keepsSpareRows))
      : present;
    const own = new Set(list.rows);
    const order = page.map(({ row, value }) => ({
      origin: row && own.has(row) ? row.origin : undefined,
      isBlank: row?.isBlank ?? !leavesAnything(list.field.item, undefined, value),
    }));
    const isAsLoaded = list.loaded.rows.every((_, index) => order[index]?.origin === index);
    if (isEdited || list.isOrdered || !isAsLoaded) this.orders.set(name, writeRowOrder(order, list.loaded));
    return page;
  }

  /** A blank row goes before the first of its followers that is still there. */
  #withBlankRows(list: BoundList, present: readonly PageRow[], keepsSpare: boolean): PageRow[] {
    const { item } = list.field;
    const remaining = new Set(present.map(({ row }) => row));
    const before = new Map<BoundRow | undefined, PageRow[]>();
    const gaps = (list.rows.at(-1)?.place ?? -1) + 1 - list.rows.length;
    const fillsGaps = gaps <= this.#room;
    if (fillsGaps) this.#room -= gaps;

    const waiting: PageRow[] = [];
    let next = 0;
    for (const row of list.rows) {
      for (; fillsGaps && next < row.place; next++) waiting.push({ value: blankRowOf(item), row: undefined });
      next = row.place + 1;
      if (row.name === undefined) waiting.push({ value: blankAsPosted(item, row.posted), row });
      else if (remaining.has(row)) before.set(row, waiting.splice(0));
    }
    const last = keepsSpare
      ? waiting
      : waiting.slice(0, waiting.findLastIndex(({ row }) => row?.origin !== undefined) + 1);
    const end = present.findLastIndex(({ row }) => before.has(row)) + 1;
    const withBlanks = (rows: readonly PageRow[]): PageRow[] =>
      rows.flatMap((each) => [...(before.get(each.row) ?? []), each]);
    return [...withBlanks(present.slice(0, end)), ...last, ...present.slice(end)];
  }
}

/** A blank row, whose own lists have as many blank rows as the person had added to them. */
function blankAsPosted(field: PreparedField, posted: Posted | undefined): unknown {
  const { kind, item, members } = field;
  const { children, rowOrder } = posted ?? {};
  if (item && rowOrder) {
    const shown = rowOrder.filter((token) => !token.startsWith("-"));
    return shown.map((_, index) => blankAsPosted(item, children?.get(String(index))));
  }
  if (kind !== "object" || !children) return blankRowOf(field);
  return Object.fromEntries([...members].map(([key, member]) => [key, blankAsPosted(member, children.get(key))]));
}

/** Replaces the innermost row in `name` that `moves` knows. A row that moves to null is gone. */
function renamed(name: string, moves: ReadonlyMap<string, string | null>): string | undefined {
  for (let end = name.lastIndexOf("]"); end > 0; end = name.lastIndexOf("]", end - 1)) {
    const row = moves.get(name.slice(0, end + 1));
    if (row !== undefined) return row === null ? undefined : row + name.slice(end + 1);
  }
  return name;
}
