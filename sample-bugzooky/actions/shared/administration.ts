import { type Context, field, forward, type Resolution } from "awning";
import { keyOf } from "../../tracker/types.js";

/** Draws the page as the action that was posted to, so that the view's `form` holds the posted rows. */
export function showErrors({ request }: Context<unknown>): Resolution | undefined {
  return request.wantsJson ? undefined : forward("administer", {}, { status: 422 });
}

interface Named {
  readonly id: number | null;
  readonly name: string;
}

/** Whether another stored record, or an earlier row, has this row's name. */
export function isNameTaken({ id, name }: Named, earlierRows: readonly Named[], stored: readonly Named[]): boolean {
  const others = [...earlierRows, ...stored.filter((record) => record.id !== id)];
  return others.some((other) => keyOf(other.name) === keyOf(name));
}

/** A row's record as the page showed it. The page carries it encrypted, so it comes back as the JSON that it was. */
export const shownField = field.string({ encrypted: true });

export const withShown = <T extends object>(record: T): T & { shown: string } => ({
  ...record,
  shown: JSON.stringify(record),
});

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
