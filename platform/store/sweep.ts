import { setImmediate as nextTurn } from "node:timers/promises";
import type { Db, Dialect } from "./store.js";

/** Rows for each statement: few enough that requests get the write lock in between. */
const BATCHES = { awning_sessions: 500, awning_throttles: 500, awning_receipts: 500, awning_files: 10 };

export async function sweep(db: Db, dialect: Dialect, now: number): Promise<void> {
  for (const [table, batch] of Object.entries(BATCHES)) {
    const expired = db.selectFrom(table).select("id").where("expires_at", "<=", now).limit(batch);
    // A row that is locked is being renewed, or swept by another node.
    const free = dialect === "postgres" ? expired.forUpdate().skipLocked() : expired;
    // Looking first spares an idle application the write lock.
    while (await expired.limit(1).executeTakeFirst()) {
      const { numDeletedRows } = await db.deleteFrom(table).where("id", "in", free).executeTakeFirstOrThrow();
      if (numDeletedRows < batch) break;
      await nextTurn();
    }
  }
}
