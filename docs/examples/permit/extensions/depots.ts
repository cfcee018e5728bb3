import { type Db, service } from "awning";

class Depots {
  constructor(private readonly db: Db) {}

  all(): Promise<{ value: string; label: string }[]> {
    return this.db.selectFrom("depots").select(["id as value", "name as label"]).orderBy("name").execute();
  }

  async stockOf(id: string): Promise<number> {
    const depot = await this.db.selectFrom("depots").select("barriers").where("id", "=", id).executeTakeFirst();
    return depot?.barriers ?? 0;
  }

  /** False when the depot has too few. */
  async take(id: string, count: number): Promise<boolean> {
    const { numUpdatedRows } = await this.db
      .updateTable("depots")
      .set((column) => ({ barriers: column("barriers", "-", count) }))
      .where("id", "=", id)
      .where("barriers", ">=", count)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0n;
  }

  /** False when there is no such voucher, or no longer. */
  async redeem(code: string): Promise<boolean> {
    const { numDeletedRows } = await this.db.deleteFrom("vouchers").where("code", "=", code).executeTakeFirstOrThrow();
    return numDeletedRows > 0n;
  }
}

declare module "awning" {
  interface Services {
    depots: Depots;
  }
}

export default service({ name: "depots", create: ({ db }) => new Depots(db) });
