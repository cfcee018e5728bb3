import {
  action,
  type Context,
  field,
  type FormOf,
  forward,
  json,
  localizableMessage,
  redirect,
  type Resolution,
} from "awning";
import { componentConverter, personConverter } from "../../extensions/converters.js";
import { type Bug, parseId, PRIORITIES, STATUSES } from "../../tracker/types.js";
import { choices, refuseDeletedChoices } from "../shared/choices.js";
import { showConflicts } from "../shared/conflicts.js";
import { missingBug } from "../shared/missing-bug.js";

const fields = {
  bug: field.object({
    version: field.integer(),
    shortDescription: field.string({ required: true }),
    longDescription: field.text({ required: true }),
    component: field.of(componentConverter, { required: true }),
    owner: field.of(personConverter, { required: true }),
    priority: field.enum(PRIORITIES, { default: "Medium" }),
    status: field.enum(STATUSES, { default: "New" }),
    dueDate: field.date(),
    percentComplete: field.percentage({ min: 0, max: 1 }),
  }),
  newAttachment: field.list(field.file()),
};

/** The bug to edit: `bug` from a page, or `id` from /bugs/42. With neither, the form makes a new one. */
const askedFor = ({ request }: Context<unknown>): string | undefined => request.param("id") ?? request.param("bug");
const idOf = (context: Context<unknown>): number | undefined => parseId(askedFor(context));

/** Saves the bug and its attachments, then goes to `next`. */
async function save(context: Context<FormOf<typeof fields>>, next: string): Promise<Resolution> {
  const { form, messages, request, services, user } = context;
  const id = idOf(context);
  const [stored] = await services.bugs.lock(id === undefined ? [] : [id]);
  const conflict = stored && (await showConflicts(context, [{ name: "bug", values: form.bug, stored }]));
  const refusal = conflict ?? (await refuseDeletedChoices(context, { bug: form.bug }));
  if (refusal) return refusal;

  const bug: Bug = stored
    ? await services.bugs.update(stored, form.bug, user)
    : await services.bugs.open(form.bug, user);
  await services.attachments.add(bug, form.newAttachment, user);
  if (request.wantsJson) return json({ bug }, { status: stored ? 200 : 201 });
  messages.add(localizableMessage("bug.saved", String(bug.id)));
  return redirect(next);
}

export default action({
  view: "single-bug",
  fields,
  async load(context) {
    const { messages, request, services, user } = context;
    const [asked, id] = [askedFor(context), idOf(context)];
    const bug = id === undefined ? undefined : await services.bugs.find(id);
    if (bug) return { bug };
    if (asked && (id === undefined || request.method !== "GET")) return missingBug(asked);
    if (asked) messages.add(localizableMessage("bug.unknown", asked));
    const [component] = await services.components.all();
    return { bug: { component, owner: await services.people.find(user.id) } };
  },
  async model(context) {
    const id = idOf(context);
    return {
      ...(await choices(context)),
      attachments: id === undefined ? [] : await context.services.attachments.of({ id }),
    };
  },
  defaultEvent: "save",
  events: {
    view: { get: true, validate: false, handle: () => forward("single-bug") },
    save: { once: true, handle: (context) => save(context, "bug-list") },
    saveAndAgain: { once: true, handle: (context) => save(context, "single-bug") },
  },
});
