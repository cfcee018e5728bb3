// The index of the words in submissions. Each word's rows are in the order of time, so a search reads about a page of
// them however many match. The databases' own full-text indexes would find every match and then sort.
import { sql } from "kysely";
import type { Store } from "../store.js";
import {
  type AnySelect,
  conditionsOf,
  inOrder,
  type RowFilter,
  selectSubmissions,
  type SubmissionKey,
} from "./submissions.js";

const WORDS = "awning_submission_words";
const KEY = ["id", "finished_at as finishedAt"];
/** Sorts after every character of a word. */
const LAST = "\u{10FFFF}";
/** A term that starts more words than this is looked up as a range, and not word by word. */
const MOST_WORDS = 6;
/** A range with more rows than this matches so often that reading submissions in order soon fills a page. */
const MOST_IN_RANGE = 1000;
const ROWS_PER_INSERT = 2000;

type Search = RowFilter & { readonly wizard: string };

export async function unindexedIds({ db }: Store, wizard: string, most: number): Promise<string[]> {
  const unindexed = db.selectFrom("awning_submissions").select("id").where("words", "is", null);
  return (await unindexed.where("wizard", "=", wizard).orderBy("id").limit(most).execute()).map(({ id }) => id);
}

/** Call it in a transaction. The submission keeps its words too: to be checked for other terms, and to be erased. */
export async function addWords(
  { db }: Store,
  wizard: string,
  key: SubmissionKey,
  words: readonly string[],
): Promise<void> {
  const { numUpdatedRows } = await db
    .updateTable("awning_submissions")
    .set({ words: words.map((word) => ` ${word}`).join("") })
    .where("id", "=", key.id)
    .where("words", "is", null)
    .executeTakeFirstOrThrow();
  if (!numUpdatedRows) return;
  for (const some of batchesOf(words)) {
    const rows = some.map((word) => ({ wizard, word, finished_at: key.finishedAt, id: key.id }));
    await db.insertInto(WORDS).values(rows).execute();
  }
}

export async function deleteWords({ db }: Store, id: string): Promise<void> {
  const select = db.selectFrom("awning_submissions").select(["wizard", "finished_at", "words"]);
  const { words, ...key } = (await select.where("id", "=", id).executeTakeFirst()) ?? {};
  const rows = db.deleteFrom(WORDS).where((row) => row.and({ ...key, id }));
  for (const some of batchesOf(words?.split(" ").slice(1) ?? [])) await rows.where("word", "in", some).execute();
}

function* batchesOf(words: readonly string[]): Generator<string[]> {
  for (let from = 0; from < words.length; from += ROWS_PER_INSERT) yield words.slice(from, from + ROWS_PER_INSERT);
}

/** The first submissions in which each term starts a word. A term has only letters, marks and digits. */
export async function searchSubmissions(
  store: Store,
  search: Search,
  terms: readonly string[],
  most: number,
): Promise<SubmissionKey[]> {
  const conditions = [...conditionsOf(search), ...terms.map((term) => sql<boolean>`words like ${`% ${term}%`}`)];
  const allHold = sql.join(conditions, sql` and `);
  // A scalar subquery is run row by row, so that neither planner can turn the search into a scan.
  const matches = sql<boolean>`(select 1 from awning_submissions s where s.id = w.id and ${allHold}) = 1`;
  const firstOf = (rows: AnySelect): Promise<SubmissionKey[]> =>
    inOrder(rows, search).select(KEY).where(matches).limit(most).execute() as Promise<SubmissionKey[]>;

  const lead = await rarestTerm(store, search, terms, most);
  if (!lead) {
    const all = selectSubmissions(store, search).where(sql<boolean>`(case when ${allHold} then 1 end) = 1`);
    return all.select(KEY).limit(most).execute() as Promise<SubmissionKey[]>;
  }
  if (typeof lead === "string") {
    const found = rowsInRange(store, search, lead).select(["wizard", "finished_at", "id"]).distinct();
    // The limit keeps the planner from applying `matches` before the rows are sorted.
    return firstOf(store.db.selectFrom(inOrder(found, search).limit(MOST_IN_RANGE).as("w")));
  }
  const found = new Map<string, SubmissionKey>();
  for (const word of lead) for (const key of await firstOf(rowsOfWord(store, word))) found.set(key.id, key);
  if (lead.length < 2) return [...found.values()];
  // The database sorts, since only it knows its order of ids.
  const merged = store.db.selectFrom("awning_submissions").where("id", "in", [...found.keys()]);
  const { order } = search;
  return inOrder(merged, { order }).select(KEY).limit(most).execute() as Promise<SubmissionKey[]>;
}

const rowsOfWord = ({ db }: Store, word: string): AnySelect => db.selectFrom(`${WORDS} as w`).where("word", "=", word);

function rowsInRange({ db }: Store, { wizard }: Search, term: string, from = term): AnySelect {
  return db
    .selectFrom(WORDS)
    .where("wizard", "=", wizard)
    .where("word", ">=", from)
    .where("word", "<", term + LAST);
}

/** The words of the term that matches least often, or that term itself as a range. Undefined if all are too common. */
async function rarestTerm(
  store: Store,
  search: Search,
  terms: readonly string[],
  page: number,
): Promise<string[] | string | undefined> {
  let rarest: { words: string[]; density: number } | undefined;
  for (const term of terms) {
    const words = await wordsStartingWith(store, search, term);
    if (words.length > MOST_WORDS) {
      const last = rowsInRange(store, search, term).select("id").orderBy("word").offset(MOST_IN_RANGE);
      if (!(await last.limit(1).executeTakeFirst())) return term;
      continue;
    }
    if (terms.length === 1) return words;
    // The less far a page of a word's rows reaches in time, the more common the word is.
    let density = -Infinity;
    for (const word of words) {
      const end = inOrder(rowsOfWord(store, word), search).select("finished_at").offset(page).limit(1);
      const row = await end.executeTakeFirst();
      if (row) density = Math.max(density, row.finished_at * (search.order === "asc" ? -1 : 1));
    }
    if (density === -Infinity) return words;
    if (!rarest || density < rarest.density) rarest = { words, density };
  }
  return rarest?.words;
}

/** Up to one more than `MOST_WORDS`, each found by one step in the index. */
async function wordsStartingWith(store: Store, search: Search, term: string): Promise<string[]> {
  const words: string[] = [];
  for (let from = term; words.length <= MOST_WORDS;) {
    const next = await rowsInRange(store, search, term, from)
      .select("word")
      .orderBy("word")
      .limit(1)
      .executeTakeFirst();
    if (!next) break;
    words.push(next.word);
    from = `${next.word} `;
  }
  return words;
}
