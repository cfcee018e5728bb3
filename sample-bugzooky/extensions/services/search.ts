import { service, type ServiceSetup, sql } from "awning";
import { selectBugs, toBug } from "../../tracker/bug-rows.js";
import { type Criteria, filtersOf, SORT_COLUMNS } from "../../tracker/criteria.js";
import type { Database } from "../../tracker/tables.js";
import type { Bug } from "../../tracker/types.js";
import type { Part } from "./full-text.js";

const PAGE_SIZE = 50;
// Counting every match would make a page cost more with every bug, so the count stops this far past the page.
const COUNT_AHEAD = 500;
// In SQLite's index of words, looking up one bug costs as much as listing this many matches.
const LOOKUP_COST = 100;
// Matches are not spread evenly, so look at this many times the bugs that should fill the page.
const MARGIN = 1.5;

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

  type Ids = ReturnType<typeof matching>;

  const having = (q: string) => fullText.idsWhere(fullText.match("everything", q));

  /** The same ids, asked for in a way that leaves SQLite to walk the index of the sort. */
  function sifting(criteria: Criteria): Ids {
    const query = db
      .selectFrom("bugs")
      .select("bugs.id")
      .where(filtersOf(criteria, { indexed: false }));
    return criteria.q === null ? query : query.where(sql`+bugs.id`, "in", having(criteria.q));
  }

  function inOrder(query: Ids, criteria: Criteria): Ids {
    const [sort, direction] = [criteria.sort ?? "id", criteria.direction ?? "asc"];
    const ordered = query.orderBy(SORT_COLUMNS[sort], direction);
    return sort === "id" ? ordered : ordered.orderBy("bugs.id", direction);
  }

  async function pageOf(query: Ids, criteria: Criteria, offset: number): Promise<number[]> {
    const rows = await inOrder(query, criteria).limit(PAGE_SIZE).offset(offset).execute();
    return rows.map(({ id }) => id);
  }

  /** `share` estimates the part of all bugs that match, from how far the count had to go. */
  async function countUpTo(criteria: Criteria, limit: number): Promise<{ count: number; share: number }> {
    const { count, last } = await db
      .selectFrom(matching(criteria).limit(limit).as("found"))
      .select(({ fn }) => [fn.countAll<number>().as("count"), fn.max("id").as("last")])
      .executeTakeFirstOrThrow();
    return { count, share: count / (last + 1) };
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

  /**
   * Sifting lists every bug that has the words. When a great many do, it is cheaper to look up the first few of the sort.
   * Gives less than a page where that is not so, or where those few hold too few matches.
   */
  async function amongFirst(criteria: Criteria, offset: number, share: number): Promise<number[]> {
    if (criteria.q === null) return [];
    const reach = Math.ceil((MARGIN * (offset + PAGE_SIZE)) / share);
    const { size } = await db.selectFrom("bugs").select(db.fn.max("id").as("size")).executeTakeFirstOrThrow();
    if (reach * LOOKUP_COST > share * size) return [];
    const first = inOrder(sifting({ ...criteria, q: null }), criteria).limit(reach);
    const found = having(criteria.q).where("rowid", "in", first);
    return pageOf(db.selectFrom("bugs").select("bugs.id").where("bugs.id", "in", found), criteria, offset);
  }

  /** Many matches are best met along the sort's own index. */
  async function sortedMany(criteria: Criteria, offset: number, share: number): Promise<number[]> {
    const ids = await amongFirst(criteria, offset, share);
    return ids.length === PAGE_SIZE ? ids : pageOf(sifting(criteria), criteria, offset);
  }

  return {
    async page(criteria, page) {
      const offset = (page - 1) * PAGE_SIZE;
      const most = offset + COUNT_AHEAD;
      const { count, share } = await countUpTo(criteria, most + 1);
      const totalIsExact = count <= most;
      let ids: number[];
      if (criteria.sort === null && criteria.q !== null) ids = await ranked(criteria, offset);
      else if (isSteered && !totalIsExact) ids = await sortedMany(criteria, offset, share);
      else ids = await pageOf(matching(criteria), criteria, offset);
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
