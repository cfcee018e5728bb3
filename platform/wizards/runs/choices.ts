import type { ControllerRequest } from "../../actions/controller.js";
import { itemOf } from "../../forms/formats.js";
import type { Field } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { AwningError } from "../../support/errors.js";
import type { StepContext } from "../declare.js";
import type { Occasion } from "./reading.js";
import type { Run } from "./run.js";

export interface Choice {
  /** The text that the input sends. */
  readonly value: string;
  readonly label: string;
  readonly hint: string | undefined;
}

const EXACT = { exact: true };

/** What the step's `options` functions offer for the fields of these names. */
export async function choicesOf(
  run: Run,
  occasion: Occasion,
  form: Values,
  names: readonly string[],
): Promise<Map<string, Choice[]>> {
  const { request, step, earlier } = occasion;
  const found = new Map<string, Choice[]>();
  for (const [name, load] of Object.entries(step.definition.options ?? {})) {
    if (!names.includes(name)) continue;
    const options = await load(run.contextWith<StepContext>({ form, answers: earlier }));
    if (!Array.isArray(options)) {
      const what = `The options of the field "${name}" are not a list.`;
      throw new AwningError("AWN_BAD_WIZARD", what, {
        file: run.wizard.file,
        fix: "Return a list of { value, label }.",
      });
    }
    const choices = options.map((option): Choice => {
      const { value, label, hint } =
        typeof option === "object" && "value" in option ? option : { value: option, label: undefined, hint: undefined };
      const text = request.formats.offered(itemOf(step.form.fields[name]), value, EXACT, request.context);
      return { value: text, label: label ?? text, hint };
    });
    found.set(name, choices);
  }
  return found;
}

/** A field's value, or each of its items, as a choice would send it. */
export function textsOf(request: ControllerRequest, field: Field | undefined, value: unknown): string[] {
  return [value ?? []].flat().map((each) => request.formats.held(itemOf(field), each, EXACT, request.context));
}
