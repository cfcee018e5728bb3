import { setTimeout as sleep } from "node:timers/promises";
import { andThen, type MaybePromise } from "../../support/maybe-promise.js";
import { MIGRATION_WAIT, WAIT, type BeginOptions, type Begun, type Result } from "../engine.js";
import { command, type Statement } from "../statement.js";
import { Turns } from "../turns.js";
import { CommitGroup } from "./commit-group.js";
import type { SqliteConnection } from "./connection.js";
import { commitError, whenFree } from "./errors.js";
import { Loan } from "./loan.js";

const REFUSED_IN_TRANSACTION = /^\s*(pragma|vacuum|attach|detach)\b/i;
/** After writing for this long without a break, pause, or other processes would never find the lock free. */
const LONGEST_RUN = 100;
const PAUSE = 2;

const JOIN = command("savepoint awning_member");
const STAY = command("release awning_member");
const LEAVE = command("rollback to awning_member");

/** The one connection that writes, lent to one transaction at a time. */
export class Writer {
  readonly #connection: SqliteConnection;
  readonly #turns = new Turns(1, "SQLite's write lock, which another transaction holds");
  /** While there is one, SQLite's transaction is open, and the next to share its commit is a savepoint in it. */
  #group: CommitGroup | undefined;
  #isLent = false;
  #runStartedAt = 0;
  #releasedAt = -Infinity;

  constructor(connection: SqliteConnection) {
    this.#connection = connection;
  }

  async run(statement: Statement): Promise<Result> {
    if (REFUSED_IN_TRANSACTION.test(statement.sql)) return this.alone((connection) => connection.run(statement));
    const begun = await this.begin({ sharesCommit: statement.sharesCommit });
    try {
      const result = begun.run(statement) as Result;
      await begun.commit();
      return result;
    } catch (error) {
      begun.rollback();
      throw error;
    }
  }

  /** Lends the connection outside any transaction. `work` is tried again while another process is in its way. */
  async alone<T>(work: (connection: SqliteConnection) => T): Promise<T> {
    await this.#turns.take(WAIT);
    try {
      this.#commitGroup();
      return await whenFree(() => work(this.#connection), performance.now() + WAIT);
    } finally {
      this.#turns.release();
    }
  }

  begin(options: BeginOptions): MaybePromise<Begun> {
    const wait = options.migration ? MIGRATION_WAIT : WAIT;
    const deadline = performance.now() + wait;
    return andThen(this.#turns.take(wait), () =>
      this.#group && options.sharesCommit ? this.#join() : this.#open(options, deadline),
    );
  }

  async #open(options: BeginOptions, deadline: number): Promise<Begun> {
    try {
      this.#commitGroup();
      if (this.#needsPause()) await sleep(PAUSE);
      // Changing a column means rebuilding its table, and dropping the old one would cascade to other tables' rows.
      if (options.migration) this.#connection.exec("pragma foreign_keys = off");
      await whenFree(() => this.#connection.exec("begin immediate"), deadline);
    } catch (error) {
      this.#release(options);
      throw error;
    }
    return this.#lend(options);
  }

  #join(): Begun {
    try {
      this.#connection.run(JOIN);
    } catch (error) {
      this.#takeGroup()?.lose(error);
      this.#release({});
      throw error;
    }
    return this.#lend({ sharesCommit: true });
  }

  #lend(options: BeginOptions): Begun {
    this.#isLent = true;
    return new Loan(this.#connection, {
      keep: () => this.#keep(options),
      undo: (failure) => this.#undo(failure),
      release: () => this.#release(options),
    });
  }

  #keep({ migration, sharesCommit }: BeginOptions): MaybePromise<void> {
    if (migration) checkForeignKeys(this.#connection);
    if (!sharesCommit) return this.#commit();
    if (this.#group) this.#connection.run(STAY);
    this.#group ??= new CommitGroup(() => this.#isLent || this.#commitGroup());
    return this.#group.add();
  }

  /** Undoes one member of a group. Any other transaction is rolled back as it is released. */
  #undo(failure: unknown): void {
    if (!this.#group) return;
    try {
      this.#connection.run(LEAVE);
      this.#connection.run(STAY);
    } catch (error) {
      this.#takeGroup()?.lose(failure ?? error);
    }
  }

  #commit(): void {
    try {
      this.#connection.exec("commit");
    } catch (error) {
      throw commitError(error);
    }
  }

  /** Never throws: a failure is the members' to hear. */
  #commitGroup(): void {
    const group = this.#takeGroup();
    if (!group) return;
    try {
      try {
        this.#commit();
      } finally {
        this.#unlock();
      }
      group.succeed();
    } catch (error) {
      group.fail(error);
    }
  }

  #takeGroup(): CommitGroup | undefined {
    const group = this.#group;
    this.#group = undefined;
    return group;
  }

  #needsPause(): boolean {
    const now = performance.now();
    const hadBreak = now - this.#releasedAt >= PAUSE;
    if (!hadBreak && now - this.#runStartedAt < LONGEST_RUN) return false;
    this.#runStartedAt = now;
    return !hadBreak;
  }

  #unlock(): void {
    this.#releasedAt = performance.now();
    if (this.#connection.inTransaction) this.#connection.exec("rollback");
  }

  #release({ migration }: BeginOptions): void {
    this.#isLent = false;
    try {
      if (!this.#group) this.#unlock();
      else if (this.#group.isDue) this.#commitGroup();
      if (migration) this.#connection.exec("pragma foreign_keys = on");
    } finally {
      this.#turns.release();
    }
  }
}

function checkForeignKeys(connection: SqliteConnection): void {
  const sql = "select * from pragma_foreign_key_check limit 1";
  const [broken] = connection.run({ sql, parameters: [], reads: true }).rows;
  if (broken) throw new Error(`A row of ${broken.table} refers to a row of ${broken.parent} that does not exist.`);
}
