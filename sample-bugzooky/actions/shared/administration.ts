import { type Context, forward, type Resolution } from "awning";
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
