import { bindForm } from "./bind.js";
import { Binding } from "./binding.js";
import type { Fields } from "./field.js";
import type { FormSetup, PreparedForm, Values } from "./form.js";
import { readJson } from "./json-input.js";
import { jsonSchemaOf } from "./json-schema.js";
import { planForm } from "./planning.js";
import { readParams, resolve } from "./posted.js";
import { startOf } from "./starting-values.js";

/** Checks a set of declarations, and throws an `AwningError` for the first mistake. */
export function prepareForm(fields: Fields, setup: FormSetup): PreparedForm {
  const form = planForm(fields, setup);
  const { depth, listLength } = setup.limits;
  return {
    fields,
    fieldAt: (name) => (form.members.get(name) ?? resolve(form, name, depth)?.plan)?.field,
    blank: (start) => startOf(form, start) as Values,
    bind(input, options) {
      const posted = readParams(form, input, depth);
      if (input.json) readJson(form, input.json, posted);
      return bindForm(new Binding(setup, options), form, posted);
    },
    jsonSchema: (event) => jsonSchemaOf(form, { event, listLength }),
  };
}
