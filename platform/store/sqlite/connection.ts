// The only file that knows the driver, which is node:sqlite's API for every Node from 20 on.
import { randomUUID } from "node:crypto";
import { DatabaseSync, type DatabaseSyncInstance, type StatementSyncInstance } from "@photostructure/sqlite";
import { LRUCache } from "lru-cache";
import { closedError } from "../engine.js";
import { narrowed, type ResultRow, type Statement, type StatementResult } from "../statement.js";
import { isSqliteError, resultCodeOf, type SqliteError, translated } from "./errors.js";

interface PreparedStatement {
  readonly native: StatementSyncInstance;
  readonly change: "insert" | "other" | undefined;
  /** What `*` stands for changes with the schema, and another process may change that. */
  readonly hasStar: boolean;
  makeRow: RowMaker | undefined;
}

type RowMaker = (values: readonly unknown[]) => ResultRow;

const QUOTES_AND_COMMENTS = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[^]*?\*\//g;
const PLACEHOLDERS = new RegExp(`${QUOTES_AND_COMMENTS.source}|(\\?\\d*|(?<![\\w$])[:@$]\\w+)`, "g");
const ROW_CHANGE = /^\s*(?:with\b[^]*?\)\s*)?(insert|replace|update|delete)\b/i;
const REUSABLE = /^[\s(]*(select|with|values|insert|replace|update|delete|savepoint|release|rollback)\b/i;

/** Without the fix, a checkpoint by one process can lose what another has committed. */
export function hasWalResetFix(version: string): boolean {
  const [major = 0, minor = 0, patch = 0] = version.split(".").map(Number);
  if (major !== 3) return major > 3;
  return minor > 51 || (minor === 51 && patch >= 3);
}

/** `timeout` is how long SQLite itself waits for a lock, blocking the thread. */
export function openDatabase(path: string, timeout = 0): DatabaseSyncInstance {
  const version = libraryVersion();
  if (!hasWalResetFix(version)) {
    throw new Error(`SQLite ${version} can lose committed writes. Reinstall Awning to get SQLite 3.51.3 or later.`);
  }
  // Migrations may use `pragma writable_schema`, which the defensive mode forbids.
  const database = new DatabaseSync(path, { timeout, defensive: false });
  // SQLite leaves these two to its host, and a table's check or default may name them.
  database.function("regexp", { deterministic: true, useBigIntArguments: true }, (pattern: unknown, text: unknown) =>
    pattern === null || text === null ? null : BigInt(new RegExp(String(pattern)).test(String(text))),
  );
  database.function("uuid", () => randomUUID());
  return database;
}

/** Asked in memory, so that a library that must be refused never reads the file. */
function libraryVersion(): string {
  const database = new DatabaseSync(":memory:");
  try {
    return database.prepare("select sqlite_version() as version").get().version;
  } finally {
    database.close();
  }
}

/** One connection, with its prepared statements. Every call is synchronous and none waits for a lock. */
export class SqliteConnection {
  readonly #database: DatabaseSyncInstance;
  // A dropped statement is freed only by the garbage collector, which cannot see its size: long ones are not kept.
  readonly #prepared = new LRUCache<string, PreparedStatement>({
    max: 300,
    maxSize: 300_000,
    sizeCalculation: (_, sql) => sql.length,
  });
  /** A statement may have changed a setting, attached a database or made a temporary table. */
  hasOwnState = false;

  constructor(path: string) {
    this.#database = openDatabase(path);
  }

  get inTransaction(): boolean {
    return this.#database.isOpen && this.#database.isTransaction;
  }

  exec(script: string): void {
    if (!this.#database.isOpen) throw closedError();
    try {
      this.#database.exec(script);
    } catch (error) {
      throw translated(error);
    }
  }

  run(statement: Statement): StatementResult {
    if (!this.#database.isOpen) throw closedError();
    const { sql, values } = bindingOf(statement);
    try {
      const prepared = this.#prepared.get(sql) ?? this.#prepare(sql);
      if (prepared) return this.#execute(prepared, values);
      if (values.length > 0) throw new TypeError("SQL with parameters must be exactly one statement.");
      this.#database.exec(sql);
      return { rows: [] };
    } catch (error) {
      throw translated(error);
    }
  }

  /** The connection sees one snapshot until the last row, so nothing else may use it meanwhile. */
  *rows(statement: Statement): Generator<ResultRow> {
    const { sql, values } = bindingOf(statement);
    let iterator: IterableIterator<unknown[]> | undefined;
    try {
      const native = this.#compile(sql);
      let makeRow: RowMaker | undefined;
      iterator = native.iterate(...values);
      for (const row of iterator) yield (makeRow ??= rowMakerOf(native) as RowMaker)(row);
    } catch (error) {
      // A statement that failed keeps its snapshot until it is reset.
      if (this.#database.isOpen) iterator?.return?.();
      throw translated(error);
    }
  }

  close(): void {
    // The file stays open until its statements have been collected, and so would a transaction's lock.
    if (this.inTransaction) this.exec("rollback");
    this.#prepared.clear();
    if (this.#database.isOpen) this.#database.close();
  }

  /** Gives nothing for a script: SQLite would prepare its first statement and ignore the rest. */
  #prepare(sql: string): PreparedStatement | undefined {
    this.hasOwnState ||= /\b(pragma|attach|temp|temporary)\b/i.test(sql);
    const bare = sql.replace(QUOTES_AND_COMMENTS, " ");
    if (/;\s*[^\s;]/.test(bare) || !/\w/.test(bare)) return undefined;
    const native = this.#compile(sql);
    const verb = ROW_CHANGE.exec(bare)?.[1];
    const prepared: PreparedStatement = {
      native,
      change: verb === undefined ? undefined : /insert|replace/i.test(verb) ? "insert" : "other",
      hasStar: /\*(?!\))/.test(bare),
      makeRow: rowMakerOf(native),
    };
    if (REUSABLE.test(bare)) this.#prepared.set(sql, prepared);
    return prepared;
  }

  #compile(sql: string): StatementSyncInstance {
    const prepare = (): StatementSyncInstance =>
      this.#database.prepare(withoutParameterNames(sql), { readBigInts: true, returnArrays: true });
    try {
      return prepare();
    } catch (error) {
      if (this.inTransaction) throw error;
      // When a lock keeps SQLite from reading a newer schema, it says only "no such table". This reports the lock.
      this.#database.exec("select 1 from sqlite_master limit 1");
      return prepare();
    }
  }

  #execute(prepared: PreparedStatement, values: unknown[]): StatementResult {
    const { native, change } = prepared;
    if (!prepared.makeRow) {
      const { changes, lastInsertRowid } = native.run(...values);
      if (!change) return { rows: [] };
      const insertId = change === "insert" && changes > 0 ? BigInt(lastInsertRowid) : undefined;
      return { rows: [], numAffectedRows: BigInt(changes), insertId };
    }
    try {
      const arrays = native.all(...values);
      if (prepared.hasStar && arrays.length > 0) prepared.makeRow = rowMakerOf(native) as RowMaker;
      const rows = arrays.map(prepared.makeRow);
      return change ? { rows, numAffectedRows: BigInt(rows.length) } : { rows };
    } catch (error) {
      if (change && isSqliteError(error)) error.errcode = resultCodeOf(error) ?? this.#codeOfFailure(native, values);
      throw error;
    }
  }

  /**
   * The driver's `all` leaves the result code out of its errors, and callers tell one constraint from another by it.
   * So a failed `… returning` is repeated with `run`, in a savepoint that is then undone.
   */
  #codeOfFailure(native: StatementSyncInstance, values: unknown[]): number | undefined {
    if (!this.inTransaction) return undefined;
    this.#database.exec("savepoint awning_repeat");
    try {
      native.run(...values);
      return undefined;
    } catch (error) {
      return (error as SqliteError).errcode;
    } finally {
      if (this.inTransaction) this.#database.exec("rollback to awning_repeat; release awning_repeat");
    }
  }
}

