import {
  type BeginOptions,
  endedError,
  MIGRATION_WAIT,
  type OpenTransaction,
  Semaphore,
  STATEMENT_WAIT,
  type StatementRunner,
} from "./engine.js";
import { command, type Statement, type StatementResult } from "./statement.js";
import type { Caller, TransactionOptions } from "./store.js";

/** What a caller is inside: a transaction, a pinned connection, or the bare database. */
export interface TransactionScope extends StatementRunner {
  readonly outer?: TransactionScope;
  readonly inTransaction: boolean;
  readonly caller?: Caller | undefined;
  /** Sends every later statement to one connection. Gives false when this scope has none to offer. */
  pin(): boolean;
}

export type ScopeOptions = BeginOptions & TransactionOptions;

/**
 * A transaction that begins with its first statement. Once it has ended it passes everything to the scope around it,
 * so work that outlives it never touches a connection that somebody else now has.
 */
export class Transaction implements TransactionScope {
  readonly outer: TransactionScope;
  readonly #options: ScopeOptions;
  /** Held by one statement or nested transaction at a time, so that undoing a savepoint undoes nobody else's work. */
  readonly #mutex = new Semaphore(1, "other work in the same transaction, such as a nested one that has not ended");
  /** A failure to begin or commit is kept, so that every later statement and the commit fail too. */
  #opened: Promise<OpenTransaction> | undefined;
  #readsOutside: boolean;
  /** Something has been sent to it, though that may still be waiting for it to begin. */
  #isUsed = false;
  #hasNested = false;
  #ended = false;
  #rolledBack = false;

  constructor(outer: TransactionScope, options: ScopeOptions) {
    this.outer = outer;
    this.#options = options;
    this.#readsOutside = options.beginAt === "write";
  }

  get isPinnedConnection(): boolean {
    return !this.#ended && this.#options.autocommit === true;
  }

  get caller(): Caller | undefined {
    return this.#options.caller ?? this.outer.caller;
  }

  get inTransaction(): boolean {
    return (!this.#ended && !this.#options.autocommit) || this.outer.inTransaction;
  }

  pin(): boolean {
    if (this.#ended) return this.#rolledBack || this.outer.pin();
    this.#readsOutside = false;
    return true;
  }

  async run(statement: Statement): Promise<StatementResult> {
    if (!statement.reads) this.#refuseAfterRollback();
    if (this.#runsOutside(statement)) return this.outer.run(statement);
    // A read does not wait for a nested transaction, which may itself be waiting for that read.
    if (statement.reads && this.#hasNested) return (await this.#open()).run(statement);
    await this.#acquire();
    try {
      return await (await this.#open()).run(statement);
    } finally {
      this.#mutex.release();
    }
  }

  async *stream(statement: Statement, chunkSize: number): AsyncIterableIterator<StatementResult> {
    if (this.#runsOutside(statement)) yield* this.outer.stream(statement, chunkSize);
    // A cursor would die with the transaction, which the reader may outlive.
    else yield await this.run(statement);
  }

  async begin(options: BeginOptions): Promise<OpenTransaction> {
    this.#refuseAfterRollback();
    if (this.#ended) return this.outer.begin(options);
    await this.#acquire();
    const release = (): void => {
      this.#hasNested = false;
      this.#mutex.release();
    };
    try {
      const open = await this.#open();
      this.#hasNested = true;
      const nested = await (open.begin ? open.begin(options) : beginSavepoint(open));
      return {
        run: (statement) => nested.run(statement),
        commit: () => nested.commit().finally(release),
        rollback: () => nested.rollback().finally(release),
      };
    } catch (error) {
      release();
      throw error;
    }
  }

  async commit(): Promise<void> {
    this.#ended = true;
    await this.#end("commit");
  }

  /** Commits what has been written so far. The next statement begins a new transaction. */
  async commitSoFar(): Promise<void> {
    this.#refuseAfterRollback();
    if (!this.#ended) await this.#end("commit");
  }

  /** Never fails: the error that led here is the one to report, and a lost transaction is rolled back anyway. */
  async rollback(): Promise<void> {
    if (this.#ended) return;
    this.#ended = this.#rolledBack = true;
    await this.#end("rollback").catch(() => {});
  }

  /** A late callback of work that failed must not write outside the transaction. */
  #refuseAfterRollback(): void {
    if (this.#rolledBack) throw new Error("This work belongs to a transaction that has been rolled back.");
  }

  #runsOutside({ reads }: Statement): boolean {
    return this.#ended || (reads && this.#readsOutside && !this.#isUsed);
  }

  #open(): Promise<OpenTransaction> {
    return (this.#opened ??= this.outer.begin(this.#options));
  }

  /** Statements that were sent before the end, awaited or not, go first. */
  async #end(how: "commit" | "rollback"): Promise<void> {
    if (!this.#isUsed) return;
    try {
      await this.#acquire();
    } catch (error) {
      await (await this.#opened)?.rollback();
      throw error;
    }
    try {
      await (await this.#opened)?.[how]();
      this.#opened = undefined;
      this.#isUsed = this.#mutex.waiting > 0;
    } catch (error) {
      this.#opened = Promise.reject(error);
      await this.#opened;
    } finally {
      this.#mutex.release();
    }
  }

  #acquire(): Promise<void> {
    this.#isUsed = true;
    return this.#mutex.acquire(this.#options.migration ? MIGRATION_WAIT : STATEMENT_WAIT);
  }
}

/** Savepoints are strictly nested, so one name serves: both databases take the latest of that name. */
async function beginSavepoint(outer: OpenTransaction): Promise<OpenTransaction> {
  let ended = false;
  async function rollback(): Promise<void> {
    ended = true;
    await outer.run(command("rollback to savepoint awning"));
    await outer.run(command("release savepoint awning"));
  }

  await outer.run(command("savepoint awning"));
  return {
    async run(statement) {
      if (ended) throw endedError();
      return outer.run(statement);
    },
    async commit() {
      ended = true;
      try {
        await outer.run(command("release savepoint awning"));
      } catch (error) {
        await rollback();
        throw error;
      }
    },
    rollback,
  };
}
