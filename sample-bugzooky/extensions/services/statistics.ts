import { service, type ServiceSetup } from "awning";
import type { Database } from "../../tracker/tables.js";
import { OPEN_STATUSES, STATUSES } from "../../tracker/types.js";

function createStatistics(setup: ServiceSetup) {
  const db: Database = setup.db;
  const open = OPEN_STATUSES.map((status) => STATUSES.indexOf(status));

  return {
    /** How many open bugs there are of each kind. One index answers it, without reading a bug. */
    openBugs() {
      const facets = ["status", "priority", "componentId", "ownerId"] as const;
      return db
        .selectFrom("bugs")
        .select([...facets, db.fn.countAll<number>().as("count")])
        .where("status", "in", open)
        .groupBy(facets)
        .execute();
    },
  };
}

export default service({ name: "statistics", create: createStatistics });

declare module "awning" {
  interface Services {
    statistics: ReturnType<typeof createStatistics>;
  }
}
