import type { QueryResult } from "kysely";

export interface Statement {
  readonly sql: string;
  readonly parameters: readonly unknown[];
  /** It neither writes nor locks. */
  readonly reads: boolean;
}

export type ResultRow = Record<string, unknown>;
export type StatementResult = QueryResult<ResultRow>;

const QUERY = /^[\s(]*(select|with|values|explain)\b/i;
// A false alarm only costs a lock, so these words count even inside quotes.
const EFFECT =
  /\b(update|delete|into|for (key )?share|nextval|setval|set_config|pg_notify|pg_\w*advisory\w*)\b|;\s*\S/i;
const CONTROL = /^\s*(begin|start|commit|end|abort|rollback(?!\s+to\b))\b/i;

export function statementOf({ sql, parameters }: Pick<Statement, "sql" | "parameters">): Statement {
  if (sql.includes("\0")) throw new TypeError("SQL cannot contain a NUL character. Pass the text as a parameter.");
  if (CONTROL.test(sql)) throw new TypeError("Use db.transaction() to begin and end a transaction, not SQL.");
  return { sql, parameters: parameters.map(portable), reads: QUERY.test(sql) && !EFFECT.test(sql) };
}

export const command = (sql: string): Statement => ({ sql, parameters: [], reads: false });

/** Makes a parameter mean the same to both databases. */
export function portable(value: unknown): unknown {
  // PostgreSQL refuses NUL, and SQLite drops all that follows it.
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