/** Nothing for a statement that gives no rows. */
function rowMakerOf(native: StatementSyncInstance): RowMaker | undefined {
  const columns = native.columns().map(({ name, type }) => ({ name, isBoolean: /^bool(ean)?$/i.test(type ?? "") }));
  if (columns.length === 0) return undefined;
  // Rows are copies of this, so that a column named __proto__ is a property like any other.
  const empty: ResultRow = Object.fromEntries(columns.map(({ name }) => [name, null]));
  return (values) => {
    const row = { ...empty };
    columns.forEach(({ name, isBoolean }, index) => (row[name] = valueOf(values[index], isBoolean)));
    return row;
  };
}

function valueOf(value: unknown, isBoolean: boolean): unknown {
  if (isBoolean && (typeof value === "bigint" || Number.isInteger(value))) return Number(value) !== 0;
  if (typeof value === "bigint") return narrowed(value);
  return value instanceof Uint8Array ? Buffer.from(value.buffer, value.byteOffset, value.length) : value;
}

/** The driver truncates a number that is less than 2^-52 above an integer, such as 1e-20. Its negation binds intact. */
function bindingOf({ sql, parameters }: Statement): { sql: string; values: unknown[] } {
  const values = parameters.map(bindable);
  const isTruncated = (value: unknown): value is number =>
    typeof value === "number" && !Number.isInteger(value) && value - Math.floor(value) < Number.EPSILON;
  if (!values.some(isTruncated)) return { sql, values };
  return {
    sql: replacePlaceholders(sql, (_, number) => (isTruncated(values[number - 1]) ? `(-?${number})` : `?${number}`)),
    values: values.map((value) => (isTruncated(value) ? -value : value)),
  };
}

