import { field, step } from "awning";

/** Any wizard of this application can use this step. */
export const contact = step({
  title: "How can we reach you?",
  fields: {
    email: field.email({ required: true, label: "Email address", autocomplete: "email" }),
    phone: { ...field.string({ label: "Phone number", autocomplete: "tel" }), as: "tel" },
  },
});
