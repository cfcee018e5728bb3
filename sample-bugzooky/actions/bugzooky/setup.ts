import {
  action,
  type Context,
  field,
  httpError,
  localizableError,
  localizableMessage,
  redirect,
  type Resolution,
  sourcePage,
} from "awning";
import { hashPassword } from "../../tracker/passwords.js";

async function refuseUsedLink({ request, services }: Context<unknown>): Promise<Resolution | undefined> {
  if (await services.setup.accepts(request.param("token") ?? "")) return undefined;
  return httpError(404, localizableMessage("setup.usedLink"));
}

export default action({
  view: "setup",
  meta: { access: "public" },
  fields: {
    token: field.string(),
    user: field.object({
      firstName: field.string({ required: true, maxLength: 25, autocomplete: "given-name" }),
      lastName: field.string({ required: true, maxLength: 25, autocomplete: "family-name" }),
      username: field.string({ required: true, minLength: 3, maxLength: 15, autocomplete: "username" }),
      password: field.password({ required: true, minLength: 8, maxLength: 200, autocomplete: "new-password" }),
    }),
    confirmPassword: field.password({
      required: true,
      expression: "this == user.password",
      autocomplete: "new-password",
    }),
  },
  load: refuseUsedLink,
  defaultEvent: "create",
  events: {
    async create(context) {
      const { form, errors, messages, services, session, t } = context;
      const hash = await hashPassword(form.user.password);
      await services.people.lock();
      const refusal = await refuseUsedLink(context);
      if (refusal) return refusal;
      if (await services.people.named(form.user.username)) {
        errors.add("user.username", localizableError("user.usernameTaken"));
        return sourcePage();
      }

      const person = await services.people.add({ ...form.user, email: null, administrator: true }, hash);
      // A bug needs a component, so a new tracker starts with one.
      if ((await services.components.all()).length === 0) await services.components.add(t("setup.firstComponent"));
      await services.setup.close();
      session.renew(person.id);
      messages.add(localizableMessage("setup.done"));
      return redirect("administer-people");
    },
  },
});
