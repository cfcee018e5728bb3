// One attempt at a job that this node has claimed, and what follows from its outcome.
import { decodeValue } from "../store/encoding.js";
import { type ClaimedJob, deleteJobs, updateClaimedJob } from "../store/jobs.js";
import type { Store } from "../store/store.js";
import { reasonOf } from "../support/errors.js";
import type { Job, JobContext, RetryAdvice } from "./job.js";

const SECOND = 1000;
const HOUR = 3600 * SECOND;
const DAY = 24 * HOUR;
/** How long a claim outlives a node that died. A living one renews it. */
export const CLAIM_LIFETIME = 10 * SECOND;
const LONGEST_PAUSE = 6 * HOUR;
const LONGEST_RETRY_AFTER = 7 * DAY;
const GIVE_UP_AFTER = 5 * DAY;
/** Half a day's worth, so that a job which waited while the application was down still gets a fair chance. */
const FEWEST_ATTEMPTS = 10;
const LONGEST_ERROR = 1000;

export interface JobSetup extends Pick<JobContext, "services" | "config" | "log"> {
  readonly store: Store;
}

export async function attempt(job: Job, row: ClaimedJob, setup: JobSetup, signal: AbortSignal): Promise<void> {
  const { store, log } = setup;
  const { id, name, attempts } = row;
  const most = job.attempts ?? (row.tick === null ? Infinity : 1);
  const details = { job: name, jobId: id, attempts };
  if (attempts > most) {
    const error = "Its node stopped while it ran.";
    await updateClaimedJob(store, row, { due_at: null, claim: null, error, attempts: attempts - 1 });
    return log.error({ ...details, reason: error }, "A job was given up. See awning jobs");
  }

  try {
    const tick = row.tick === null ? undefined : new Date(row.tick);
    const context = { ...setup, db: store.db, data: decodeValue(row.data), id, attempt: attempts, tick, signal };
    await whileClaimed(store, row, async () => job.run(context));
  } catch (err) {
    const { isFinal, retryAfter } = (err ?? {}) as RetryAdvice;
    const isOverdue = attempts >= FEWEST_ATTEMPTS && Date.now() - row.createdAt >= GIVE_UP_AFTER && !signal.aborted;
    const isGivenUp = isFinal === true || attempts >= most || (job.attempts === undefined && isOverdue);
    const pause = Math.max(pauseAfter(attempts), Math.min(Number(retryAfter), LONGEST_RETRY_AFTER) || 0);
    const error = reasonOf(err).slice(0, LONGEST_ERROR);
    await updateClaimedJob(store, row, {
      due_at: isGivenUp ? null : Math.ceil(Date.now() + pause),
      claim: null,
      error,
    });
    if (isGivenUp) log.error({ ...details, reason: error, err }, "A job was given up. See awning jobs");
    else log.warn({ ...details, reason: error, err }, "A job failed, and will be tried again");
    return;
  }
  await deleteJobs(store, "id", id);
}

async function whileClaimed(store: Store, row: ClaimedJob, work: () => Promise<unknown>): Promise<void> {
  let renewal: Promise<unknown> | undefined;
  const timer = setInterval(() => {
    // A renewal that fails is made up for by the next.
    renewal ??= updateClaimedJob(store, row, { due_at: Date.now() + CLAIM_LIFETIME })
      .catch(() => undefined)
      .finally(() => (renewal = undefined));
  }, CLAIM_LIFETIME / 5).unref();
  try {
    await work();
  } finally {
    clearInterval(timer);
    await renewal;
  }
}

/** About 1 s, 4 s, 16 s and so on, spread so that a server that comes back is not met by all of them at once. */
function pauseAfter(attempts: number): number {
  return Math.min(SECOND * 4 ** (attempts - 1), LONGEST_PAUSE) * (0.8 + Math.random() * 0.4);
}
