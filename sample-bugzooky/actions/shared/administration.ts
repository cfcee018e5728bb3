import { type Context, field, forward, type Resolution } from "awning";
import { keyOf } from "../../tracker/types.js";
import { alignRows, postedRowIds } from "./row-ids.js";

/** Draws the page as the action that was posted to, so that the view's `form` holds the posted rows. */
export function showErrors({ request }: Context<unknown>): Resolution | undefined {
  return request.wantsJson ? undefined : forward("administer", {}, { status: 422 });
}

interface Row {
  /** Null for a new record. */
  readonly id: number | null;
}

interface Named extends Row {
  readonly name: string;
}

export const isDeleted = ({ id }: Row, deleteIds: readonly number[]): boolean => id !== null && deleteIds.includes(id);

/** The places of the rows whose name an earlier row or another stored record has. Those being deleted do not count. */
export function rowsWithTakenNames(
  rows: readonly Named[],
  stored: readonly Named[],
  deleteIds: readonly number[],
): number[] {
  return rows.flatMap((row, at) => {
    const others = [...rows.slice(0, at), ...stored.filter(({ id }) => id !== row.id)];
    const isTaken = others.some((other) => !isDeleted(other, deleteIds) && keyOf(other.name) === keyOf(row.name));
    return isTaken && !isDeleted(row, deleteIds) ? [at] : [];
  });
}

/** A row's record as the page showed it. The page carries it encrypted, so it comes back as the JSON that it was. */
export const shownField = field.string({ encrypted: true });

/** What a list's rows start from: every record, or for a post the records that its rows name. */
export function startingRows<T extends { readonly id: number }>(
  context: Context<unknown>,
  list: string,
  records: readonly T[],
) {
  const stored = records.map((record) => ({ ...record, shown: JSON.stringify(record) }));
  return context.request.bodyKind === "none" ? stored : alignRows(postedRowIds(context, list), stored);
}

/** Gives what a row left as it was shown the stored value, so that an old page undoes nobody's change. */
export function keepOthersChanges(
  rows: readonly { id: number | null; shown: string | null }[],
  stored: readonly { id: number }[],
): void {
  for (const row of rows) {
    const shown = new Map(Object.entries(JSON.parse(row.shown ?? "{}") as object));
    const posted = new Map(Object.entries(row));
    const current = Object.entries(stored.find(({ id }) => id === row.id) ?? {});
    Object.assign(row, Object.fromEntries(current.filter(([name]) => posted.get(name) === shown.get(name))));
  }
}
