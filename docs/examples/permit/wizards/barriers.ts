import { field, localizableError, wizard } from "awning";
import { contact } from "./_contact.js";

export default wizard({
  title: "Borrow road barriers",
  sections: { you: { title: "About you" }, loan: { title: "The barriers" } },
  steps: {
    contact: { ...contact, section: "you" },
    depot: {
      section: "loan",
      title: "Where will you collect them?",
      fields: { depot: field.string({ required: true, label: "Depot" }) },
      options: { depot: ({ services }) => services.depots.all() },
    },
    amount: {
      section: "loan",
      title: "How many do you need?",
      view: "barriers-amount",
      fields: { barriers: field.integer({ required: true, min: 1, label: "Number of barriers" }) },
      model: async ({ answers, services }) => ({ inStock: await services.depots.stockOf(answers.depot) }),
      async check({ form, answers, services, errors }) {
        const inStock = await services.depots.stockOf(answers.depot);
        if (form.barriers > inStock) errors.add("barriers", localizableError("barriers.short", inStock));
      },
    },
  },
  finish: [
    // Somebody else may take the last barriers between the check and this.
    async ({ answers, services, errors }) => {
      if (!(await services.depots.take(answers.depot, answers.barriers)))
        errors.add("barriers", localizableError("barriers.gone"));
    },
    "store",
  ],
});
