export interface Statement {
  readonly sql: string;
  readonly parameters: readonly unknown[];
  /** It neither writes nor locks. */
  readonly reads: boolean;
  /** It gives one row at most, which SQLite can fetch faster. */
  readonly single?: boolean;
  /** It takes no parameter and its result is not wanted, as with `savepoint`. SQLite need not prepare it. */
  readonly isCommand?: boolean;
  /** As in `BeginOptions`, for a write outside any transaction. */
  readonly sharesCommit?: boolean;
}

const QUERY = /^[\s(]*(select|with|values|explain)\b/i;
// A false alarm only costs a lock, so these words count even inside quotes.
const EFFECT =
  /\b(update|delete|into|for (key )?share|nextval|setval|set_config|pg_notify|pg_\w*advisory\w*)\b|;\s*\S/i;
const CONTROL = /^\s*(begin|start|commit|end|abort|rollback(?!\s+to\b))\b/i;

export function statementOf({ sql, parameters }: Pick<Statement, "sql" | "parameters">): Statement {
  if (sql.includes("\0")) throw new TypeError("SQL cannot contain a NUL character. Pass the text as a parameter.");
  if (CONTROL.test(sql)) throw new TypeError("Use db.transaction() to begin and end a transaction, not SQL.");
  const reads = QUERY.test(sql) && !EFFECT.test(sql);
  return {
    sql,
    parameters: parameters.map(portable),
    reads,
    single: reads && sql.endsWith(" limit 1") && !sql.includes("--"),
  };
}

export const command = (sql: string): Statement => ({ sql, parameters: [], reads: false, isCommand: true });

/** Makes a parameter mean the same to both databases. */
export function portable(value: unknown): unknown {
  // PostgreSQL refuses NUL, and libsql drops all that follows it.
  if (typeof value === "string") return value.includes("\0") ? value.replaceAll("\0", "\uFFFD") : value;
  if (!(value instanceof Date)) return value ?? null;
  if (Number.isNaN(value.getTime())) throw new TypeError("An invalid Date cannot be a query's parameter.");
  return value.toJSON();
}

/** A 64-bit integer as a number, unless that would change it. */
export function narrowed(integer: bigint): number | bigint {
  const number = Number(integer);
  return Number.isSafeInteger(number) ? number : integer;
}
