import {
  action,
  type Context,
  field,
  type FormOf,
  forward,
  localizableError,
  localizableMessage,
  redirect,
  sourcePage,
} from "awning";
import { isNameTaken, keepOthersChanges, showErrors, shownField, withShown } from "../shared/administration.js";
import { alignRows, postedRowIds } from "../shared/row-ids.js";

const fields = {
  components: field.list(
    field.object({
      id: field.integer(),
      shown: shownField,
      name: field.string({ required: true, minLength: 3, maxLength: 25 }),
    }),
  ),
  deleteIds: field.list(field.integer()),
};

async function findProblems({ form, errors, services }: Context<FormOf<typeof fields>>): Promise<void> {
  const isStaying = ({ id }: { id: number | null }): boolean => id === null || !form.deleteIds.includes(id);
  const stored = await services.components.all();
  form.components.forEach((row, at) => {
    if (isStaying(row) && isNameTaken(row, form.components.slice(0, at).filter(isStaying), stored.filter(isStaying))) {
      errors.add(`components[${at}].name`, localizableError("administer.nameTaken"));
    }
  });
  for (const { id, name } of stored.filter((component) => !isStaying(component))) {
    const count = await services.bugs.countUsing("componentId", id);
    if (count > 0) errors.addGlobal(localizableError("administer.componentInUse", count, name));
  }
}

export default action({
  view: "administer",
  meta: { access: "administrator" },
  fields,
  async load(context) {
    const stored = (await context.services.components.all()).map(withShown);
    return {
      components: context.request.bodyKind !== "none" ? alignRows(postedRowIds(context, "components"), stored) : stored,
    };
  },
  onErrors: showErrors,
  defaultEvent: "save",
  events: {
    view: { get: true, bind: false, handle: () => forward("administer") },
    save: {
      once: true,
      async handle(context) {
        const { form, errors, messages, services } = context;
        await services.components.lock();
        keepOthersChanges(form.components, await services.components.all());
        await findProblems(context);
        if (errors.size) return showErrors(context) ?? sourcePage();

        for (const id of form.deleteIds) await services.components.remove(id);
        for (const { id, name } of form.components) {
          await (id === null ? services.components.add(name) : services.components.rename(id, name));
        }
        messages.add(localizableMessage("administer.saved"));
        return redirect("administer-components");
      },
    },
  },
});
