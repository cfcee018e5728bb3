import { type Dialect, type RawBuilder, service, type ServiceSetup, sql } from "awning";
import type { Database } from "../../tracker/tables.js";
import type { Bug } from "../../tracker/types.js";
import { wordsOf } from "../../tracker/words.js";

/** `summary` is the id and the short description. `everything` adds the long description and the comments. */
export type Part = "summary" | "everything";

interface Syntax {
  document(words: string): RawBuilder<string>;
  match(part: Part, words: readonly string[]): RawBuilder<boolean>;
}

// PostgreSQL holds 1 MB of words for a bug.
const MOST_WORDS = 5000;
const MOST_SOUGHT = 20;

/** "crash" finds "crashes", but "a" and "42" find only themselves. */
const isPrefix = (word: string): boolean => word.length >= 3 && !/^\d+$/.test(word);

// Words hold only letters and digits, so none can be read as an operator.
const SYNTAX: Record<Dialect, Syntax> = {
  sqlite: {
    document: (words) => sql`${words}`,
    match(part, words) {
      const terms = words.map((word) => `${part}:"${word}"${isPrefix(word) ? "*" : ""}`);
      return sql`bug_words match ${terms.join(" AND ")}`;
    },
  },
  postgres: {
    document: (words) => sql`strip(${words}::tsvector)`,
    match(part, words) {
      const terms = words.map((word) => `'${word}'${isPrefix(word) ? ":*" : ""}`);
      return sql`${sql.ref(part)} @@ ${terms.join(" & ")}::tsquery`;
    },
  },
};

function createFullText(setup: ServiceSetup) {
  const db: Database = setup.db;
  const { document, match } = SYNTAX[setup.store.dialect];
  const documentOf = (...texts: string[]) => document(wordsOf(texts.join(" ")).slice(0, MOST_WORDS).join(" "));
  const idsWhere = (condition: RawBuilder<boolean>) => db.selectFrom("bug_words").select("rowid").where(condition);

  return {
    /** A query for the ids of the bugs that meet a `match`, from the index alone. */
    idsWhere,

    /** A condition on `bug_words`: the part has every word of `text`. A text with no word matches nothing. */
    match(part: Part, text: string): RawBuilder<boolean> {
      const words = wordsOf(text).slice(0, MOST_SOUGHT);
      return words.length ? match(part, words) : sql`false`;
    },

    async index(bug: Bug, comments: readonly string[]): Promise<void> {
      const title = `${bug.id} ${bug.shortDescription}`;
      const words = { summary: documentOf(title), everything: documentOf(title, bug.longDescription, ...comments) };
      await db
        .deleteFrom("bug_words")
        .where("rowid", "=", sql<number>`cast(${bug.id} as integer)`)
        .execute();
      await db
        .insertInto("bug_words")
        .values({ rowid: bug.id, ...words })
        .execute();
    },

    /** The ids of bugs that share words with `text`, best first. A rare word counts for more than a common one. */
    async similarTo(text: string, count: number): Promise<number[]> {
      const scores = new Map<number, number>();
      for (const word of wordsOf(text)
        .filter((each) => each.length > 3)
        .slice(0, 12)) {
        const having = idsWhere(match("summary", [word]));
        const rows = await having.orderBy("rowid", "desc").limit(200).execute();
        for (const { rowid } of rows) scores.set(rowid, (scores.get(rowid) ?? 0) + 1 / Math.log2(1 + rows.length));
      }
      return [...scores]
        .sort(([, first], [, second]) => second - first)
        .slice(0, count)
        .map(([id]) => id);
    },
  };
}

export default service({ name: "fullText", create: createFullText });

declare module "awning" {
  interface Services {
    fullText: ReturnType<typeof createFullText>;
  }
}
