import { action, field, redirect } from "awning";

export default action({
  url: "/login",
  fields: { name: field.string({ required: true }) },
  defaultEvent: "login",
  events: {
    login({ form, session }) {
      session.renew(form.name);
      session.set("name", form.name);
      return redirect("/bugs");
    },
  },
});
