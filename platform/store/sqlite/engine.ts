import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import type { Config } from "../../support/config.js";
import { AwningError, reasonOf } from "../../support/errors.js";
import {
  abortedError,
  type BeginOptions,
  closedError,
  endedError,
  type Engine,
  MIGRATION_WAIT,
  type OpenTransaction,
  Semaphore,
  WAIT,
} from "../engine.js";
import type { ResultRow, Statement, StatementResult } from "../statement.js";
import { SqliteConnection } from "./connection.js";
import { commitError, isBusy } from "./errors.js";

// Temporary tables stay in memory: they hold people's answers, and the system's temporary folder may be read-only.
const READING = "pragma temp_store = memory; pragma query_only = on";
/** What the write-ahead log shrinks back to after a large transaction. */
const LOG_SIZE = 16 * 1024 * 1024;
const REFUSED_IN_TRANSACTION = /^\s*(pragma|vacuum|attach|detach)\b/i;
/** After writing for this many milliseconds with no break, pause, or other processes would never find the lock free. */
const LONGEST_BURST = 100;
const PAUSE = 2;
/** SQLite answers at once, so a loop of queries would never let another request in. */
const QUERIES_BETWEEN_YIELDS = 1000;
const MOST_IDLE = 8;

export async function openSqlite(file: string, durability: Config["durability"]): Promise<Engine> {
  if (file === ":memory:") {
    const fix = "Give the path of a file, in a temporary folder if it need not last.";
    const what = "The database cannot be in memory, because several connections share it.";
    throw new AwningError("AWN_BAD_SETTING", what, { fix });
  }
  const path = resolve(file);
  // On macOS only fullfsync reaches the disk.
  const writing = `pragma synchronous = ${durability}; pragma fullfsync = ${durability === "full"};
    pragma foreign_keys = on; pragma secure_delete = on; pragma temp_store = memory;
    pragma journal_size_limit = ${LOG_SIZE}`;
  try {
    createPrivately(path);
    return new SqliteEngine(path, writing, await connect(path, writing), await connect(path, READING));
  } catch (cause) {
    throw new AwningError("AWN_DATABASE_UNAVAILABLE", `${path} cannot be opened: ${reasonOf(cause)}`, { cause });
  }
}

