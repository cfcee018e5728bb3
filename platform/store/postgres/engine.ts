import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import pg from "pg";
import { AwningError, reasonOf } from "../../support/errors.js";
import type { Log } from "../../support/log.js";
import { type BeginOptions, closedError, type Engine, type OpenTransaction, Semaphore, WAIT } from "../engine.js";
import { narrowed, type Statement, type StatementResult } from "../statement.js";
import { type ParameterTypes, PostgresConnection } from "./connection.js";
import { isRefusal, unavailable } from "./errors.js";

// Transactions and streams keep a connection while other code runs, and that code may be waiting for a statement of
// its own. They therefore never get the whole pool.
const TRANSACTIONS = 8;
const STREAMS = 3;
const POOL_SIZE = TRANSACTIONS + STREAMS + 2;

const MOST_PREPARED = 200;
/** The table has changed since the statement was prepared. */
const STALE = /^(0A000|42804|42883)$/;
/** A pooler has moved the client to another session. */
const MOVED = /^(26000|42P05)$/;

export async function openPostgres(url: string, log: Log): Promise<Engine> {
  const engine = new PostgresEngine(createPool(url, log));
  try {
    await checkSettings(engine);
    return engine;
  } catch (error) {
    await engine.close();
    throw error instanceof AwningError ? error : new AwningError("AWN_DATABASE_UNAVAILABLE", reasonOf(error));
  }
}

function createPool(url: string, log: Log): pg.Pool {
  // Such a character ends the host early, and part of the password would be reported as a host or a database.
  if (/^[^/]*\/\/[^/?#@]*:[^/?#]*([/#][^?]*|\?[^=]*)@/.test(url)) {
    throw new AwningError("AWN_BAD_SETTING", "The database URL is not valid.", {
      fix: "Percent-encode any /, ?, # or @ in its password.",
    });
  }
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, (digits) => narrowed(BigInt(digits)));
  // pg would make it midnight in the server process's zone, which is another day elsewhere.
  types.setTypeParser(pg.types.builtins.DATE, (text) => text);
  const pool = new pg.Pool({
    connectionString: url,
    types,
    max: POOL_SIZE,
    connectionTimeoutMillis: WAIT,
    keepAlive: true,
    keepAliveInitialDelayMillis: WAIT,
    fallback_application_name: "awning",
  });
  return pool.on("error", (error) => log.warn({ reason: reasonOf(error) }, "Lost an idle connection to PostgreSQL."));
}

/** Refuses a database that would turn away some people's text, or give dates back in a form that pg misreads. */
async function checkSettings(engine: Engine): Promise<void> {
  const sql = "select current_setting('server_encoding') as encoding, current_setting('DateStyle') as dates";
  const { rows } = await engine.run({ sql, parameters: [], reads: true });
  const { encoding, dates } = rows[0] as { encoding: string; dates: string };
  // SQL_ASCII converts nothing, so UTF-8 comes back as it was sent.
  if (encoding !== "UTF8" && encoding !== "SQL_ASCII") {
    throw new AwningError("AWN_BAD_SETTING", `The database's encoding is ${encoding}, which cannot hold every text.`, {
      fix: "Create it with: createdb --encoding=UTF8 --template=template0",
    });
  }
  if (!dates.startsWith("ISO")) {
    throw new AwningError("AWN_BAD_SETTING", `The database's DateStyle is "${dates}", so dates would be misread.`, {
      fix: "Run: alter role current_user set datestyle = iso",
    });
  }
}

