import { action, field, forward, simpleError } from "awning";

export default action({
  view: "calculator",
  fields: {
    numberOne: field.number({ required: true }),
    numberTwo: field.number({ required: true }),
  },
  defaultEvent: "addition",
  events: {
    addition: ({ form }) => forward("calculator", { result: form.numberOne + form.numberTwo }),
    division: {
      check({ form, errors }) {
        if (form.numberTwo === 0) errors.add("numberTwo", simpleError("Dividing by zero is not allowed."));
      },
      handle: ({ form }) => forward("calculator", { result: form.numberOne / form.numberTwo }),
    },
  },
});
