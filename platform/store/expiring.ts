// Small rows that expire: throttles and receipts, and the sweep that removes them.
import { hash } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { sql } from "kysely";
import { decodeValue, encodeValue } from "./encoding.js";
import type { Db, Dialect, Receipts, Throttles } from "./store.js";

/** A short stand-in for a key of any length: PostgreSQL cannot index a long one, and a key may name a person. */
function digestOf(key: string): string {
  return hash("sha256", key, "base64url");
}

/** Fixed windows, each opened by its first attempt. One statement counts, so no attempt is missed. */
export function createThrottles(db: Db): Throttles {
  return {
    async hit(key, { limit, window }) {
      const now = Date.now();
      const isOver = sql`awning_throttles.expires_at <= ${now}`;
      const { hits, expires_at } = await db
        .insertInto("awning_throttles")
        .values({ id: digestOf(key), hits: 1, expires_at: now + Math.ceil(window) })
        .onConflict((conflict) =>
          conflict.column("id").doUpdateSet({
            hits: sql`case when ${isOver} then 1 else awning_throttles.hits + 1 end`,
            expires_at: sql`case when ${isOver} then excluded.expires_at else awning_throttles.expires_at end`,
          }),
        )
        .returning(["hits", "expires_at"])
        .executeTakeFirstOrThrow();
      return hits <= limit ? 0 : expires_at - now;
    },

    async peek(key, { limit }) {
      const row = await db
        .selectFrom("awning_throttles")
        .select(["hits", "expires_at"])
        .where("id", "=", digestOf(key))
        .executeTakeFirst();
      return row && row.hits >= limit ? Math.max(0, row.expires_at - Date.now()) : 0;
    },

    async reset(key) {
      await db.deleteFrom("awning_throttles").where("id", "=", digestOf(key)).execute();
    },
  };
}

export function createReceipts(db: Db): Receipts {
  return {
    async find(key) {
      const row = await db
        .selectFrom("awning_receipts")
        .select("data")
        .where("id", "=", digestOf(key))
        .where("expires_at", ">", Date.now())
        .executeTakeFirst();
      return row && decodeValue(row.data);
    },

    async put(key, value, expiresAt) {
      const columns = { data: encodeValue(value), expires_at: expiresAt };
      await db
        .insertInto("awning_receipts")
        .values({ id: digestOf(key), ...columns })
        .onConflict((conflict) => conflict.column("id").doUpdateSet(columns))
        .execute();
    },

    async delete(key) {
      const deletion = db.deleteFrom("awning_receipts").where("id", "=", digestOf(key));
      return (await deletion.executeTakeFirstOrThrow()).numDeletedRows > 0;
    },

    async setExpiry(key, value, expiresAt) {
      await db
        .updateTable("awning_receipts")
        .set({ expires_at: expiresAt })
        .where("id", "=", digestOf(key))
        .where("data", "=", encodeValue(value))
        .execute();
    },
  };
}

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
      await setImmediate();
    }
  }
}
