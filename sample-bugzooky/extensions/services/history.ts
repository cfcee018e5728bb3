import { service, type ServiceSetup } from "awning";
import type { Database, Tables } from "../../tracker/tables.js";
import { type Bug, type Change, fullName, type Person } from "../../tracker/types.js";

interface Happening {
  readonly kind: Tables["history"]["kind"];
  readonly changes?: readonly Change[];
  /** A comment, or the name of an attachment. */
  readonly text?: string | null;
}

interface Entry extends Required<Happening> {
  readonly bugId: number;
  readonly author: string;
  readonly at: Date;
}

function toEntry({ bugId, kind, author, at, changes, text }: Omit<Tables["history"], "id">): Entry {
  return { bugId, kind, author, at: new Date(at), changes: JSON.parse(changes ?? "[]") as Change[], text };
}

function createHistory(setup: ServiceSetup) {
  const db: Database = setup.db;
  const entriesOf = (bug: Bug) => db.selectFrom("history").selectAll().where("bugId", "=", bug.id).orderBy("id");

  return {
    async record(bug: Bug, author: Person, { kind, changes, text }: Happening): Promise<void> {
      const at = new Date().toISOString();
      const about = { bugId: bug.id, version: bug.version, author: fullName(author), at };
      await db
        .insertInto("history")
        .values({ ...about, kind, text, changes: JSON.stringify(changes) })
        .execute();
    },

    async of(bug: Bug): Promise<Entry[]> {
      return (await entriesOf(bug).execute()).map(toEntry);
    },

    async editsSince(bug: Bug, version: number): Promise<Entry[]> {
      const rows = await entriesOf(bug).where("kind", "=", "changed").where("version", ">", version).execute();
      return rows.map(toEntry);
    },

    async commentsOn(bug: Bug): Promise<string[]> {
      const rows = await entriesOf(bug).where("kind", "=", "commented").execute();
      return rows.map(({ text }) => text ?? "");
    },

    async latest(count: number): Promise<(Entry & { shortDescription: string })[]> {
      const rows = await db
        .selectFrom("history")
        .innerJoin("bugs", "bugs.id", "history.bugId")
        .selectAll("history")
        .select("shortDescription")
        .orderBy("history.id", "desc")
        .limit(count)
        .execute();
      return rows.map((row) => ({ ...toEntry(row), shortDescription: row.shortDescription }));
    },
  };
}

export default service({ name: "history", create: createHistory });

declare module "awning" {
  interface Services {
    history: ReturnType<typeof createHistory>;
  }
}
