// The `_rows` input. A post is laid over the loaded rows by index, so once a page has added, removed or moved rows, it
// must say which loaded row each of its own stands for. Its value is like `lines=2.mark + _ -0.mark`: the loaded row 2,
// a new row, a new blank row, and no longer the loaded row 0.
import { hash } from "node:crypto";
import { inspect } from "node:util";
import type { PreparedField } from "./field.js";
import { isRecord } from "./starting-values.js";

export const ROW_ORDER = "_rows";

/** A list as `load` gave it. */
export interface LoadedList {
  readonly item: PreparedField;
  readonly rows: readonly unknown[];
  /** Makes a keyed digest, because a plain one would give an encrypted id away. */
  readonly sign: ((text: string) => string) | undefined;
}

export interface OrderedRow {
  /** The row's index in the loaded list. */
  readonly origin: number | undefined;
  readonly isBlank: boolean;
}

const [NEW, NEW_BLANK] = ["+", "_"];
const MARK_LENGTH = 8;
const LOADED = /^-?(\d+)\.([\w-]+)$/;

export function writeRowOrder(rows: readonly OrderedRow[], loaded: LoadedList): string {
  const marks = marksOf(loaded);
  const shown = new Set(rows.map(({ origin }) => origin));
  return [
    ...rows.map(({ origin, isBlank }) =>
      origin !== undefined ? `${origin}.${marks[origin]}` : isBlank ? NEW_BLANK : NEW,
    ),
    ...marks.flatMap((mark, index) => (shown.has(index) ? [] : `-${index}.${mark}`)),
  ].join(" ");
}

/**
 * The loaded row behind each row of the page, and the loaded rows that the page knew nothing of. The list may have been
 * stored or changed since, so rows are recognised by their marks, and those that are left are paired in order.
 */
export function readRowOrder(
  tokens: readonly string[],
  loaded: LoadedList,
  isFilled: (place: number) => boolean,
): { origins: (number | undefined)[]; unknown: number[] } {
  const marks = marksOf(loaded);
  const free = new Set(marks.keys());
  const claim = (index: number | undefined): number | undefined =>
    index !== undefined && free.delete(index) ? index : undefined;
  const read = (token: string): { token: string; index: number; mark: string | undefined; origin?: number } => {
    const [, index, mark] = LOADED.exec(token) ?? [];
    return { token, index: Number(index), mark };
  };
  const shown = tokens.filter((token) => !token.startsWith("-")).map(read);
  const removed = tokens.filter((token) => token.startsWith("-")).map(read);
  const known = [...shown, ...removed].filter(({ mark }) => mark !== undefined);

  for (const row of known) if (marks[row.index] === row.mark) row.origin = claim(row.index);
  for (const row of known) row.origin ??= claim(marks.findIndex((mark, index) => mark === row.mark && free.has(index)));
  // A list that still has its old length, which the page's has not, was changed by someone else and not from this page.
  const filled = shown.filter(({ token }) => token !== NEW_BLANK);
  const isUnstored = known.length === marks.length && filled.length !== marks.length;
  if (isUnstored) for (const row of known) row.origin ??= claim(row.index);
  const filledSince = shown.filter(({ token }, place) => token === NEW_BLANK && isFilled(place));
  for (const row of [...filled, ...filledSince]) row.origin ??= claim(free.values().next().value);
  return { origins: shown.map(({ origin }) => origin), unknown: [...free] };
}

/** A row is known by its `id`, or else by what it holds. */
function marksOf({ item, rows, sign = (text) => text }: LoadedList): string[] {
  const options = { depth: 8, maxArrayLength: null, maxStringLength: null };
  return rows.map((row) => {
    const identity = (isRecord(row) ? row.id : undefined) ?? declaredValues(item, row);
    return sign(hash("sha256", inspect(identity, options), "base64url")).slice(0, MARK_LENGTH);
  });
}

function declaredValues({ kind, item, members }: PreparedField, value: unknown): unknown {
  if (item && Array.isArray(value)) return value.map((each) => declaredValues(item, each));
  if (kind !== "object" || !isRecord(value)) return value;
  return [...members].map(([key, member]) => declaredValues(member, value[key] ?? null));
}
