import Database from "libsql";
import { LRUCache } from "lru-cache";
import { closedError, type Result, type Row } from "../engine.js";
import type { Statement } from "../statement.js";
import { translated } from "./errors.js";
import { abandonIfLocked, prepare } from "./locks.js";
import { bindable, type Column, mayBeRounded, type RowMaker, rowMakerOf } from "./values.js";

interface Prepared {
  readonly native: Database.Statement;
  readonly inserts: boolean;
  readonly changesRows: boolean;
  /** What `*` stands for changes with the schema, and another process may change that. */
  readonly hasStar: boolean;
  columns: readonly Column[];
  makeRow: RowMaker;
  /** Integers come as bigints, which is slower. A query starts without, since it can be run again. */
  isExact: boolean;
}

const QUOTES_AND_COMMENTS = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[^]*?\*\//g;
const ROW_CHANGE = /^\s*(?:with\b[^]*?\)\s*)?(insert|replace|update|delete)\b/i;
const REUSABLE = /^[\s(]*(select|with|values|insert|replace|update|delete|savepoint|release|rollback)\b/i;

/** One libsql connection, with its prepared statements. Every call is synchronous and none waits for a lock. */
export class SqliteConnection {
  readonly #database: Database.Database;
  // A dropped statement is freed only by the garbage collector, which cannot see its size: long ones are not kept.
  readonly #prepared = new LRUCache<string, Prepared>({
    max: 300,
    maxSize: 300_000,
    sizeCalculation: (_, sql) => sql.length,
  });

  constructor(path: string) {
    this.#database = new Database(path, { timeout: 0 });
  }

  get inTransaction(): boolean {
    // Asking a closed connection would end the process.
    return this.#database.open && this.#database.inTransaction;
  }

  exec(script: string): void {
    if (!this.#database.open) throw closedError();
    try {
      this.#database.exec(script);
    } catch (error) {
      throw translated(error);
    }
  }

  run(statement: Statement): Result {
    if (!this.#database.open) throw closedError();
    let prepared: Prepared | undefined;
    try {
      if (!statement.isCommand) prepared = this.#prepared.get(statement.sql) ?? this.#prepare(statement);
      if (prepared) return execute(prepared, statement);
      this.#database.exec(statement.sql);
      return { rows: [] };
    } catch (error) {
      // After a failure libsql keeps a statement's old parameters, and would give the next caller this one's row.
      this.#prepared.delete(statement.sql);
      if (prepared) abandonIfLocked(this.#database, prepared.native, statement, error);
      throw translated(error);
    }
  }

  /** The connection sees one snapshot until the last row, so nothing else may use it meanwhile. */
  *rows(statement: Statement): Generator<Row> {
    const parameters = statement.parameters.map(bindable);
    let native: Database.Statement | undefined;
    let unfinished: Database.Statement | undefined;
    try {
      native = prepare(this.#database, statement.sql).raw().safeIntegers();
      let makeRow: RowMaker | undefined;
      for (const values of native.iterate(parameters)) {
        unfinished = native;
        yield (makeRow ??= rowMakerOf(columnsOf(native)))(values as unknown[]);
        unfinished = undefined;
      }
    } catch (error) {
      if (native) abandonIfLocked(this.#database, native, statement, error);
      throw translated(error);
    } finally {
      // libsql has no reset, but get() ends with one. Without it the snapshot would stay open.
      unfinished?.get(parameters);
    }
  }

  close(): void {
    // The file stays open until its statements have been collected.
    this.#prepared.clear();
    if (this.#database.open) this.#database.close();
  }

  /** Gives nothing for a script: libsql would prepare its first statement and silently drop the rest. */
  #prepare({ sql, parameters, reads }: Statement): Prepared | undefined {
    const bare = sql.replace(QUOTES_AND_COMMENTS, " ");
    if (/;\s*[^\s;]/.test(bare) || !/\w/.test(bare)) {
      if (parameters.length > 0) throw new TypeError("SQL with parameters must be exactly one statement.");
      return undefined;
    }
    const native = prepare(this.#database, sql).safeIntegers(!reads);
    const columns = columnsOf(native);
    if (columns.length > 0) native.raw();
    const verb = ROW_CHANGE.exec(bare)?.[1]?.toLowerCase();
    const inserts = verb === "insert" || verb === "replace";
    const prepared = {
      native,
      columns,
      inserts,
      changesRows: verb !== undefined,
      hasStar: /\*(?!\))/.test(bare),
      makeRow: rowMakerOf(columns),
      isExact: !reads,
    };
    if (REUSABLE.test(bare)) this.#prepared.set(sql, prepared);
    return prepared;
  }
}

function columnsOf(native: Database.Statement): Column[] {
  return native.columns().map(({ name, type }) => ({ name, isBoolean: /^bool(ean)?$/i.test(type ?? "") }));
}

function execute(prepared: Prepared, statement: Statement): Result {
  const { native, inserts, changesRows } = prepared;
  const parameters = statement.parameters.map(bindable);
  if (prepared.columns.length === 0) {
    const { changes, lastInsertRowid } = native.run(parameters);
    if (!changesRows) return { rows: [] };
    const insertId = inserts && changes > 0 ? BigInt(lastInsertRowid) : undefined;
    return { rows: [], numAffectedRows: BigInt(changes), insertId };
  }
  const arrays = fetchArrays(prepared, parameters, statement.single);
  if (prepared.hasStar && arrays.length > 0) followSchema(prepared);
  const rows = arrays.map(prepared.makeRow);
  return changesRows ? { rows, numAffectedRows: BigInt(rows.length) } : { rows };
}

/** Arrays cross from native code faster than objects do. */
function fetchArrays(prepared: Prepared, parameters: unknown[], single: boolean | undefined): unknown[][] {
  const { native } = prepared;
  const arrays = (single ? [native.get(parameters)].filter(Boolean) : native.all(parameters)) as unknown[][];
  if (prepared.isExact || !arrays.some(mayBeRounded)) return arrays;
  prepared.isExact = true;
  native.safeIntegers();
  return fetchArrays(prepared, parameters, single);
}

function followSchema(prepared: Prepared): void {
  const columns = columnsOf(prepared.native);
  const isKnown = ({ name, isBoolean }: Column, index: number): boolean =>
    name === prepared.columns[index]?.name && isBoolean === prepared.columns[index].isBoolean;
  if (columns.length === prepared.columns.length && columns.every(isKnown)) return;
  prepared.columns = columns;
  prepared.makeRow = rowMakerOf(columns);
}
