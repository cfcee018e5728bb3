import { setTimeout as sleep } from "node:timers/promises";
import {
  abortedError,
  endedError,
  MIGRATION_WAIT,
  WAIT,
  type BeginOptions,
  type Begun,
  type Result,
} from "../engine.js";
import type { Statement } from "../statement.js";
import { Turns } from "../turns.js";
import type { SqliteConnection } from "./connection.js";
import { commitError, whenFree } from "./errors.js";

const REFUSED_IN_TRANSACTION = /^\s*(pragma|vacuum|attach|detach)\b/i;
/** After writing for this long without a break, pause, or other processes would never find the lock free. */
const LONGEST_RUN = 100;
const PAUSE = 2;

/** The one connection that writes, lent to one transaction at a time. */
export class Writer {
  readonly #connection: SqliteConnection;
  readonly #turns = new Turns(1, "SQLite's write lock, which another transaction holds");
  #runStartedAt = 0;
  #releasedAt = -Infinity;

  constructor(connection: SqliteConnection) {
    this.#connection = connection;
  }

  async run(statement: Statement): Promise<Result> {
    if (REFUSED_IN_TRANSACTION.test(statement.sql)) return this.alone((connection) => connection.run(statement));
    const begun = await this.begin({});
    try {
      const result = begun.run(statement) as Result;
      begun.commit();
      return result;
    } catch (error) {
      begun.rollback();
      throw error;
    }
  }

  /** Lends the connection outside any transaction. `work` is tried again while another process is in its way. */
  async alone<T>(work: (connection: SqliteConnection) => T): Promise<T> {
    await this.#turns.take(WAIT);
    return whenFree(() => work(this.#connection), performance.now() + WAIT).finally(() => this.#turns.release());
  }

  async begin({ migration = false }: BeginOptions): Promise<Begun> {
    const wait = migration ? MIGRATION_WAIT : WAIT;
    const deadline = performance.now() + wait;
    const waiting = this.#turns.take(wait);
    if (waiting) await waiting;
    try {
      if (this.#needsPause()) await sleep(PAUSE);
      // Changing a column means rebuilding its table, and dropping the old one would cascade to other tables' rows.
      if (migration) this.#connection.exec("pragma foreign_keys = off");
      await whenFree(() => this.#connection.exec("begin immediate"), deadline);
    } catch (error) {
      this.#release(migration);
      throw error;
    }
    return transactionOn(this.#connection, migration, () => this.#release(migration));
  }

  #needsPause(): boolean {
    const now = performance.now();
    const hadBreak = now - this.#releasedAt >= PAUSE;
    if (!hadBreak && now - this.#runStartedAt < LONGEST_RUN) return false;
    this.#runStartedAt = now;
    return !hadBreak;
  }

  #release(migration: boolean): void {
    try {
      if (this.#connection.inTransaction) this.#connection.exec("rollback");
      if (migration) this.#connection.exec("pragma foreign_keys = on");
    } finally {
      this.#releasedAt = performance.now();
      this.#turns.release();
    }
  }
}

function transactionOn(connection: SqliteConnection, migration: boolean, release: () => void): Begun {
  let refusal: Error | undefined;
  let ended = false;

  function end(): void {
    if (ended) return;
    ended = true;
    release();
  }

  function run(statement: Statement): Result {
    if (ended) throw endedError();
    if (refusal) throw refusal;
    try {
      return connection.run(statement);
    } catch (error) {
      // Some errors, such as a full disk, end the transaction. Each later statement would then commit by itself.
      if (!connection.inTransaction) refusal = abortedError(error);
      throw error;
    }
  }

  function commit(): void {
    try {
      if (refusal) throw refusal;
      if (migration) checkForeignKeys(connection);
      connection.exec("commit");
    } catch (error) {
      throw refusal ?? commitError(error);
    } finally {
      end();
    }
  }

  return { isSynchronous: true, run, commit, rollback: end };
}

function checkForeignKeys(connection: SqliteConnection): void {
  const sql = "select * from pragma_foreign_key_check limit 1";
  const [broken] = connection.run({ sql, parameters: [], reads: true }).rows;
  if (broken) throw new Error(`A row of ${broken.table} refers to a row of ${broken.parent} that does not exist.`);
}
