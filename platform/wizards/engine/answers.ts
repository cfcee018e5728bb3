import type { Values } from "../../forms/form.js";
import { isRecord } from "../../forms/starting-values.js";
import type { Question, StepNode } from "./steps.js";

/** The field of a step that an input belongs to: `user` for `user.firstName`. */
export function rootOf(name: string): string {
  const end = name.search(/[.[]/);
  return end < 0 ? name : name.slice(0, end);
}

/** Adds a step's items to the answers: flat by field name, or as a list under the name of a repeated step. */
export function addAnswers(answers: Values, step: StepNode, items: readonly Values[]): void {
  if (step.repeat) return void (answers[step.name] = items);
  const [values = {}] = items;
  for (const { name, field } of step.questions) {
    if (Object.hasOwn(values, name)) answers[name] = joined(field, answers[name], values[name]);
  }
}

/** The values of the fields that are asked. The answer to one that is not is hidden from the fields after it. */
export function askedValues(step: StepNode, values: Values, earlier: Values): Values {
  const asked: Values = {};
  const scope: Values | undefined = step.questions.some(({ isFollowUp }) => isFollowUp)
    ? Object.create(earlier)
    : undefined;
  for (const { name, field, when } of step.questions) {
    if (when && !when.holds(scope ?? earlier)) continue;
    asked[name] = values[name];
    if (scope) scope[name] = joined(field, scope[name], values[name]);
  }
  return asked;
}

/** The fields on a step's page. A follow-up is always there, because its cause is answered on the same page. */
export function shownQuestions<Q extends Question>(questions: readonly Q[], earlier: Values): Q[] {
  return questions.filter(({ when, isFollowUp }) => !when || isFollowUp || when.holds(earlier));
}

/** Earlier steps may have asked for other members of the same object. */
function joined({ fields }: Question["field"], earlier: unknown, later: unknown): unknown {
  if (!fields || !isRecord(earlier) || !isRecord(later)) return later;
  const members = Object.entries(fields).map(([key, member]) => [key, joined(member, earlier[key], later[key])]);
  return { ...earlier, ...Object.fromEntries(members) };
}
