import { type Context, field, localizableError, localizableMessage, redirect, wizard } from "awning";
import { hashPassword } from "../tracker/passwords.js";

async function checkUsername({ errors, services }: Context<unknown>, username: string): Promise<void> {
  if (await services.people.named(username)) errors.add("user.username", localizableError("user.usernameTaken"));
}

export default wizard({
  url: "/bugzooky/Register.action",
  title: "register.title",
  meta: { access: "public" },
  review: false,
  save: false,
  cancel: false,
  expires: "1d",
  steps: {
    name: {
      view: "register/name",
      fields: {
        user: field.object({
          firstName: field.string({ required: true, maxLength: 50, autocomplete: "given-name" }),
          lastName: field.string({ required: true, maxLength: 50, autocomplete: "family-name" }),
          username: field.string({ required: true, minLength: 5, maxLength: 20, autocomplete: "username" }),
        }),
      },
      check: (context) => checkUsername(context, context.form.user.username),
    },
    password: {
      view: "register/password",
      fields: {
        user: field.object({
          password: field.password({ required: true, minLength: 5, maxLength: 20, autocomplete: "new-password" }),
        }),
        confirmPassword: field.password({
          required: true,
          minLength: 5,
          maxLength: 20,
          expression: "this == user.password",
          autocomplete: "new-password",
        }),
      },
    },
  },
  async finish(context) {
    const { answers, errors, messages, services, session } = context;
    const { user } = answers;
    const hash = await hashPassword(user.password);
    // Someone else may be finishing with the same username just now.
    await services.people.lock();
    await checkUsername(context, user.username);
    if (errors.size) return undefined;

    const person = await services.people.add({ ...user, email: null, administrator: false }, hash);
    session.renew(person.id);
    messages.add(localizableMessage("register.done", user.firstName, user.username));
    return redirect("bug-list");
  },
});
