import type { Database, Tables } from "./tables.js";
import { type Bug, type BugDetails, keyOf, PRIORITIES, type Priority, type Status, STATUSES } from "./types.js";

/** Selects bugs with their components and owners, for `toBug`. */
export function selectBugs(db: Database) {
  return db
    .selectFrom("bugs")
    .innerJoin("components", "components.id", "bugs.componentId")
    .innerJoin("people", "people.id", "bugs.ownerId")
    .selectAll("bugs")
    .select(["components.name", "people.username", "people.firstName", "people.lastName"]);
}

type Selected = Awaited<ReturnType<ReturnType<typeof selectBugs>["executeTakeFirstOrThrow"]>>;

export function toBug(row: Selected): Bug {
  return {
    id: row.id,
    version: row.version,
    openedOn: new Date(row.openedOn),
    shortDescription: row.shortDescription,
    longDescription: row.longDescription,
    component: { id: row.componentId, name: row.name },
    owner: { id: row.ownerId, username: row.username, firstName: row.firstName, lastName: row.lastName },
    priority: PRIORITIES[row.priority] as Priority,
    status: STATUSES[row.status] as Status,
    dueDate: row.dueDate,
    percentComplete: row.percentComplete,
  };
}

export function toRow(bug: BugDetails): Omit<Tables["bugs"], "id" | "version" | "openedOn"> {
  return {
    shortDescription: bug.shortDescription,
    sortKey: keyOf(bug.shortDescription.slice(0, 60)),
    longDescription: bug.longDescription,
    componentId: bug.component.id,
    ownerId: bug.owner.id,
    priority: PRIORITIES.indexOf(bug.priority),
    status: STATUSES.indexOf(bug.status),
    dueDate: bug.dueDate,
    percentComplete: bug.percentComplete,
  };
}
