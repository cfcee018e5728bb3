import type { ControllerRequest } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import type { Wizard } from "../definition/wizard.js";
import { rootOf } from "../engine/answers.js";
import { bindEntry } from "./binding.js";

/**
 * The starting values that the link gives, in a machine's notation. One that its field would refuse is left out: the
 * person did not type it, and may not even see its input.
 */
export async function prefilledValues(wizard: Wizard, request: ControllerRequest): Promise<Values> {
  const { input, context } = request;
  const given = wizard.definition.prefill?.filter((name) => input.texts(name).some(Boolean)) ?? [];
  const values: Values = {};
  for (const step of given.length ? wizard.steps : []) {
    // Its condition cannot be told yet, and is asked when the step is.
    const questions = step.questions.map((question) => ({ ...question, when: undefined }));
    const asked = given.filter((name) => questions.some((question) => question.name === name));
    if (step.repeat || step.under || !asked.length) continue;
    const texts = Object.fromEntries(asked.map((name) => [name, input.texts(name)]));
    const entry = { id: 0, locale: context.locale, texts, exact: asked, asked };
    const bound = await bindEntry({ request, step: { ...step, questions }, earlier: {} }, entry, true);
    const refused = bound.errors.all.map(({ field }) => rootOf(field ?? ""));
    for (const name of asked) if (!refused.includes(name)) values[name] = bound.values[name];
  }
  return values;
}
