// The rows of jobs and of their schedules.
import { randomText } from "../support/random.js";
import { encodeValue } from "./encoding.js";
import type { Store } from "./store.js";

export interface JobRow {
  readonly id: string;
  readonly name: string;
  /** The submission with which it is erased. */
  readonly submission: string | null;
  /** For a scheduled job, the time that it was scheduled for. */
  readonly tick: number | null;
  /** How often it was started. */
  readonly attempts: number;
  readonly createdAt: number;
  /** While it runs, when its claim lapses. Null once it has been given up. */
  readonly dueAt: number | null;
  /** Names the attempt that is running. */
  readonly claim: string | null;
  readonly error: string | null;
}

export interface ClaimedJob extends JobRow {
  readonly data: string;
}

type NewJob = Partial<Omit<JobRow, "claim">> & { readonly name: string; readonly data: unknown };

const JOBS = "awning_jobs";
const COLUMNS = [
  ...["id", "name", "submission", "tick", "attempts", "claim", "error"],
  ...["created_at as createdAt", "due_at as dueAt"],
];

/** The name of the job that posts a webhook. */
export const WEBHOOK_JOB = "awning/webhook";

export interface WebhookData {
  readonly url: string;
  /** The environment variable that holds the signing secret. */
  readonly secretName: string;
  readonly body: string;
}

export async function insertJob({ db }: Store, job: NewJob): Promise<string> {
  const now = Date.now();
  const { id = `job_${randomText(12)}`, name, submission, tick, error, attempts = 0, createdAt = now, dueAt } = job;
  const times = { created_at: createdAt, due_at: dueAt === undefined ? now : dueAt };
  await db
    .insertInto(JOBS)
    .values({ id, name, submission, tick, error, attempts, ...times, data: encodeValue(job.data) })
    .execute();
  return id;
}

export function dueJobs(
  { db }: Store,
  names: string[],
  now: number,
  most: number,
): Promise<Pick<JobRow, "id" | "name">[]> {
  const due = db.selectFrom(JOBS).select(["id", "name"]).where("due_at", "<=", now).where("name", "in", names);
  return due.orderBy("due_at").limit(most).execute() as Promise<Pick<JobRow, "id" | "name">[]>;
}

/** Only one node's update finds the row still due. A dead node's claim lapses at `until`. */
export function claimJob({ db }: Store, id: string, now: number, until: number): Promise<ClaimedJob | undefined> {
  return db
    .updateTable(JOBS)
    .set((row) => ({ claim: randomText(9), due_at: until, attempts: row("attempts", "+", 1) }))
    .where("id", "=", id)
    .where("due_at", "<=", now)
    .returning([...COLUMNS, "data"])
    .executeTakeFirst() as Promise<ClaimedJob | undefined>;
}

/** Changes nothing once another node has taken the job over. */
export async function updateClaimedJob(
  { db }: Store,
  { id, claim }: JobRow,
  changes: { due_at: number | null; claim?: null; error?: string; attempts?: number },
): Promise<void> {
  await db.updateTable(JOBS).set(changes).where("id", "=", id).where("claim", "=", claim).execute();
}

export function listJobs({ db }: Store): Promise<JobRow[]> {
  return db.selectFrom(JOBS).select(COLUMNS).orderBy("created_at").orderBy("id").execute() as Promise<JobRow[]>;
}

/** Makes a job due, with all its attempts before it. False when it is running or gone. */
export async function restartJob({ db }: Store, id: string): Promise<boolean> {
  const now = Date.now();
  const { numUpdatedRows } = await db
    .updateTable(JOBS)
    .set({ due_at: now, attempts: 0, claim: null })
    .where("id", "=", id)
    .where((row) => row.or([row("claim", "is", null), row("due_at", "<=", now)]))
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0;
}

/** Makes every job due that is waiting for its time or for its next attempt. */
export async function bringJobsForward({ db }: Store): Promise<void> {
  const now = Date.now();
  await db.updateTable(JOBS).set({ due_at: now }).where("due_at", ">", now).where("claim", "is", null).execute();
}

export async function deleteJobs({ db }: Store, column: "id" | "submission", value: string): Promise<number> {
  return Number((await db.deleteFrom(JOBS).where(column, "=", value).executeTakeFirstOrThrow()).numDeletedRows);
}

/** A new schedule, or one that was changed, counts from now: the ticks before that were never meant. */
export async function startSchedule({ db }: Store, name: string, rule: string): Promise<void> {
  const columns = { rule, last_tick: Date.now() };
  await db
    .insertInto("awning_schedules")
    .values({ name, ...columns })
    .onConflict((conflict) => conflict.column("name").doUpdateSet(columns).where("awning_schedules.rule", "!=", rule))
    .execute();
}

export async function lastTickOf({ db }: Store, name: string): Promise<number> {
  const schedule = db.selectFrom("awning_schedules").select("last_tick").where("name", "=", name);
  return (await schedule.executeTakeFirstOrThrow()).last_tick;
}

/** Adds the job for a tick, unless another node has. */
export function addTick(store: Store, name: string, tick: number): Promise<void> {
  return store.transaction(async () => {
    const { numUpdatedRows } = await store.db
      .updateTable("awning_schedules")
      .set({ last_tick: tick })
      .where("name", "=", name)
      .where("last_tick", "<", tick)
      .executeTakeFirstOrThrow();
    if (numUpdatedRows) await insertJob(store, { name, tick, data: {} });
  });
}

/** How format 1 marks a message that was given up, and how long its nodes claim one. */
const OUTBOX_NEVER = Number.MAX_SAFE_INTEGER;
const OUTBOX_CLAIM = 60_000;

/**
 * Turns the messages in format 1's outbox into jobs. Nodes of the earlier release still write to it during a rolling
 * restart, so a migration could not do this once and for all. Those that such a node may be posting right now wait
 * for a later call, unless `all` is set.
 */
export async function adoptOutbox(store: Store, { all = false } = {}): Promise<void> {
  const { db } = store;
  const now = Date.now();
  const mayBeClaimed = (dueAt: number): boolean => dueAt > now && dueAt <= now + OUTBOX_CLAIM;
  for (const { id, due_at } of await db.selectFrom("awning_outbox").select(["id", "due_at"]).execute()) {
    if (!all && mayBeClaimed(due_at)) continue;
    await store.transaction(async () => {
      const found = db.deleteFrom("awning_outbox").where("id", "=", id);
      const row = await (all ? found : found.where("due_at", "=", due_at)).returningAll().executeTakeFirst();
      if (!row) return;
      const { timestamp, data } = JSON.parse(row.body) as { timestamp?: string; data?: { id?: string } };
      const isGivenUp = row.due_at === OUTBOX_NEVER;
      await insertJob(store, {
        id,
        name: WEBHOOK_JOB,
        data: { url: row.url, secretName: row.secret_name, body: row.body } satisfies WebhookData,
        submission: data?.id ?? null,
        attempts: row.attempts,
        createdAt: Date.parse(timestamp ?? "") || now,
        dueAt: isGivenUp ? null : row.due_at,
        error: isGivenUp ? "An earlier release gave it up." : null,
      });
    });
  }
}
