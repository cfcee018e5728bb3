import { action, field, forward, json, stream } from "awning";
import { personConverter, componentConverter } from "../../extensions/converters.js";
import { SORTS } from "../../tracker/criteria.js";
import { bugsAsCsv } from "../../tracker/csv/export.js";
import { PRIORITIES, STATUSES } from "../../tracker/types.js";
import { choices } from "../shared/choices.js";

export default action({
  view: "bug-list",
  fields: {
    q: field.string({ maxLength: 500 }),
    status: field.enum(["Open", ...STATUSES], { label: "bug.status" }),
    priority: field.enum(PRIORITIES, { label: "bug.priority" }),
    component: field.of(componentConverter, { label: "bug.component" }),
    owner: field.of(personConverter, { label: "list.column.owner" }),
    sort: field.enum(SORTS),
    direction: field.enum(["asc", "desc"]),
    page: field.integer({ min: 1, max: 1_000_000, default: 1 }),
  },
  async model(context) {
    const { page, ...criteria } = context.form;
    const { sort, direction, ...filters } = criteria;
    return {
      ...(await choices(context)),
      results: await context.services.search.page(criteria, Math.max(page ?? 1, 1)),
      criteria,
      filters,
      isFiltered: Object.values(filters).some((value) => value !== null),
      columns: SORTS,
      order: { sort: sort ?? (filters.q ? null : "id"), direction: direction ?? "asc" },
    };
  },
  defaultEvent: "list",
  events: {
    list: {
      method: ["GET", "POST"],
      handle: async ({ form, request, services }) =>
        request.wantsJson ? json(await services.search.page(form, form.page)) : forward("bug-list"),
    },
    export: {
      get: true,
      handle: ({ form, services }) =>
        stream("text/csv; charset=utf-8", () => bugsAsCsv(services.search.all(form)), { filename: "bugs.csv" }),
    },
  },
});
