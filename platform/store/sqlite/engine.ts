import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Config } from "../../support/config.js";
import type { MaybePromise } from "../../support/maybe-promise.js";
import { AwningError, reasonOf } from "../../support/errors.js";
import { closedError, WAIT, type BeginOptions, type Begun, type Engine, type Result, type Row } from "../engine.js";
import type { Statement } from "../statement.js";
import { backUp } from "./backup.js";
import { SqliteConnection } from "./connection.js";
import { isBusy, whenFree } from "./errors.js";
import { Writer } from "./writer.js";

const READING = "pragma query_only = on";
/** What the write-ahead log shrinks back to after a large transaction. */
const LOG_SIZE = 16 * 1024 * 1024;

export async function openSqlite(file: string, durability: Config["durability"]): Promise<Engine> {
  if (file === ":memory:") {
    throw new AwningError(
      "AWN_BAD_SETTING",
      "The database cannot be in memory, because several connections share it.",
      {
        fix: "Give the path of a file, in a temporary folder if it need not last.",
      },
    );
  }
  const path = resolve(file);
  // On macOS only fullfsync reaches the disk.
  const syncing = `pragma synchronous = ${durability}; pragma fullfsync = ${durability === "full"}`;
  try {
    createPrivately(path);
    const writing = await connect(
      path,
      `${syncing}; pragma foreign_keys = on; pragma secure_delete = on; pragma journal_size_limit = ${LOG_SIZE}`,
    );
    return new SqliteEngine(path, writing, await connect(path, READING));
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
    await whenFree(() => connection.exec(pragmas), performance.now() + WAIT);
    return connection;
  } catch (error) {
    connection.close();
    throw error;
  }
}

class SqliteEngine implements Engine {
  readonly dialect = "sqlite";
  readonly #path: string;
  readonly #writing: SqliteConnection;
  readonly #writer: Writer;
  /** Reads outside a transaction: it never waits for the writer, and sees only what is committed. */
  readonly #reader: SqliteConnection;
  /** Kept from the last stream for the next. */
  #spare: SqliteConnection | undefined;
  #adopted = false;
  #closed = false;

  constructor(path: string, writing: SqliteConnection, reader: SqliteConnection) {
    this.#path = path;
    this.#writing = writing;
    this.#writer = new Writer(writing);
    this.#reader = reader;
  }

  run(statement: Statement): MaybePromise<Result> {
    if (!statement.reads) return this.#writer.run(statement);
    try {
      return this.#reader.run(statement);
    } catch (error) {
      // A reader meets a lock only while another process sets up or recovers the log.
      if (!isBusy(error)) throw error;
      return whenFree(() => this.#reader.run(statement), performance.now() + WAIT);
    }
  }

  async *stream(statement: Statement, chunkSize: number): AsyncIterableIterator<Result> {
    if (this.#closed) throw closedError();
    const spare = this.#spare;
    this.#spare = undefined;
    const connection = spare ?? (await connect(this.#path, READING));
    try {
      let rows: Row[] = [];
      for (const row of connection.rows(statement)) {
        if (rows.push(row) < chunkSize) continue;
        yield { rows };
        rows = [];
        await nextTurn();
      }
      yield { rows };
    } finally {
      if (this.#closed || this.#spare) connection.close();
      else this.#spare = connection;
    }
  }

  begin(options: BeginOptions): MaybePromise<Begun> {
    return this.#writer.begin(options);
  }

  async adopt(): Promise<void> {
    await this.#writer.alone((connection) => connection.exec("pragma journal_mode = wal"));
    this.#adopted = true;
  }

  backup(path: string): Promise<void> {
    return backUp(this.#path, resolve(path));
  }

  async close(): Promise<void> {
    // Waits for transactions under way, then empties the log so that the file alone is the database. If either fails,
    // the log stays and the next opening reads it.
    const checkpoint = this.#adopted ? "pragma wal_checkpoint(truncate)" : "select 1";
    await this.#writer.alone((connection) => connection.exec(checkpoint)).catch(() => {});
    this.#closed = true;
    if (this.#writing.inTransaction) this.#writing.exec("rollback");
    for (const connection of [this.#spare, this.#reader, this.#writing]) connection?.close();
  }
}
