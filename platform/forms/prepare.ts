import { bindForm } from "./bind.js";
import { Binding } from "./binding.js";
import type { Fields, PreparedFields } from "./field.js";
import type { FormSetup, PreparedForm, Values } from "./form.js";
import { jsonReader } from "./json-input.js";
import { jsonSchemaOf } from "./json-schema.js";
import { parseName } from "./names.js";
import { fieldAt, readParams, readRowOrders } from "./posted.js";
import { prepareRoot } from "./prepare-field.js";
import { startOf } from "./starting-values.js";

/** Checks a set of declarations, and throws a `DeclarationError` for the first mistake. */
export function prepareForm(fields: Fields, setup: FormSetup): PreparedForm {
  const root = prepareRoot(fields, setup);
  const { listLength } = setup.limits;
  // The name of a part is one longer than that of the deepest field.
  const depth = setup.limits.depth + 1;
  const readJson = jsonReader(root, listLength);
  return {
    fields: root.fields as PreparedFields,
    fieldAt: (name) => root.members.get(name) ?? fieldAt(root, parseName(name, depth)),
    blank: (start) => startOf(root, start) as Values,
    async bind(input, options) {
      const posted = readParams(root, input, depth);
      readRowOrders(posted, root, input, { depth, listLength, editedList: options.editedList });
      if (input.json) readJson(input.json, posted, options.start);
      return bindForm(new Binding(setup, options), root, posted);
    },
    jsonSchema: (event) => jsonSchemaOf(root, { event, listLength }),
  };
}
