import type Database from "libsql";
import type { Statement } from "../statement.js";
import { isBusy, translated } from "./errors.js";

/** libsql has this method, though its types leave it out. */
interface Interruptible {
  interrupt(): void;
}

/**
 * SQLite prepares against the schema that it last read. When a table is not in that, it looks for a newer one, but if
 * a lock is in the way it only says "no such table". A query for the schema reads it again, or reports the lock.
 */
export function prepare(database: Database.Database, sql: string): Database.Statement {
  if (database.inTransaction) return database.prepare(sql);
  try {
    return database.prepare(sql);
  } catch {
    database.exec("select 1 from sqlite_master limit 1");
    return database.prepare(sql);
  }
}

/**
 * A prepared statement that meets a lock stays running until it is collected. Meanwhile its connection never leaves the
 * next snapshot, and may refuse to commit. libsql has no reset, so the statement is interrupted and stepped once more.
 */
export function abandonIfLocked(
  database: Database.Database,
  native: Database.Statement,
  { sql, reads }: Statement,
  error: unknown,
): void {
  // Other writes hold the lock before they run. A vacuum ends by itself, so that another step would repeat it.
  if (!isBusy(translated(error)) || !(reads || /^\s*pragma\b/i.test(sql))) return;
  (database as Database.Database & Interruptible).interrupt();
  try {
    native.get([]);
  } catch {
    // The interruption.
  }
}
