import type { Db, ServiceStore } from "../store/store.js";
import type { Config } from "../support/config.js";
import type { Log } from "../support/log.js";
import type { ServiceMap } from "../support/services.js";

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a job that declares no type may read any data
export type AnyData = any;

export interface JobContext<Data = AnyData> {
  /** What `add` was given. For a scheduled tick it is an empty object. */
  readonly data: Data;
  /** The same on every attempt: a key for another system's idempotency. */
  readonly id: string;
  /** Counts from 1. */
  readonly attempt: number;
  /** The time that a scheduled job was due. */
  readonly tick: Date | undefined;
  /** Aborted when the application is stopping. */
  readonly signal: AbortSignal;
  readonly services: ServiceMap;
  readonly db: Db;
  readonly store: ServiceStore;
  readonly config: Config;
  readonly log: Log;
}

export interface Job<Data = AnyData> {
  readonly name: string;
  /** A cron pattern, in the application's time zone. */
  readonly every?: string;
  /** The most attempts. Without it a job is tried for five days, and a scheduled tick once. */
  readonly attempts?: number;
  /**
   * Runs in no transaction. When it throws it is tried again: no sooner than the error's `retryAfter` milliseconds,
   * and not at all if the error has `isFinal`.
   */
  run(context: JobContext<Data>): unknown;
}

export interface JobOptions {
  /** It runs no sooner. */
  readonly at?: Date | number | undefined;
  /** The id of a submission. Erasing that drops the job. */
  readonly submission?: string | undefined;
}

export interface Jobs {
  /** Adds a job in the caller's transaction, and gives its id. */
  add(name: string, data?: unknown, options?: JobOptions): Promise<string>;
}

/** What a job's error may say about the next attempt. */
export interface RetryAdvice {
  readonly isFinal?: boolean;
  readonly retryAfter?: number;
}

export function jobError(reason: string, advice: RetryAdvice = {}): Error {
  return Object.assign(new Error(reason), advice);
}
