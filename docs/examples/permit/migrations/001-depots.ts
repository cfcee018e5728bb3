import type { Db } from "awning";

export async function up(db: Db): Promise<void> {
  await db.schema
    .createTable("depots")
    .addColumn("id", "text", (column) => column.primaryKey())
    .addColumn("name", "text", (column) => column.notNull())
    .addColumn("barriers", "integer", (column) => column.notNull())
    .execute();
  await db
    .insertInto("depots")
    .values([
      { id: "north", name: "North Yard", barriers: 40 },
      { id: "river", name: "Riverside", barriers: 12 },
    ])
    .execute();
  await db.schema
    .createTable("vouchers")
    .addColumn("code", "text", (column) => column.primaryKey())
    .execute();
  await db.insertInto("vouchers").values({ code: "SUMMER" }).execute();
}
