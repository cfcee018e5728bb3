// What the SQLite and PostgreSQL engines implement, and what they share.
import type { TransactionSettings } from "kysely";
import type { Statement, StatementResult } from "./statement.js";
import { StoreUnavailable, type Dialect } from "./store.js";

/** The longest wait for a lock or a connection, in milliseconds. */
export const WAIT = 10_000;
/** The longest wait for a statement that is already running. */
export const STATEMENT_WAIT = 60_000;
/** Another node's migration may be rewriting a large table. */
export const MIGRATION_WAIT = 3_600_000;

export interface BeginOptions extends TransactionSettings {
  readonly migration?: boolean;
  /** Only pins a connection, for `db.connection()`: each statement on it commits by itself. */
  readonly autocommit?: boolean;
}

/** A transaction or savepoint that the database has begun. Ending it frees what it held, even when that fails. */
export interface OpenTransaction {
  run(statement: Statement): Promise<StatementResult>;
  /** With `autocommit` only: begins a real transaction on the pinned connection. */
  begin?(options: BeginOptions): Promise<OpenTransaction>;
  commit(): Promise<void>;
  rollback(): Promise<void>;
}

/** Where statements go: to the database itself, or into a transaction. */
export interface StatementRunner {
  run(statement: Statement): Promise<StatementResult>;
  /** For statements that only read. */
  stream(statement: Statement, chunkSize: number): AsyncIterableIterator<StatementResult>;
  begin(options: BeginOptions): Promise<OpenTransaction>;
}

/** All that differs between SQLite and PostgreSQL. */
export interface Engine extends StatementRunner {
  readonly dialect: Dialect;
  /** Makes lasting settings. Called once the database is known to be in a format that this release may write. */
  adopt(): Promise<void>;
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

/** Lets a fixed number of callers in at once, in the order that they came. */
export class Semaphore {
  readonly #waiting = new Set<() => void>();
  readonly #what: string;
  #free: number;

  /** `what` ends the sentence "Waited 10 s for …". */
  constructor(count: number, what: string) {
    this.#free = count;
    this.#what = what;
  }

  get waiting(): number {
    return this.#waiting.size;
  }

  async acquire(timeout: number): Promise<void> {
    if (this.#free > 0) {
      this.#free--;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      const enter = (): void => {
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(() => {
        this.#waiting.delete(enter);
        reject(new StoreUnavailable(`Waited ${timeout / 1000} s for ${this.#what}.`));
      }, timeout);
      this.#waiting.add(enter);
    });
  }

  release(): void {
    const [next] = this.#waiting;
    if (next) {
      this.#waiting.delete(next);
      next();
    } else {
      this.#free++;
    }
  }
}
