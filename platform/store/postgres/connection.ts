import { connect } from "node:net";
import type { LRUCache } from "lru-cache";
import pg from "pg";
import {
  abortedError,
  type BeginOptions,
  endedError,
  MIGRATION_WAIT,
  type OpenTransaction,
  STATEMENT_WAIT,
  WAIT,
} from "../engine.js";
import { command, type Statement, type StatementResult } from "../statement.js";
import { isReadOnly, isRefusal, translated, unavailable } from "./errors.js";
import { bindable, inferTypes, overflows, widenIntegers } from "./parameters.js";

interface SendOptions {
  /** Prepares the statement under this name, once for each connection. */
  readonly name?: string | undefined;
  readonly commits?: boolean;
  readonly wait?: number;
}

/** The types that the server inferred for the parameters of each SQL text. */
export type ParameterTypes = LRUCache<string, number[]>;

/** What the server said when the client connected, which pg's types leave out. */
type BackendKey = { readonly processID: number; readonly secretKey: number };

const CHANGES_ROWS = new Set(["INSERT", "UPDATE", "DELETE", "MERGE"]);
/** The client waits a little longer than the server, whose own timeout keeps the connection and tells the outcome. */
const CLIENT_MARGIN = 1.02;
const CANCEL_REQUEST = 80877102;
const CANCEL_WAIT = 2000;

/** A connection taken from the pool. */
export class PostgresConnection {
  readonly #client: pg.PoolClient;
  readonly #types: ParameterTypes;
  /** pg wants one statement at a time. */
  #last: Promise<unknown> = Promise.resolve();
  #lost: unknown;
  #released = false;
  #refusedWrite = false;
  // The pool listens only to idle clients, and an error event that nobody hears ends the process.
  readonly #onError = (error: unknown): void => void (this.#lost ??= error);

  constructor(client: pg.PoolClient, types: ParameterTypes) {
    this.#client = client.on("error", this.#onError);
    this.#types = types;
  }

  send(statement: Statement, options: SendOptions = {}): Promise<StatementResult> {
    const values = statement.parameters.map(bindable);
    const result = this.#last.then(() => this.#query(statement.sql, values, options));
    this.#last = result.catch(() => {});
    return result;
  }

  /**
   * Makes the server end a slow statement outside a transaction too, even when this process has died. A stricter limit
   * stays. Behind a pooler, which has process ids of its own, the session is shared and so is left alone.
   */
  async limitStatements(): Promise<void> {
    const sql = `select set_config(name, '${STATEMENT_WAIT}', false) from pg_settings
      where name = 'statement_timeout' and setting::bigint not between 1 and ${STATEMENT_WAIT}
      and pg_backend_pid() = ${Number((this.#client as pg.PoolClient & BackendKey).processID)}`;
    await this.send(command(sql), { wait: WAIT });
  }

  /** `onEnd` is called once, even when beginning fails, and is told whether the connection can be used again. */
  async begin(options: BeginOptions, onEnd: (reusable: boolean) => void): Promise<OpenTransaction> {
    const wait = options.migration ? MIGRATION_WAIT : STATEMENT_WAIT;
    // After an error PostgreSQL accepts only a rollback, and answers COMMIT by rolling back without complaint.
    let failure: unknown;
    let ended = false;

    const end = async (sql: "commit" | "rollback"): Promise<void> => {
      ended = true;
      let reusable = false;
      try {
        await this.send(command(sql), { commits: sql === "commit", wait });
        reusable = true;
      } finally {
        onEnd(reusable);
      }
    };

    try {
      await this.send(command(beginSql(options)), { wait: WAIT });
    } catch (error) {
      onEnd(false);
      throw error;
    }

    return {
      run: async (statement) => {
        if (ended) throw endedError();
        const sent = this.send(statement, { wait });
        try {
          const result = await sent;
          failure = undefined;
          return result;
        } catch (error) {
          if (failure) throw abortedError(failure);
          failure = error;
          throw error;
        }
      },
      async commit() {
        if (!failure) return end("commit");
        await end("rollback").catch(() => {});
        throw abortedError(failure);
      },
      rollback: () => end("rollback"),
    };
  }

  /** A connection that is lost, or not `reusable`, is closed, which rolls back whatever it had begun. */
  release(reusable = true): void {
    this.#released = true;
    if (reusable && !this.#lost && !this.#refusedWrite) this.#client.off("error", this.#onError).release();
    else this.#client.release(true);
  }

  async #query(sql: string, values: unknown[], options: SendOptions): Promise<StatementResult> {
    if (this.#released) throw endedError();
    if (this.#lost) throw unavailable(this.#lost);
    const { name, commits = false, wait = STATEMENT_WAIT } = options;
    const timeout = wait * CLIENT_MARGIN;
    try {
      const text = overflows(values) ? widenIntegers(sql, values, await this.#typesOf(sql, timeout)) : sql;
      const config = { text, values, name: text === sql ? name : undefined, query_timeout: timeout };
      // A script gives one result for each of its statements.
      const { rows, command, rowCount } = [await this.#client.query(config)].flat().at(-1)!;
      return CHANGES_ROWS.has(command) ? { rows, numAffectedRows: BigInt(rowCount ?? 0) } : { rows };
    } catch (error) {
      // The table may have changed since the types were inferred.
      this.#types.delete(sql);
      if (!isRefusal(error)) this.#lost ??= error;
      if (isReadOnly(error)) this.#refusedWrite = true;
      if (!(error instanceof pg.DatabaseError)) await this.#cancel();
      throw translated(error, commits);
    }
  }

  async #typesOf(sql: string, timeout: number): Promise<number[]> {
    const types = this.#types.get(sql) ?? (await inferTypes(this.#client, sql, timeout));
    this.#types.set(sql, types);
    return types;
  }

  /**
   * The server does not notice that its client has given up or gone, and would run on. The protocol's cancel request
   * needs no free connection, and a pooler passes it on. pg has no public way to send it.
   */
  #cancel(): Promise<void> {
    const { host, port, processID, secretKey } = this.#client as pg.PoolClient & pg.Client & BackendKey;
    const request = Buffer.alloc(16);
    [request.length, CANCEL_REQUEST, processID, secretKey].forEach((word, index) =>
      request.writeInt32BE(word, index * 4),
    );
    return new Promise((resolve) => {
      const socket = host.startsWith("/") ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
      socket.setTimeout(CANCEL_WAIT, () => socket.destroy());
      // A server that cannot be reached is left to its own timeout.
      socket.on("error", () => {}).on("close", () => resolve());
      socket.resume().write(request);
    });
  }
}

/** The limits are local to the transaction, so they also hold behind a pooler, which shares sessions. */
function beginSql({ isolationLevel = "read committed", accessMode, migration }: BeginOptions): string {
  const begin = `begin isolation level ${isolationLevel} ${accessMode ?? ""}`;
  if (migration) return `${begin}; set local lock_timeout = 0; set local statement_timeout = ${MIGRATION_WAIT}`;
  // A node that freezes or is cut off must not keep its locks. A reader may be as slow as its client.
  const idle = accessMode === "read only" ? 0 : STATEMENT_WAIT;
  const limits = { lock_timeout: WAIT, statement_timeout: STATEMENT_WAIT, idle_in_transaction_session_timeout: idle };
  return [begin, ...Object.entries(limits).map(([name, value]) => `set local ${name} = ${value}`)].join("; ");
}
