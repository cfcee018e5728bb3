import { action, type Context, forward, json } from "awning";
import { OPEN_STATUSES, PRIORITIES, STATUSES } from "../../tracker/types.js";

const RECENT_ENTRIES = 8;

async function figures({ services, t, url, user }: Context<unknown>) {
  const groups = await services.statistics.openBugs();
  const countWhere = (column: keyof (typeof groups)[number], value: number): number =>
    groups.reduce((sum, group) => sum + (group[column] === value ? group.count : 0), 0);
  const bar = (label: string, count: number, filter: object) => {
    return { label, count, url: url("bug-list", { params: { status: "Open", ...filter } }) };
  };

  return {
    totals: [
      bar(
        t("dashboard.open"),
        groups.reduce((sum, { count }) => sum + count, 0),
        {},
      ),
      bar(t("dashboard.blockers"), countWhere("priority", PRIORITIES.indexOf("Blocker")), { priority: "Blocker" }),
      bar(t("dashboard.mine"), countWhere("ownerId", user.id), { owner: user }),
    ],
    byStatus: OPEN_STATUSES.map((status) =>
      bar(t(`status.${status}`), countWhere("status", STATUSES.indexOf(status)), { status }),
    ),
    byPriority: PRIORITIES.map((priority, rank) =>
      bar(t(`priority.${priority}`), countWhere("priority", rank), { priority }),
    ),
    byComponent: (await services.components.all()).map((component) =>
      bar(component.name, countWhere("componentId", component.id), { component }),
    ),
    recent: await services.history.latest(RECENT_ENTRIES),
  };
}

export default action({
  view: "dashboard",
  model: figures,
  events: {
    view: {
      method: "GET",
      handle: async (context) => (context.request.wantsJson ? json(await figures(context)) : forward("dashboard")),
    },
  },
});
