import { action, field, localizableError, localizableMessage, redirect } from "awning";
import { hashPassword } from "../../tracker/passwords.js";
import { refuseThrottled } from "../shared/throttled.js";

export default action({
  view: "account",
  fields: {
    currentPassword: field.password({ required: true, autocomplete: "current-password" }),
    password: field.password({ required: true, minLength: 5, maxLength: 200, autocomplete: "new-password" }),
    confirmPassword: field.password({ required: true, expression: "this == password", autocomplete: "new-password" }),
  },
  defaultEvent: "changePassword",
  events: {
    changePassword: {
      async check(context) {
        const { form, errors, request, services, user } = context;
        const verdict = await services.logins.verify(user.username, form.currentPassword, request.address);
        if (verdict.outcome === "throttled") return refuseThrottled(context, verdict.wait);
        if (verdict.outcome !== "accepted") errors.add("currentPassword", localizableError("login.wrongPassword"));
      },
      async handle({ form, messages, services, session, user }) {
        await services.people.setPasswordHash(user.id, await hashPassword(form.password));
        await session.endOthers(user.id);
        session.renew(user.id);
        messages.add(localizableMessage("account.changed"));
        return redirect("account");
      },
    },
  },
});
