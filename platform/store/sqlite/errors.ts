import { StoreUnavailable } from "../store.js";

/** `errcode` is SQLite's extended result code, whose low byte is the primary code. */
export type SqliteError = Error & { code?: string; errcode?: number };

const BUSY = 5;
const IOERR = 10;
const CONSTRAINT = 19;

/** The failures that a retry may cure. The driver gives only their message when a query fails as its rows are read. */
const OUTAGES = new Map([
  ["database is locked", BUSY],
  ["database table is locked", 6],
  ["out of memory", 7],
  ["attempt to write a readonly database", 8],
  ["disk I/O error", IOERR],
  ["database or disk is full", 13],
  ["unable to open database file", 14],
  ["locking protocol", 15],
]);

/** In the order of their extended codes. */
const CONSTRAINTS = "CHECK COMMITHOOK FOREIGNKEY FUNCTION NOTNULL PRIMARYKEY TRIGGER UNIQUE VTAB ROWID PINNED DATATYPE";

export function isSqliteError(error: unknown): error is SqliteError {
  return error instanceof Error && (error as SqliteError).code === "ERR_SQLITE_ERROR";
}

export function resultCodeOf({ errcode, message }: SqliteError): number | undefined {
  return errcode ?? OUTAGES.get(message);
}

/** An outage becomes StoreUnavailable. Any other error gets a `code` to catch it by, such as SQLITE_CONSTRAINT_UNIQUE. */
export function translated(error: unknown): unknown {
  if (!isSqliteError(error)) return error;
  const rawCode = resultCodeOf(error) ?? 1;
  Object.assign(error, { name: "SqliteError", code: nameOf(rawCode), rawCode });
  if (![...OUTAGES.values()].includes(rawCode & 0xff)) return error;
  return new StoreUnavailable(`SQLite is unavailable: ${error.message}`, { cause: error });
}

function nameOf(code: number): string {
  if ((code & 0xff) !== CONSTRAINT) return "SQLITE_ERROR";
  const kind = CONSTRAINTS.split(" ")[(code >> 8) - 1];
  return kind ? `SQLITE_CONSTRAINT_${kind}` : "SQLITE_CONSTRAINT";
}

function isOutage(error: unknown, code: number): error is StoreUnavailable {
  return error instanceof StoreUnavailable && error.cause instanceof Error && primaryCodeOf(error.cause) === code;
}

const primaryCodeOf = (error: SqliteError): number => (resultCodeOf(error) ?? 0) & 0xff;

export const isBusy = (error: unknown): boolean => isOutage(error, BUSY);

/** When the disk fails to sync, the commit may yet be found in the log after a restart. */
export function commitError(error: unknown): unknown {
  if (!isOutage(error, IOERR)) return error;
  return new StoreUnavailable(`${error.message} Whether the commit took effect is unknown.`, { cause: error.cause });
}
