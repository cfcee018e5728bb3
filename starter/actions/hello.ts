import { action, field, localizableMessage, redirect } from "awning";

export default action({
  url: "/hello",
  view: "hello",
  fields: {
    name: field.string({ required: true, maxLength: 40, autocomplete: "given-name" }),
  },
  events: {
    greet({ form, messages }) {
      messages.add(localizableMessage("hello.greeting", form.name));
      return redirect("home");
    },
  },
});
