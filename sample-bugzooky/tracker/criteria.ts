import { type RawBuilder, sql } from "awning";
import {
  type Component,
  OPEN_STATUSES,
  type Person,
  PRIORITIES,
  type Priority,
  type Status,
  STATUSES,
} from "./types.js";

/** The column behind each way of sorting. Every one leads an index. */
export const SORT_COLUMNS = {
  id: "bugs.id",
  openedOn: "bugs.openedOn",
  shortDescription: "bugs.sortKey",
  component: "bugs.componentKey",
  priority: "bugs.priority",
  status: "bugs.status",
  owner: "bugs.ownerKey",
} as const;

type Sort = keyof typeof SORT_COLUMNS;
export const SORTS = Object.keys(SORT_COLUMNS) as Sort[];

/** Which bugs to list, and in what order. Null leaves a choice open. */
export interface Criteria {
  readonly q: string | null;
  readonly status: Status | "Open" | null;
  readonly priority: Priority | null;
  readonly component: Component | null;
  readonly owner: Person | null;
  readonly sort: Sort | null;
  readonly direction: "asc" | "desc" | null;
}

/** The filters as one condition. With `indexed: false` it keeps SQLite from choosing their indexes. */
export function filtersOf(
  { status, priority, component, owner }: Criteria,
  { indexed = true } = {},
): RawBuilder<boolean> {
  const statuses = status === "Open" ? OPEN_STATUSES : status && [status];
  const wanted = Object.entries({
    "bugs.status": statuses?.map((each) => STATUSES.indexOf(each)),
    "bugs.priority": priority && [PRIORITIES.indexOf(priority)],
    "bugs.componentId": component && [component.id],
    "bugs.ownerId": owner && [owner.id],
  });
  const conditions = wanted.flatMap(([column, values]) =>
    values ? [sql`${sql.raw(indexed ? "" : "+")}${sql.ref(column)} in (${sql.join(values)})`] : [],
  );
  return conditions.length ? sql`${sql.join(conditions, sql` and `)}` : sql`true`;
}
