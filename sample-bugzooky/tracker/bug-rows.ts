import type { Database } from "./tables.js";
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

/** The keys of the names are read by the statement itself, in case one has just been changed. */
export function toRow(db: Database, bug: BugDetails) {
  return {
    shortDescription: bug.shortDescription,
    sortKey: keyOf(bug.shortDescription.slice(0, 60)),
    longDescription: bug.longDescription,
    componentId: bug.component.id,
    componentKey: db.selectFrom("components").select("nameKey").where("id", "=", bug.component.id),
    ownerId: bug.owner.id,
    ownerKey: db.selectFrom("people").select("usernameKey").where("id", "=", bug.owner.id),
    priority: PRIORITIES.indexOf(bug.priority),
    status: STATUSES.indexOf(bug.status),
    dueDate: bug.dueDate,
    percentComplete: bug.percentComplete,
  };
}
