import { service, type ServiceSetup } from "awning";
import { selectBugs, toBug, toRow } from "../../tracker/bug-rows.js";
import { changesBetween } from "../../tracker/changes.js";
import type { Database } from "../../tracker/tables.js";
import type { Bug, BugDetails, Person } from "../../tracker/types.js";

type NewBug = Pick<BugDetails, "shortDescription" | "longDescription" | "component" | "owner"> & Partial<BugDetails>;

const DEFAULTS = { priority: "Medium", status: "New", dueDate: null, percentComplete: null } as const;

interface Bugs {
  find(id: number): Promise<Bug | undefined>;
  /** In the order of `ids`, leaving out those that do not exist. */
  findAll(ids: readonly number[]): Promise<Bug[]>;
  /** As `findAll`, and makes other edits of these bugs wait until this transaction ends. */
  lock(ids: readonly number[]): Promise<Bug[]>;
  open(details: NewBug, author: Person, given?: { id?: number; openedOn?: Date }): Promise<Bug>;
  /** `bug` comes from `lock`. An edit that changes nothing leaves no trace. */
  update(bug: Bug, edit: Partial<BugDetails>, author: Person): Promise<Bug>;
  comment(bug: Bug, text: string, author: Person): Promise<void>;
  countUsing(column: "ownerId" | "componentId", id: number): Promise<number>;
}

function createBugs(setup: ServiceSetup): Bugs {
  const db: Database = setup.db;
  const { history, fullText } = setup.services;

  async function findAll(ids: readonly number[]): Promise<Bug[]> {
    if (ids.length === 0) return [];
    const rows = await selectBugs(db).where("bugs.id", "in", ids).execute();
    const byId = new Map(rows.map((row) => [row.id, toBug(row)]));
    return ids.flatMap((id) => byId.get(id) ?? []);
  }

  async function lock(ids: readonly number[]): Promise<Bug[]> {
    // Taken in one order by everyone, the locks cannot deadlock.
    for (const id of ids.toSorted((a, b) => a - b)) await setup.store.lock(`bug:${id}`);
    return findAll(ids);
  }

  return {
    findAll,
    lock,
    find: async (id) => (await findAll([id]))[0],

    async open(given, author, { id, openedOn = new Date() } = {}) {
      const details = { ...DEFAULTS, ...given };
      const row = { ...toRow(db, details), id, version: 1, openedOn: openedOn.toISOString() };
      const inserted = await db.insertInto("bugs").values(row).returning("id").executeTakeFirstOrThrow();
      const bug = { ...details, id: inserted.id, version: 1, openedOn };
      await history.record(bug, author, { kind: "opened" });
      await fullText.index(bug, []);
      return bug;
    },

    async update(before, edit, author) {
      const bug = { ...before, ...edit, id: before.id, version: before.version + 1 };
      const changes = changesBetween(before, bug);
      if (changes.length === 0) return before;
      await db
        .updateTable("bugs")
        .set({ ...toRow(db, bug), version: bug.version })
        .where("id", "=", bug.id)
        .execute();
      await history.record(bug, author, { kind: "changed", changes });
      await fullText.index(bug, await history.commentsOn(bug));
      return bug;
    },

    comment: ({ id }, text, author) =>
      setup.store.transaction(async () => {
        for (const bug of await lock([id])) {
          await history.record(bug, author, { kind: "commented", text });
          await fullText.index(bug, await history.commentsOn(bug));
        }
      }),

    async countUsing(column, id) {
      const using = db.selectFrom("bugs").where(column, "=", id);
      const { count } = await using.select(db.fn.countAll<number>().as("count")).executeTakeFirstOrThrow();
      return count;
    },
  };
}

export default service({ name: "bugs", create: createBugs });

declare module "awning" {
  interface Services {
    bugs: Bugs;
  }
}
