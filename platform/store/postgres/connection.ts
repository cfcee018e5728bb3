import type pg from "pg";
import { endedError, STATEMENT_WAIT, type Result } from "../engine.js";
import type { Statement } from "../statement.js";
import { isReadOnly, isRefusal, translated, unavailable } from "./errors.js";

interface SendOptions {
  /** Prepares the statement under this name, once for each connection. */
  readonly name?: string | undefined;
  readonly commits?: boolean;
  readonly wait?: number;
}

const CHANGES_ROWS = new Set(["INSERT", "UPDATE", "DELETE", "MERGE"]);

/** A connection on loan from the pool. */
export class PostgresConnection {
  readonly #client: pg.PoolClient;
  /** pg wants one statement at a time. */
  #last: Promise<unknown> = Promise.resolve();
  #lost: unknown;
  #released = false;
  #refusedWrite = false;
  // The pool listens only to idle clients, and an error event that nobody hears ends the process.
  readonly #onError = (error: unknown): void => void (this.#lost ??= error);

  static async borrow(pool: pg.Pool): Promise<PostgresConnection> {
    try {
      return new PostgresConnection(await pool.connect());
    } catch (error) {
      throw unavailable(error);
    }
  }

  private constructor(client: pg.PoolClient) {
    this.#client = client.on("error", this.#onError);
  }

  send(statement: Pick<Statement, "sql"> & Partial<Statement>, options: SendOptions = {}): Promise<Result> {
    const values = statement.parameters?.map(bindable) ?? [];
    const result = this.#last.then(() => this.#query(statement.sql, values, options));
    this.#last = result.catch(() => {});
    return result;
  }

  /** A connection that is lost, or not `reusable`, is closed, which rolls back whatever it had begun. */
  release(reusable = true): void {
    this.#released = true;
    if (reusable && !this.#lost && !this.#refusedWrite) this.#client.off("error", this.#onError).release();
    else this.#client.release(true);
  }

  async #query(text: string, values: unknown[], options: SendOptions): Promise<Result> {
    if (this.#released) throw endedError();
    if (this.#lost) throw unavailable(this.#lost);
    const { name, commits = false, wait = STATEMENT_WAIT } = options;
    try {
      const config = { text, values, name, query_timeout: wait };
      // A script gives one result for each of its statements.
      const { rows, command, rowCount } = [await this.#client.query(config)].flat().at(-1)!;
      return CHANGES_ROWS.has(command) ? { rows, numAffectedRows: BigInt(rowCount ?? 0) } : { rows };
    } catch (error) {
      if (!isRefusal(error)) this.#lost ??= error;
      if (isReadOnly(error)) this.#refusedWrite = true;
      throw translated(error, commits);
    }
  }
}

/** An error from inside pg could not be told from a lost connection, so values that may fail are converted here. */
function bindable(value: unknown, index: number): unknown {
  if (typeof value === "function" || typeof value === "symbol") {
    throw new TypeError(`Parameter ${index + 1} of the query is a ${typeof value}, which PostgreSQL cannot store.`);
  }
  if (Array.isArray(value)) return value.map((item) => bindable(item, index));
  const isJson = typeof value === "object" && value !== null && !ArrayBuffer.isView(value) && !(value instanceof Date);
  return isJson ? JSON.stringify(value) : value;
}
