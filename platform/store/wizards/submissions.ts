import type { Store } from "../store.js";
import { query } from "./query.js";

export interface SubmissionRow {
  readonly id: string;
  readonly finishedAt: number;
  /** JSON. */
  readonly answers: string;
}

const insert = query("insert into awning_submissions (id, wizard, finished_at, answers) values (?, ?, ?, ?)");
const selectAny = query("select 1 from awning_submissions where wizard = ? limit 1");

export async function addSubmission(store: Store, wizard: string, row: SubmissionRow): Promise<unknown> {
  return insert(store, row.id, wizard, row.finishedAt, row.answers);
}

export async function hasSubmissions(store: Store, wizard: string): Promise<boolean> {
  return (await selectAny(store, wizard)).rows.length > 0;
}

/** Oldest first, read as the reader asks for them. */
export function submissionsOf(store: Store, wizard: string, since = 0): AsyncIterable<SubmissionRow> {
  return store.db
    .selectFrom("awning_submissions")
    .select(["id", "finished_at as finishedAt", "answers"])
    .where("wizard", "=", wizard)
    .where("finished_at", ">=", since)
    .orderBy("finished_at")
    .orderBy("id")
    .stream();
}

/** The owner of a submission's files in the store. */
export const filesOfSubmission = (id: string): string => `submission:${id}`;
