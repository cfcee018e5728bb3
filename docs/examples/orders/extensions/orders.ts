import { randomUUID } from "node:crypto";
import { type Db, service } from "awning";

const PAGE_SIZE = 5;

interface Order {
  customer: string;
  city: string;
  lines: { product: string; quantity: number }[];
}

class Orders {
  constructor(private readonly db: Db) {}

  /** A page past the end gives the last one. */
  async page(wanted: number): Promise<{ orders: Order[]; page: number; pages: number }> {
    const all = this.db.selectFrom("orders");
    const { count } = await all.select(({ fn }) => fn.countAll().as("count")).executeTakeFirstOrThrow();
    const pages = Math.max(Math.ceil(Number(count) / PAGE_SIZE), 1);
    const page = Math.min(wanted, pages);
    const sorted = all.select(["id", "customer", "city", "lines"]).orderBy("customer").orderBy("id");
    const rows = await sorted
      .limit(PAGE_SIZE)
      .offset((page - 1) * PAGE_SIZE)
      .execute();
    return { orders: rows.map((row) => ({ ...row, lines: JSON.parse(row.lines) })), page, pages };
  }

  async add({ customer, city, lines }: Order): Promise<void> {
    const row = { id: randomUUID(), customer, city, lines: JSON.stringify(lines) };
    await this.db.insertInto("orders").values(row).execute();
  }

  async delete(id: string): Promise<void> {
    await this.db.deleteFrom("orders").where("id", "=", id).execute();
  }
}

declare module "awning" {
  interface Services {
    orders: Orders;
  }
}

export default service({ name: "orders", create: ({ db }) => new Orders(db) });
