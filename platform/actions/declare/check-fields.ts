import type { Field, Fields } from "../../forms/field.js";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import { compileCondition } from "../../views/condition.js";
import { listOf } from "./check-definition.js";

/** Finds the misspellings that would quietly turn `required` off, or make an expression refuse every answer. */
export function checkFields(fields: Fields, events: readonly string[], file: string, outer = ["this", "self"]): void {
  const known = [...outer, ...Object.keys(fields)];
  for (const [name, declared] of Object.entries(fields)) {
    for (let field: Field | undefined = declared; field; field = field.item) {
      for (const event of listOf(field.options.on).map((entry) => entry.replace(/^!/, ""))) {
        if (events.includes(event)) continue;
        const what = `The field "${name}" has "${event}" in its on, but that is not an event.`;
        throw new AwningError("AWN_UNKNOWN_EVENT", what, { file, fix: didYouMean(event, events) });
      }
      const { expression } = field.options;
      for (const [variable = ""] of expression === undefined ? [] : compileCondition(expression).variables) {
        if (known.includes(variable)) continue;
        const what = `The expression of "${name}" uses "${variable}", which is not a field.`;
        throw new AwningError("AWN_UNKNOWN_FIELD", what, { file, fix: didYouMean(variable, known) });
      }
      if (field.fields) checkFields(field.fields, events, file, known);
    }
  }
}
