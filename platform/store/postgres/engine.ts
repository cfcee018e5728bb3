import pg from "pg";
import type { Log } from "../../support/log.js";
import { AwningError, reasonOf } from "../../support/errors.js";
import { digestOf } from "../digest.js";
import { closedError, WAIT, type BeginOptions, type Begun, type Engine, type Result } from "../engine.js";
import { narrowed, type Statement } from "../statement.js";
import { Turns } from "../turns.js";
import { PostgresConnection } from "./connection.js";
import { isRefusal } from "./errors.js";
import { checkSettings } from "./settings.js";
import { beginOn } from "./transaction.js";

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

class PostgresEngine implements Engine {
  readonly dialect = "postgres";
  readonly #pool: pg.Pool;
  readonly #transactions = new Turns(TRANSACTIONS, "a connection to PostgreSQL, as other transactions hold them all");
  readonly #streams = new Turns(STREAMS, "a connection to PostgreSQL, as other streams hold them all");
  readonly #names = new Map<string, string>();
  readonly #lent = new Set<pg.PoolClient>();
  #prepares = true;

  constructor(pool: pg.Pool) {
    this.#pool = pool;
    pool.on("acquire", (client) => this.#lent.add(client));
    pool.on("release", (_, client) => this.#lent.delete(client));
  }

  /** Only reads outside a transaction are prepared: they alone can simply be sent again when a plan has gone stale. */
  async run(statement: Statement): Promise<Result> {
    const name = statement.reads ? this.#nameOf(statement) : undefined;
    const connection = await this.#borrow();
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

  async *stream(statement: Statement, chunkSize: number): AsyncIterableIterator<Result> {
    const begun = await this.#begin(this.#streams, { accessMode: "read only" });
    try {
      await begun.run({ ...statement, sql: `declare awning no scroll cursor for ${statement.sql}` });
      let chunk: Result;
      do {
        chunk = await begun.run({ sql: `fetch ${chunkSize} from awning`, parameters: [], reads: true });
        yield chunk;
      } while (chunk.rows.length === chunkSize);
    } finally {
      await begun.rollback();
    }
  }

  begin(options: BeginOptions): Promise<Begun> {
    return this.#begin(this.#transactions, options);
  }

  /** The server's settings are its administrator's. */
  async adopt(): Promise<void> {}

  async backup(): Promise<void> {
    throw new AwningError("AWN_USAGE", "Awning backs up only SQLite.", { fix: "Use pg_dump for PostgreSQL." });
  }

  /** Waits for connections on loan, but not for ever: a stream that nobody finishes never gives its own back. */
  close(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        for (const client of this.#lent) void client.end();
        resolve();
      }, WAIT);
      this.#pool.end(() => {
        clearTimeout(timer);
        resolve();
      });
    });
  }

  async #begin(turns: Turns, options: BeginOptions): Promise<Begun> {
    await turns.take(WAIT);
    const connection = await this.#borrow().catch((error: unknown) => {
      turns.release();
      throw error;
    });
    return beginOn(connection, options, () => turns.release());
  }

  #borrow(): Promise<PostgresConnection> {
    return this.#pool.ending ? Promise.reject(closedError()) : PostgresConnection.borrow(this.#pool);
  }

  /** The name comes from the text, so that it means the same statement in any session. */
  #nameOf({ sql, parameters }: Statement): string | undefined {
    if (!this.#prepares || parameters.length === 0) return undefined;
    if (!this.#names.has(sql) && this.#names.size < MOST_PREPARED) this.#names.set(sql, digestOf(sql));
    return this.#names.get(sql);
  }
}
