import { type RawBuilder, type SelectQueryBuilder, sql } from "kysely";
import type { Store } from "../store.js";
import { query } from "./query.js";

export interface SubmissionRow {
  readonly id: string;
  readonly wizard: string;
  readonly finishedAt: number;
  /** JSON. */
  readonly answers: string;
  /** JSON. This and the next four are null in a row that was written in format 1. */
  readonly review: string | null;
  readonly version: string | null;
  readonly locale: string | null;
  readonly user: string | null;
  readonly record: string | null;
  /** Empty until it is set, as `assignee` is. */
  readonly status: string;
  readonly assignee: string;
}

export type StoredAnswers = Pick<SubmissionRow, "id" | "finishedAt" | "answers">;

/** A place in the order of one wizard's submissions. */
export type SubmissionKey = Pick<SubmissionRow, "finishedAt" | "id">;

export interface RowFilter {
  readonly wizard?: string | undefined;
  readonly user?: string | undefined;
  readonly status?: string | undefined;
  readonly assignee?: string | undefined;
  readonly since?: number | undefined;
  readonly until?: number | undefined;
  /** Only those that come after this one. */
  readonly after?: SubmissionKey | undefined;
  readonly order: "asc" | "desc";
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the store's tables have no types
export type AnySelect = SelectQueryBuilder<any, any, any>;

const TABLE = "awning_submissions";
const COLUMNS = [
  ...["id", "wizard", "answers", "review", "version", "locale", "record", "status", "assignee"],
  ...["finished_at as finishedAt", "user_id as user"],
];

const insert = query(`insert into awning_submissions
  (id, wizard, finished_at, answers, review, version, locale, user_id, record) values (?, ?, ?, ?, ?, ?, ?, ?, ?)`);
const selectAny = query("select 1 from awning_submissions where wizard = ? limit 1");

export async function addSubmission(store: Store, row: Omit<SubmissionRow, "status" | "assignee">): Promise<unknown> {
  const { id, wizard, finishedAt, answers, review, version, locale, user, record } = row;
  return insert(store, id, wizard, finishedAt, answers, review, version, locale, user, record);
}

export async function hasSubmissions(store: Store, wizard: string): Promise<boolean> {
  return (await selectAny(store, wizard)).rows.length > 0;
}

export function findSubmissions({ db }: Store, ids: readonly string[]): Promise<SubmissionRow[]> {
  return db.selectFrom(TABLE).select(COLUMNS).where("id", "in", ids).execute() as Promise<SubmissionRow[]>;
}

/** Narrows a table that has `wizard`, `finished_at` and `id` to the filter's stretch of time, in its order. */
export function inOrder(select: AnySelect, { wizard, since, until, after, order }: RowFilter): AnySelect {
  if (wizard !== undefined) select = select.where("wizard", "=", wizard);
  if (since !== undefined) select = select.where("finished_at", ">=", since);
  if (until !== undefined) select = select.where("finished_at", "<", until);
  if (after) {
    const beyond = sql.raw(order === "asc" ? ">" : "<");
    select = select.where(sql<boolean>`(finished_at, id) ${beyond} (${after.finishedAt}, ${after.id})`);
  }
  return select.orderBy("finished_at", order).orderBy("id", order);
}

/** The conditions on a submission's own columns. */
export function conditionsOf({ user, status, assignee }: RowFilter): RawBuilder<boolean>[] {
  const given = Object.entries({ user_id: user, status, assignee }).filter(([, value]) => value !== undefined);
  return given.map(([column, value]) => sql<boolean>`${sql.ref(column)} = ${value}`);
}

export function selectSubmissions({ db }: Store, filter: RowFilter): AnySelect {
  return conditionsOf(filter).reduce(
    (select, condition) => select.where(condition),
    inOrder(db.selectFrom(TABLE), filter),
  );
}

export function listSubmissions(store: Store, filter: RowFilter, most: number): Promise<SubmissionRow[]> {
  return selectSubmissions(store, filter).select(COLUMNS).limit(most).execute() as Promise<SubmissionRow[]>;
}

/** Oldest first, read as the reader asks for them. */
export function submissionsOf(store: Store, wizard: string, since = 0): AsyncIterable<StoredAnswers> {
  const select = selectSubmissions(store, { wizard, since, order: "asc" });
  return select.select(["id", "finished_at as finishedAt", "answers"]).stream() as AsyncIterable<StoredAnswers>;
}

export async function countSubmissions(store: Store, filter: RowFilter): Promise<number> {
  const select = selectSubmissions(store, filter).clearOrderBy();
  return (await select.select(sql<number>`count(*)`.as("total")).executeTakeFirstOrThrow()).total;
}

type Handling = Partial<Pick<SubmissionRow, "status" | "assignee">>;

/** Writes nothing, and gives false, unless the row is still as `expected`. */
export async function updateSubmission(
  store: Store,
  id: string,
  changes: Handling,
  expected: Handling,
): Promise<boolean> {
  const update = conditionsOf({ ...expected, order: "asc" }).reduce(
    (each, condition) => each.where(condition),
    store.db
      .updateTable(TABLE)
      .set({ status: sql`status`, ...changes })
      .where("id", "=", id),
  );
  return (await update.executeTakeFirstOrThrow()).numUpdatedRows > 0;
}

export async function deleteSubmission({ db }: Store, id: string): Promise<void> {
  await db.deleteFrom(TABLE).where("id", "=", id).execute();
}

/** Comes before erasing or indexing one, so that no word of an erased submission stays behind. */
export const lockSubmission = (store: Store, id: string): Promise<void> => store.lock(`submission:${id}`);

/** The owner of a submission's files in the store. */
export const filesOfSubmission = (id: string): string => `submission:${id}`;

/** The key of the receipt that holds the answers which a submission's confirmation quotes. */
export const quotesOfSubmission = (id: string): string => `confirmation:${id}`;
