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
import {
  isDeleted,
  keepOthersChanges,
  rowsWithTakenNames,
  showErrors,
  shownField,
  startingRows,
} from "../shared/administration.js";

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
  const stored = await services.components.all();
  for (const at of rowsWithTakenNames(form.components, stored, form.deleteIds)) {
    errors.add(`components[${at}].name`, localizableError("administer.nameTaken"));
  }
  for (const { id, name } of stored.filter((component) => isDeleted(component, form.deleteIds))) {
    const count = await services.bugs.countUsing("componentId", id);
    if (count > 0) errors.addGlobal(localizableError("administer.componentInUse", count, name));
  }
}

export default action({
  view: "administer",
  meta: { access: "administrator" },
  fields,
  async load(context) {
    return { components: startingRows(context, "components", await context.services.components.all()) };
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
