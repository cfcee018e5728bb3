import { sql } from "./kysely.js";
import { digestOf } from "./digest.js";
import type { Db, Throttles } from "./store.js";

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
