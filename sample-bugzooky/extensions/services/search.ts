import { service, type ServiceSetup, sql } from "awning";
import { selectBugs, toBug } from "../../tracker/bug-rows.js";
import { type Criteria, filtersOf, SORT_COLUMNS } from "../../tracker/criteria.js";
import type { Database } from "../../tracker/tables.js";
import type { Bug } from "../../tracker/types.js";
import type { Part } from "./full-text.js";

const PAGE_SIZE = 50;
// Counting every match would make a page cost more with every bug, so the count stops this far past the page.
const COUNT_AHEAD = 500;

interface Results {
  readonly bugs: readonly Bug[];
  readonly page: number;
  readonly hasNext: boolean;
  /** When `totalIsExact` is false, there are more than this. */
  readonly total: number;
  readonly totalIsExact: boolean;
}

interface Search {
  page(criteria: Criteria, page: number): Promise<Results>;
  /** Every match in the order of ids, read a few at a time. */
  all(criteria: Criteria): AsyncIterable<Bug>;
}

function createSearch(setup: ServiceSetup): Search {
  const db: Database = setup.db;
  const { bugs, fullText } = setup.services;
  // PostgreSQL chooses its indexes well from its statistics. SQLite has none, and needs to be steered.
  const isSteered = setup.store.dialect === "sqlite";

  /** The ids of the matches, found through the index of their words or else of a filter. */
  function matching(criteria: Criteria, part: Part = "everything") {
    const query = db.selectFrom("bugs").select("bugs.id");
    if (criteria.q === null) return query.where(filtersOf(criteria));
    return query
      .innerJoin("bug_words", "bug_words.rowid", "bugs.id")
      .where(fullText.match(part, criteria.q))
      .where(filtersOf(criteria, { indexed: !isSteered })) as typeof query;
  }

  /** The same ids, asked for in a way that leaves SQLite to walk the index of the sort. */
  function sifting(criteria: Criteria) {
    const query = db
      .selectFrom("bugs")
      .select("bugs.id")
      .where(filtersOf(criteria, { indexed: false }));
    if (criteria.q === null) return query;
    const having = db.selectFrom("bug_words").select("rowid").where(fullText.match("everything", criteria.q));
    return query.where(sql`+bugs.id`, "in", having);
  }

  async function countUpTo(criteria: Criteria, limit: number): Promise<number> {
    const counting = db.selectFrom(matching(criteria).limit(limit).as("found"));
    return (await counting.select(db.fn.countAll<number>().as("count")).executeTakeFirstOrThrow()).count;
  }

  /** Bugs with the words in their summary, then the rest, each newest first. No query reads past the page. */
  async function ranked(criteria: Criteria, offset: number): Promise<number[]> {
    const end = offset + PAGE_SIZE;
    const ids = new Set<number>();
    for (const part of ["summary", "everything"] as const) {
      if (ids.size >= end) break;
      const newest = matching(criteria, part).orderBy(db.dynamic.ref("bug_words.rowid"), "desc");
      for (const { id } of await newest.limit(end).execute()) ids.add(id);
    }
    return [...ids].slice(offset, end);
  }

  /** A few matches are best found by their filter and then sorted. Many are best met along the sort's own index. */
  async function sorted(criteria: Criteria, offset: number, areFew: boolean): Promise<number[]> {
    const [sort, direction] = [criteria.sort ?? "id", criteria.direction ?? "asc"];
    const rows = await (isSteered && !areFew ? sifting(criteria) : matching(criteria))
      .orderBy(SORT_COLUMNS[sort], direction)
      .$if(sort !== "id", (query) => query.orderBy("bugs.id", direction))
      .limit(PAGE_SIZE)
      .offset(offset)
      .execute();
    return rows.map(({ id }) => id);
  }

  return {
    async page(criteria, page) {
      const offset = (page - 1) * PAGE_SIZE;
      const most = offset + COUNT_AHEAD;
      const count = await countUpTo(criteria, most + 1);
      const totalIsExact = count <= most;
      const isRanked = criteria.sort === null && criteria.q !== null;
      const ids = await (isRanked ? ranked(criteria, offset) : sorted(criteria, offset, totalIsExact));
      const hasNext = count > offset + PAGE_SIZE;
      return { bugs: await bugs.findAll(ids), page, hasNext, total: Math.min(count, most), totalIsExact };
    },

    async *all(criteria) {
      const query = selectBugs(db).where("bugs.id", "in", matching(criteria)).orderBy("bugs.id");
      for await (const row of query.stream()) yield toBug(row);
    },
  };
}

export default service({ name: "search", create: createSearch });

declare module "awning" {
  interface Services {
    search: Search;
  }
}
