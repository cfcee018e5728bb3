import { action, field, forward, json, localizableError, redirect } from "awning";
import { isDemo, isRegistrationOpen } from "../../tracker/settings.js";
import type { Person } from "../../tracker/types.js";
import { refuseThrottled } from "../shared/throttled.js";

// One slash, then no character that a browser would read as a second slash or drop.
const PATH_ON_THIS_SITE = /^\/(?!\/)[^\\\s\p{Cc}]*$/u;

export default action({
  view: "login",
  meta: { access: "public" },
  fields: {
    username: field.string({ required: true, autocomplete: "username" }),
    password: field.password({ required: true, autocomplete: "current-password" }),
    targetUrl: field.string(),
  },
  model: ({ config }) => ({ isDemo: isDemo(config), canRegister: isRegistrationOpen(config) }),
  defaultEvent: "login",
  events: {
    view: { get: true, validate: false, handle: () => forward("login") },
    login: {
      // A check runs outside the event's transaction, so other writers do not wait for scrypt.
      async check(context) {
        const { form, errors, request, services } = context;
        const verdict = await services.logins.verify(form.username, form.password, request.address);
        if (verdict.outcome === "throttled") return refuseThrottled(context, verdict.wait);
        if (verdict.outcome === "unknownUser") errors.add("username", localizableError("login.unknownUser"));
        if (verdict.outcome === "wrongPassword") errors.add("password", localizableError("login.wrongPassword"));
      },
      async handle({ form: { username, targetUrl }, request, services, session }) {
        const person = (await services.people.named(username)) as Person;
        session.renew(person.id);
        if (request.wantsJson) return json({ user: person });
        return redirect(targetUrl && PATH_ON_THIS_SITE.test(targetUrl) ? targetUrl : "bug-list");
      },
    },
  },
});
