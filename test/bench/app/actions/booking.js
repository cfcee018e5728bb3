import { action, field, redirect } from "awning";

export default action({
  url: "/booking",
  view: "booking",
  meta: { login: true },
  fields: {
    name: field.string({ required: true, maxLength: 80 }),
    email: field.email({ required: true }),
    phone: field.string({ required: true, mask: "[\\d +]{7,20}" }),
    street: field.string({ required: true, maxLength: 120 }),
    day: field.date({ required: true }),
    guests: field.integer({ required: true, min: 1, max: 500 }),
    budget: field.number({ required: true, min: 0 }),
    room: field.enum(["hall", "garden", "studio"], { required: true }),
    notes: field.text({ maxLength: 2000 }),
    newsletter: field.boolean(),
  },
  events: { save: () => redirect("/bugs") },
});
