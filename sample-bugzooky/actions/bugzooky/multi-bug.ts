import { action, field, forward, json, localizableError, localizableMessage, redirect, sourcePage } from "awning";
import { componentConverter, personConverter } from "../../extensions/converters.js";
import { type Bug, parseId, PRIORITIES } from "../../tracker/types.js";
import { oneLine } from "../../tracker/words.js";
import { choices, refuseDeletedChoices } from "../shared/choices.js";
import { showConflicts } from "../shared/conflicts.js";
import { missingBug } from "../shared/missing-bug.js";
import { alignRows, postedRowIds } from "../shared/row-ids.js";

const BLANK_ROWS = 5;
const isId = (id: number | null | undefined): id is number => typeof id === "number";

export default action({
  view: "multi-bug",
  fields: {
    bugs: field.list(
      field.object({
        id: field.integer({ min: 0 }),
        version: field.integer(),
        component: field.of(componentConverter, { required: true, label: "bug.component" }),
        owner: field.of(personConverter, { required: true, label: "bug.owner" }),
        priority: field.enum(PRIORITIES, { required: true, label: "bug.priority" }),
        shortDescription: field.string({ required: true, maxLength: 75, label: "bug.shortDescription" }),
        longDescription: field.text({ required: true, minLength: 25, label: "bug.longDescription" }),
      }),
    ),
  },
  async load(context) {
    const { request, services } = context;
    // The bug list sends the ticked ids as `bugs`. This page's own rows send theirs as `bugs[0]`, `bugs[1]` and so on.
    const ticked = [...new Set(request.params("bugs").map(parseId).filter(isId))];
    if (ticked.length) return { bugs: await services.bugs.findAll(ticked) };
    const ids = postedRowIds(context, "bugs");
    return { bugs: alignRows(ids, await services.bugs.findAll(ids.filter(isId))) };
  },
  async model(context) {
    const { bugs } = context.form;
    const isEditing = bugs.some(({ id }) => id !== null);
    return { ...(await choices(context)), isEditing, lastRow: Math.max(bugs.length, isEditing ? 1 : BLANK_ROWS) - 1 };
  },
  defaultEvent: "save",
  events: {
    view: {
      get: true,
      bind: false,
      handle({ form, errors, request }) {
        if (form.bugs.length > 0 || request.method !== "POST") return forward("multi-bug");
        errors.addGlobal(localizableError("bulk.noneSelected"));
        return sourcePage();
      },
    },
    save: {
      once: true,
      async handle(context) {
        const { form, messages, request, services, user } = context;
        const locked = await services.bugs.lock(form.bugs.map(({ id }) => id).filter(isId));
        const current = new Map<number | null, Bug>(locked.map((bug) => [bug.id, bug]));
        const unknown = form.bugs.find(({ id }) => id !== null && !current.has(id));
        if (unknown) return missingBug(String(unknown.id));

        const edits = form.bugs.flatMap((values, row) => {
          const stored = current.get(values.id);
          return stored ? [{ name: `bugs[${row}]`, values, stored }] : [];
        });
        const rows = Object.fromEntries(form.bugs.map((values, row) => [`bugs[${row}]`, values]));
        const refusal = (await showConflicts(context, edits)) ?? (await refuseDeletedChoices(context, rows));
        if (refusal) return refusal;

        const bugs: Bug[] = [];
        for (const { id, component, owner, priority, shortDescription, longDescription } of form.bugs) {
          const details = { component, owner, priority, shortDescription: oneLine(shortDescription), longDescription };
          const stored = current.get(id);
          const bug = await (stored ? services.bugs.update(stored, details, user) : services.bugs.open(details, user));
          current.set(bug.id, bug);
          bugs.push(bug);
        }
        if (request.wantsJson) return json({ bugs });
        messages.add(localizableMessage("bulk.saved", bugs.length));
        return redirect("bug-list");
      },
    },
  },
});
