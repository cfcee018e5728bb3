import { digestOf } from "./digest.js";
import { decodeValue, encodeValue } from "./encoding.js";
import type { Db, Receipts } from "./store.js";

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
  };
}