/** SQLite gives its log the same mode. An existing file is not opened: closing it would drop this process's locks. */
function createPrivately(path: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  try {
    writeFileSync(path, "", { flag: "wx", mode: 0o600 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
  }
}

async function connect(path: string, pragmas: string): Promise<SqliteConnection> {
  const connection = new SqliteConnection(path);
  try {
    await retryWhileBusy(() => connection.exec(pragmas));
    return connection;
  } catch (error) {
    connection.close();
    throw error;
  }
}

/** SQLite's own busy timeout would sleep on the event loop's thread, so it is off and the waiting happens here. */
export async function retryWhileBusy<T>(attempt: () => T, deadline = performance.now() + WAIT): Promise<T> {
  for (let tries = 0; ; tries++) {
    try {
      return attempt();
    } catch (error) {
      if (!isBusy(error) || performance.now() >= deadline) throw error;
    }
    await sleep(tries < 500 ? 1 : 10);
  }
}

class SqliteEngine implements Engine {
  readonly dialect = "sqlite";
  readonly #path: string;
  readonly #writerPragmas: string;
  readonly #writer: SqliteConnection;
  /** Reads outside a transaction: it never waits for the writer, and sees only what is committed. */
  readonly #reader: SqliteConnection;
  /** Queues this process's writers. Those of other processes meet SQLite's own lock. */
  readonly #writeLock = new Semaphore(1, "SQLite's write lock, which another transaction holds");
  readonly #pinned = new Set<SqliteConnection>();
  readonly #idlePinned: SqliteConnection[] = [];
  /** Kept from the last stream for the next. */
  #spare: SqliteConnection | undefined;
  #queries = 0;
  #burstStartedAt = 0;
  #lastWriteAt = -Infinity;
  #adopted = false;
  #closed = false;

  constructor(path: string, writerPragmas: string, writer: SqliteConnection, reader: SqliteConnection) {
    this.#path = path;
    this.#writerPragmas = writerPragmas;
    this.#writer = writer;
    this.#reader = reader;
  }

  run(statement: Statement): Promise<StatementResult> {
    return this.#runAlone(statement.reads ? this.#reader : this.#writer, statement);
  }

  async *stream(statement: Statement, chunkSize: number): AsyncIterableIterator<StatementResult> {
    if (this.#closed) throw closedError();
    const spare = this.#spare;
    this.#spare = undefined;
    const connection = spare ?? (await connect(this.#path, READING));
    try {
      let rows: ResultRow[] = [];
      for (const row of connection.rows(statement)) {
        if (rows.push(row) < chunkSize) continue;
        yield { rows };
        rows = [];
        await setImmediate();
      }
      yield { rows };
    } finally {
      if (this.#closed || this.#spare) connection.close();
      else this.#spare = connection;
    }
  }

  begin(options: BeginOptions): Promise<OpenTransaction> {
    return options.autocommit ? this.#pin() : this.#beginOn(this.#writer, options);
  }

  async adopt(): Promise<void> {
    await this.#withWriteLock(() => this.#writer.exec("pragma journal_mode = wal"));
    this.#adopted = true;
  }

  async close(): Promise<void> {
    // Waits for transactions under way, then empties the log so that the file alone is the database. If either fails,
    // the log stays and the next opening reads it.
    const checkpoint = this.#adopted ? "pragma wal_checkpoint(truncate)" : "select 1";
    await this.#withWriteLock(() => this.#writer.exec(checkpoint)).catch(() => {});
    this.#closed = true;
    for (const connection of [this.#spare, this.#reader, ...this.#pinned, this.#writer]) {
      connection?.close();
    }
  }

  /** A connection of the caller's own, which holds the write lock only while it writes. */
  async #pin(): Promise<OpenTransaction> {
    if (this.#closed) throw closedError();
    const connection = this.#idlePinned.pop() ?? (await connect(this.#path, this.#writerPragmas));
    this.#pinned.add(connection);
    // A closed connection keeps its files open until it is collected, so one that is as good as new is used again.
    const close = async (): Promise<void> => {
      if (!connection.hasOwnState && !connection.inTransaction && this.#idlePinned.length < MOST_IDLE) {
        this.#idlePinned.push(connection);
      } else {
        this.#pinned.delete(connection);
        connection.close();
      }
    };
    return {
      run: (statement) => this.#runAlone(connection, statement),
      begin: (options) => this.#beginOn(connection, options),
      commit: close,
      rollback: close,
    };
  }

  /** Runs a statement that is in no transaction. */
  async #runAlone(connection: SqliteConnection, statement: Statement): Promise<StatementResult> {
    // A reader meets a lock only while another process sets up or recovers the log.
    if (statement.reads) return this.#yieldNowAndThen(await retryWhileBusy(() => connection.run(statement)));
    if (REFUSED_IN_TRANSACTION.test(statement.sql)) return this.#withWriteLock(() => connection.run(statement));
    const transaction = await this.#beginOn(connection, {});
    try {
      const result = await transaction.run(statement);
      await transaction.commit();
      return result;
    } catch (error) {
      await transaction.rollback();
      throw error;
    }
  }

  async #withWriteLock<T>(work: () => T): Promise<T> {
    await this.#writeLock.acquire(WAIT);
    try {
      return await retryWhileBusy(work);
    } finally {
      this.#writeLock.release();
    }
  }

  async #beginOn(connection: SqliteConnection, { migration }: BeginOptions): Promise<OpenTransaction> {
    const wait = migration ? MIGRATION_WAIT : WAIT;
    const deadline = performance.now() + wait;
    let ended = false;
    let failure: unknown;

    /** Rolls back whatever has not been committed, and lets the next writer in. */
    const end = (): void => {
      if (ended) return;
      ended = true;
      try {
        if (connection.inTransaction) connection.exec("rollback");
        if (migration) connection.exec("pragma foreign_keys = on");
      } finally {
        this.#lastWriteAt = performance.now();
        this.#writeLock.release();
      }
    };

    await this.#writeLock.acquire(wait);
    try {
      if (this.#needsPause()) await sleep(PAUSE);
      // Changing a column means rebuilding its table, and dropping the old one would cascade to other tables' rows.
      if (migration) connection.exec("pragma foreign_keys = off");
      await retryWhileBusy(() => connection.exec("begin immediate"), deadline);
    } catch (error) {
      end();
      throw error;
    }

    return {
      run: async (statement) => {
        if (ended) throw endedError();
        if (failure) throw abortedError(failure);
        try {
          return this.#yieldNowAndThen(connection.run(statement));
        } catch (error) {
          // Some errors, such as a full disk, end the transaction. Each later statement would then commit by itself.
          if (!connection.inTransaction) failure = error;
          throw error;
        }
      },
      async commit() {
        try {
          if (failure) throw abortedError(failure);
          if (migration) checkForeignKeys(connection);
          commit(connection);
        } finally {
          end();
        }
      },
      rollback: async () => end(),
    };
  }

  async #yieldNowAndThen(result: StatementResult): Promise<StatementResult> {
    if (++this.#queries % QUERIES_BETWEEN_YIELDS === 0) await setImmediate();
    return result;
  }

  #needsPause(): boolean {
    const now = performance.now();
    const hadBreak = now - this.#lastWriteAt >= PAUSE;
    if (!hadBreak && now - this.#burstStartedAt < LONGEST_BURST) return false;
    this.#burstStartedAt = now;
    return !hadBreak;
  }
}

function commit(connection: SqliteConnection): void {
  try {
    connection.exec("commit");
  } catch (error) {
    throw commitError(error);
  }
}

function checkForeignKeys(connection: SqliteConnection): void {
  const sql = "select * from pragma_foreign_key_check limit 1";
  const [broken] = connection.run({ sql, parameters: [], reads: true }).rows;
  if (broken) throw new Error(`A row of ${broken.table} refers to a row of ${broken.parent} that does not exist.`);
}
