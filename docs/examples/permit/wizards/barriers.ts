import { field, localizableError, wizard } from "awning";
import { contact } from "./_contact.js";

// Each loan is also sent to another system, where one is set up.
const url = process.env.BARRIERS_WEBHOOK_URL;
const webhooks = url ? [{ webhook: { url, secretEnv: "BARRIERS_WEBHOOK_SECRET" } }] : [];

export default wizard({
  title: "Borrow road barriers",
  sections: { you: { title: "About you" }, loan: { title: "The barriers" } },
  // /barriers?depot=north starts with that depot chosen, and comes back to the same draft.
  load({ request }) {
    const depot = request.param("depot");
    return depot ? { record: depot, answers: { depot } } : undefined;
  },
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
    voucher: {
      section: "loan",
      when: (answers) => answers.barriers > 20,
      title: "A loan this large needs a voucher",
      fields: { voucher: field.string({ required: true, label: "Voucher code", hint: "Try SUMMER." }) },
      check: {
        singleUse: true,
        async run({ form, services, errors }) {
          if (!(await services.depots.redeem(form.voucher))) errors.add("voucher", localizableError("barriers.used"));
        },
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
    ...webhooks,
  ],
});
