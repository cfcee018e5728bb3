import type { Context } from "awning";
import { parseId } from "../../tracker/types.js";

/** The id that each posted row carries under its own name, as in `bugs[2]=17`. A new row has none. */
export function postedRowIds({ request, config }: Context<unknown>, list: string): (number | undefined)[] {
  const ids = Array.from({ length: config.limits.listLength }, (_, row) => parseId(request.param(`${list}[${row}]`)));
  return ids.slice(0, ids.findLastIndex((id) => id !== undefined) + 1);
}

/**
 * The stored records in the order of the posted rows, whatever was added or deleted since the page was drawn. A row
 * whose record has gone keeps its id.
 */
export function alignRows<T extends { readonly id: number }>(
  ids: readonly (number | undefined)[],
  stored: readonly T[],
): (T | { id?: number })[] {
  const byId = new Map<number | undefined, T>(stored.map((record) => [record.id, record]));
  return ids.map((id) => byId.get(id) ?? { id });
}
