import { action, field, redirect } from "awning";

export default action({
  url: "/",
  view: "orders",
  fields: {
    page: field.integer({ min: 1, default: 1 }),
    id: field.string({ required: true, on: "delete" }),
  },
  model: ({ form, services }) => services.orders.page(form.page ?? 1),
  events: {
    delete: {
      meta: { manager: true },
      async handle({ form, services, messages }) {
        await services.orders.delete(form.id);
        messages.add("The order was deleted.");
        return redirect("orders", { params: { page: form.page } });
      },
    },
    // Stands in for a sign-in, so that the guard can be tried both ways. Anyone can press it.
    switchRole({ session }) {
      session.set("isManager", !session.get("isManager"));
      return redirect("orders");
    },
  },
});
