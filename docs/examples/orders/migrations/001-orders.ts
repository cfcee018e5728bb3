import type { Db } from "awning";

export async function up(db: Db): Promise<void> {
  await db.schema
    .createTable("orders")
    .addColumn("id", "text", (column) => column.primaryKey())
    .addColumn("customer", "text", (column) => column.notNull())
    .addColumn("city", "text", (column) => column.notNull())
    .addColumn("lines", "text", (column) => column.notNull())
    .execute();
  const lines = JSON.stringify([{ product: "Canvas", quantity: 2 }]);
  const examples = [..."ABCDEFG"].map((id) => ({ id, customer: `Shop ${id}`, city: "Lyon", lines }));
  await db.insertInto("orders").values(examples).execute();
}