/** Parameters come as a list, with which the driver would leave `$1` or `:name` null. */
function withoutParameterNames(sql: string): string {
  return replacePlaceholders(sql, (placeholder, number) => (placeholder.startsWith("?") ? placeholder : `?${number}`));
}

/** Numbers the placeholders as SQLite does: one that is new and has no number follows the highest so far. */
function replacePlaceholders(sql: string, replace: (placeholder: string, number: number) => string): string {
  const named = new Map<string, number>();
  let highest = 0;
  return sql.replace(PLACEHOLDERS, (text, placeholder: string | undefined) => {
    if (placeholder === undefined) return text;
    const number = /^\?\d/.test(placeholder) ? Number(placeholder.slice(1)) : (named.get(placeholder) ?? highest + 1);
    if (!placeholder.startsWith("?")) named.set(placeholder, number);
    highest = Math.max(highest, number);
    return replace(placeholder, number);
  });
}

function bindable(value: unknown, index: number): unknown {
  if (value === null || typeof value === "string" || value instanceof Uint8Array) return value;
  if (typeof value === "boolean") return BigInt(value);
  // A number is bound as a real, and a text column would keep 1 as "1.0".
  if (typeof value === "number" && !Number.isNaN(value)) return Number.isSafeInteger(value) ? BigInt(value) : value;
  if (typeof value === "bigint" && BigInt.asIntN(64, value) === value) return value;
  throw new TypeError(`Parameter ${index + 1} of the query is ${describe(value)}, which SQLite cannot store.`);
}

function describe(value: unknown): string {
  if (typeof value === "number") return "NaN";
  if (typeof value === "bigint") return "an integer of more than 64 bits";
  if (typeof value !== "object") return `a ${typeof value}`;
  return `${Array.isArray(value) ? "an array" : "an object"} (use JSON.stringify)`;
}
