import { setMaxListeners } from "node:events";
import { adoptOutbox, bringJobsForward, claimJob, dueJobs, insertJob } from "../store/jobs.js";
import { AwningError } from "../support/errors.js";
import { didYouMean } from "../support/suggestion.js";
import { attempt, CLAIM_LIFETIME, type JobSetup } from "./attempt.js";
import type { Job, JobOptions } from "./job.js";
import { type Schedule, Ticker } from "./schedule.js";

/** For each name, so that a mail server that hangs holds up no other kind of job. */
const AT_ONCE = 8;
const PAUSE = 1000;
/** A job that was just added shows only after its commit, so the node looks often for a moment. */
const SHORT_PAUSE = 25;
const HURRY = 300;
const OUTBOX_PAUSE = 5000;
/** How long a node that is stopping waits for its jobs. */
const GRACE = 10_000;

/** Adds jobs, and runs those that are due. */
export class JobRunner {
  readonly #jobs: ReadonlyMap<string, Job>;
  readonly #setup: JobSetup;
  readonly #ticker: Ticker;
  readonly #stopping = new AbortController();
  readonly #running = new Map<string, { readonly name: string; readonly ended: Promise<void> }>();
  #polling: Promise<unknown> = Promise.resolve();
  #loop: Promise<void> | undefined;
  #wake: (() => void) | undefined;
  #hurryUntil = 0;
  #outboxDueAt = 0;

  constructor(jobs: readonly Job[], schedules: readonly Schedule[], setup: JobSetup) {
    this.#jobs = new Map(jobs.map((job) => [job.name, job]));
    this.#setup = setup;
    this.#ticker = new Ticker(setup.store, schedules);
    setMaxListeners(0, this.#stopping.signal);
  }

  async add(name: string, data: unknown = {}, { at, submission }: JobOptions = {}, id?: string): Promise<string> {
    if (!this.#jobs.has(name)) {
      const fix = didYouMean(name, this.#jobs.keys());
      throw new AwningError("AWN_UNKNOWN_EXTENSION", `There is no job "${name}".`, { fix });
    }
    const dueAt = Math.ceil(Number(at ?? Date.now()));
    if (!Number.isSafeInteger(dueAt)) throw new TypeError(`The job "${name}" has at: ${at}. Give a Date.`);
    const createdAt = Math.max(dueAt, Date.now());
    const added = await insertJob(this.#setup.store, { id, name, data, submission, dueAt, createdAt });
    const wasHurrying = this.#hurryUntil > Date.now();
    this.#hurryUntil = Date.now() + HURRY;
    if (!wasHurrying) this.#wake?.();
    return added;
  }

  start(): void {
    this.#loop = this.#pollUntilStopped();
  }

  /** A job that outlasts the grace is left behind, and another node takes it once its claim has lapsed. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#wake?.();
    await this.#loop;
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([this.#allEnded(), new Promise((resolve) => (timer = setTimeout(resolve, GRACE)))]);
    clearTimeout(timer);
  }

  /** Runs jobs until none is due or running. With `early`, those that are waiting for a later time run too, once. */
  async drain(early = false): Promise<void> {
    this.#outboxDueAt = 0;
    if (early) {
      await this.drain();
      await bringJobsForward(this.#setup.store);
    }
    do await this.#allEnded();
    while ((await this.#poll()) || this.#running.size);
  }

  #allEnded(): Promise<unknown> {
    return Promise.all([...this.#running.values()].map(({ ended }) => ended));
  }

  /** One loop, started outside any request: a timer that `add` set would run inside its caller's transaction. */
  async #pollUntilStopped(): Promise<void> {
    let isFailing = false;
    while (!this.#stopping.signal.aborted) {
      try {
        await this.#poll();
        isFailing = false;
      } catch (err) {
        if (!isFailing) this.#setup.log.warn({ err }, "The search for due jobs failed, and will be tried again");
        isFailing = true;
      }
      if (this.#stopping.signal.aborted) return;
      const now = Date.now();
      const pause = now < this.#hurryUntil ? SHORT_PAUSE : Math.min(PAUSE, this.#ticker.nextTick - now);
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, isFailing ? PAUSE : Math.max(pause, 1)).unref();
        this.#wake = () => (clearTimeout(timer), resolve());
      });
    }
  }

  /** Never two at once. Tells whether it found anything due. */
  #poll(): Promise<boolean> {
    const poll = this.#polling.then(() => this.#startDueJobs());
    this.#polling = poll.catch(() => undefined);
    return poll;
  }

  async #startDueJobs(): Promise<boolean> {
    const { store } = this.#setup;
    const { signal } = this.#stopping;
    if (Date.now() >= this.#outboxDueAt) {
      this.#outboxDueAt = Date.now() + OUTBOX_PAUSE;
      await adoptOutbox(store);
    }
    await this.#ticker.addDueTicks();

    const hasRoom = (name: string): boolean =>
      [...this.#running.values()].filter((each) => each.name === name).length < AT_ONCE;
    const due = await dueJobs(store, [...this.#jobs.keys()].filter(hasRoom), Date.now(), 2 * AT_ONCE);
    for (const { id, name } of due) {
      if (signal.aborted) return false;
      if (this.#running.has(id) || !hasRoom(name)) continue;
      const row = await claimJob(store, id, Date.now(), Date.now() + CLAIM_LIFETIME);
      if (!row) continue;
      const ended = attempt(this.#jobs.get(name) as Job, row, this.#setup, signal)
        .catch((err) => this.#setup.log.warn({ err, job: name, jobId: id }, "A job's outcome could not be stored"))
        .finally(() => {
          this.#running.delete(id);
          this.#wake?.();
        });
      this.#running.set(id, { name, ended });
    }
    // More may be waiting behind these.
    if (due.length) this.#hurryUntil = Math.max(this.#hurryUntil, Date.now() + 2 * SHORT_PAUSE);
    return due.length > 0;
  }
}
