import { service, type ServiceSetup } from "awning";
import type { Database } from "../../tracker/tables.js";
import { type Component, keyOf } from "../../tracker/types.js";

function createComponents(setup: ServiceSetup) {
  const db: Database = setup.db;
  const components = db.selectFrom("components").select(["id", "name"]);

  return {
    all: (): Promise<Component[]> => components.orderBy("id").execute(),
    find: (id: number): Promise<Component | undefined> => components.where("id", "=", id).executeTakeFirst(),

    /** Makes other changes to components wait until this transaction ends. */
    lock: (): Promise<void> => setup.store.lock("components"),

    add: (name: string, id?: number): Promise<Component> =>
      db
        .insertInto("components")
        .values({ id, name, nameKey: keyOf(name) })
        .returning(["id", "name"])
        .executeTakeFirstOrThrow(),

    async rename(id: number, name: string): Promise<void> {
      await db
        .updateTable("components")
        .set({ name, nameKey: keyOf(name) })
        .where("id", "=", id)
        .execute();
    },

    async remove(id: number): Promise<void> {
      await db.deleteFrom("components").where("id", "=", id).execute();
    },
  };
}

export default service({ name: "components", create: createComponents });

declare module "awning" {
  interface Services {
    components: ReturnType<typeof createComponents>;
  }
}