class PostgresEngine implements Engine {
  readonly dialect = "postgres";
  readonly #pool: pg.Pool;
  readonly #transactions = new Semaphore(
    TRANSACTIONS,
    "a connection to PostgreSQL, as other transactions hold them all",
  );
  readonly #streams = new Semaphore(STREAMS, "a connection to PostgreSQL, as other streams hold them all");
  readonly #names = new Map<string, string>();
  readonly #inUse = new Set<pg.PoolClient>();
  readonly #limited = new WeakSet<pg.PoolClient>();
  readonly #parameterTypes: ParameterTypes = new LRUCache({
    maxSize: 300_000,
    sizeCalculation: (_, sql) => sql.length,
  });
  #prepares = true;

  constructor(pool: pg.Pool) {
    this.#pool = pool;
    pool.on("acquire", (client) => this.#inUse.add(client));
    pool.on("release", (_, client) => this.#inUse.delete(client));
  }

  /** Only reads outside a transaction are prepared: they alone can simply be sent again when a plan has gone stale. */
  async run(statement: Statement): Promise<StatementResult> {
    const name = statement.reads ? this.#nameOf(statement) : undefined;
    const connection = await this.#connect();
    let reusable = true;
    try {
      return await connection.send(statement, { name, commits: !statement.reads });
    } catch (error) {
      const code = name && isRefusal(error) ? (error.code ?? "") : "";
      if (MOVED.test(code)) this.#prepares = false;
      else if (!STALE.test(code)) throw error;
      reusable = false;
      return await connection.send(statement);
    } finally {
      connection.release(reusable);
    }
  }

  async *stream(statement: Statement, chunkSize: number): AsyncIterableIterator<StatementResult> {
    const [connection, release] = await this.#reserve(this.#streams);
    const transaction = await connection.begin({ accessMode: "read only" }, release);
    try {
      await transaction.run({ ...statement, sql: `declare awning no scroll cursor for ${statement.sql}` });
      let chunk: StatementResult;
      do {
        chunk = await transaction.run({ sql: `fetch ${chunkSize} from awning`, parameters: [], reads: true });
        yield chunk;
      } while (chunk.rows.length === chunkSize);
    } finally {
      await transaction.rollback();
    }
  }

  async begin(options: BeginOptions): Promise<OpenTransaction> {
    const [connection, release] = await this.#reserve(this.#transactions);
    if (!options.autocommit) return connection.begin(options, release);
    // Closed afterwards, so that no setting, temporary table or lock of its session reaches another request.
    const close = async (): Promise<void> => release(false);
    return {
      run: (statement) => connection.send(statement, { commits: !statement.reads }),
      begin: (nested) => connection.begin(nested, () => {}),
      commit: close,
      rollback: close,
    };
  }

  /** The server's settings are its administrator's. */
  async adopt(): Promise<void> {}

  /** Waits for connections in use, but not for ever: a stream that nobody finishes never gives its own back. */
  close(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        for (const client of this.#inUse) void client.end();
        resolve();
      }, WAIT);
      this.#pool.end(() => {
        clearTimeout(timer);
        resolve();
      });
    });
  }

  /** Takes a connection for longer than one statement. The function that comes with it gives it back. */
  async #reserve(limit: Semaphore): Promise<[PostgresConnection, release: (reusable: boolean) => void]> {
    await limit.acquire(WAIT);
    try {
      const connection = await this.#connect();
      const release = (reusable: boolean): void => {
        connection.release(reusable);
        limit.release();
      };
      return [connection, release];
    } catch (error) {
      limit.release();
      throw error;
    }
  }

  async #connect(): Promise<PostgresConnection> {
    if (this.#pool.ending) throw closedError();
    const client = await this.#pool.connect().catch((error: unknown) => Promise.reject(unavailable(error)));
    const connection = new PostgresConnection(client, this.#parameterTypes);
    if (this.#limited.has(client)) return connection;
    try {
      await connection.limitStatements();
      this.#limited.add(client);
      return connection;
    } catch (error) {
      connection.release(false);
      throw error;
    }
  }

  /** The name comes from the text, so that it means the same statement in any session. */
  #nameOf({ sql, parameters }: Statement): string | undefined {
    if (!this.#prepares || parameters.length === 0) return undefined;
    if (!this.#names.has(sql) && this.#names.size < MOST_PREPARED)
      this.#names.set(sql, hash("sha256", sql, "base64url"));
    return this.#names.get(sql);
  }
}
