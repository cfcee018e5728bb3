import { action, field, redirect, sourcePage } from "awning";

const CITIES = new Map([
  ["France", ["Lyon", "Paris"]],
  ["Japan", ["Kyoto", "Osaka", "Tokyo"]],
]);

export default action({
  url: "/new",
  view: "new-order",
  fields: {
    customer: field.string({ required: true }),
    country: field.string({ required: true }),
    city: field.string({ required: true }),
    lines: field.list(
      field.object({
        product: field.string({ required: true, label: "Product" }),
        quantity: field.integer({ required: true, min: 1, label: "Quantity" }),
      }),
      { required: true },
    ),
  },
  options: {
    country: () => [...CITIES.keys()],
    city: ({ form }) => CITIES.get(form.country ?? "") ?? [],
  },
  events: {
    save: {
      once: true,
      async handle({ form, services, messages }) {
        await services.orders.add(form);
        messages.add("The order was placed.");
        return redirect("orders");
      },
    },
    showCities: {
      validate: false,
      handle({ errors }) {
        // A quantity that is not a number yet can wait until the order is placed.
        errors.clear();
        return sourcePage();
      },
    },
  },
});
