import type { QueryResult, TransactionSettings } from "kysely";
import type { MaybePromise } from "../support/maybe-promise.js";
import type { Statement } from "./statement.js";
import { StoreUnavailable, type Dialect } from "./store.js";

/** The longest wait for a lock or a connection, in milliseconds. */
export const WAIT = 10_000;
/** The longest wait for a statement that is already running. */
export const STATEMENT_WAIT = 60_000;
/** Another node's migration may be rewriting a large table. */
export const MIGRATION_WAIT = 3_600_000;

export type Row = Record<string, unknown>;
export type Result = QueryResult<Row>;

export interface BeginOptions extends TransactionSettings {
  readonly migration?: boolean;
  /**
   * On SQLite, it may be committed together with others that end in the same turn of the event loop. That is only for
   * the platform's own short work: a member that waits holds the others up, and one that breaks a deferred constraint
   * fails them all.
   */
  readonly sharesCommit?: boolean | undefined;
}

/** A transaction or savepoint that the database has begun. Either ending frees what it held, even by failing. */
export interface Begun {
  /** `run` never gives a promise, so statements cannot overlap. */
  readonly isSynchronous?: boolean;
  run(statement: Statement): MaybePromise<Result>;
  commit(): MaybePromise<void>;
  rollback(): MaybePromise<void>;
}

/** Where statements go: to the database itself, or into a transaction. */
export interface Runner {
  run(statement: Statement): MaybePromise<Result>;
  /** For statements that only read. */
  stream(statement: Statement, chunkSize: number): AsyncIterableIterator<Result>;
  begin(options: BeginOptions): MaybePromise<Begun>;
}

/** All that differs between SQLite and PostgreSQL. */
export interface Engine extends Runner {
  readonly dialect: Dialect;
  /** Makes lasting settings. Called once the database is known to be in a format that this release may write. */
  adopt(): Promise<void>;
  backup(path: string): Promise<void>;
  close(): Promise<void>;
}

export function closedError(): StoreUnavailable {
  return new StoreUnavailable("The store is closed.");
}

export function endedError(): Error {
  return new Error("The transaction around this statement has already ended.");
}

/** Committing after such a failure would report success for work that the database has thrown away. */
export function abortedError(failure: unknown): Error {
  if (failure instanceof StoreUnavailable) return failure;
  return new Error(
    "A statement failed, so the database rolled back the whole transaction. " +
      "To carry on after an error, run that statement in a db.transaction() of its own.",
    { cause: failure },
  );
}
