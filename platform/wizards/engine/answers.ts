import type { Values } from "../../forms/form.js";
import { isRecord } from "../../forms/starting-values.js";
import { itemPrefix, itemsAround, prefixOf, type Question, type StepNode } from "./steps.js";

/** The field of a step that an input belongs to: `user` for `user.firstName`. */
export function rootOf(name: string): string {
  const end = name.search(/[.[]/);
  return end < 0 ? name : name.slice(0, end);
}

/** Adds a step's items to the answers: by field name, in the object named `under`, or as a repeated step's list. */
export function addAnswers(answers: Values, step: StepNode, items: readonly Values[]): void {
  if (step.repeat) return void (answers[step.name] = items);
  const [values = {}] = items;
  const { under } = step;
  const holder = under === undefined ? answers : (answers[under] = { ...(answers[under] as Values) });
  for (const { name, field } of step.questions) {
    if (Object.hasOwn(values, name)) holder[name] = joined(field, holder[name], values[name]);
  }
}

/** Puts a run's answers together from the values of its steps, which must be added in the order of the path. */
export class NestedAnswers {
  readonly all: Values = {};
  readonly #byPrefix = new Map([["", this.all]]);

  add(address: string, step: StepNode, items: readonly Values[]): void {
    addAnswers(this.#within(prefixOf(address)), step, items);
  }

  /** What the steps of one item of a loop have added. */
  ofItem(loop: string, id: number): Values {
    return this.#within(itemPrefix(loop, id));
  }

  /** The answers so far, as the step at this address sees them. */
  seenFrom(address: string): Values {
    return Object.assign({}, this.all, ...itemsAround(address).map(({ loop, id }) => this.ofItem(loop, id)));
  }

  #within(prefix: string): Values {
    if (!this.#byPrefix.has(prefix)) this.#byPrefix.set(prefix, {});
    return this.#byPrefix.get(prefix) as Values;
  }
}

/** The values of the fields that are asked. The answer to one that is not is hidden from the fields after it. */
export function askedValues(step: StepNode, values: Values, earlier: Values): Values {
  const asked: Values = {};
  const scope: Values | undefined = step.questions.some(({ isFollowUp, compute }) => isFollowUp || compute)
    ? Object.create(earlier)
    : undefined;
  for (const { name, field, when, compute } of step.questions) {
    if (when && !when.holds(scope ?? earlier)) continue;
    asked[name] = compute ? compute.resultFor(scope ?? earlier) : values[name];
    if (scope) scope[name] = joined(field, scope[name], asked[name]);
  }
  return asked;
}

/** The inputs on a step's page. A follow-up is always there, because its cause is answered on the same page. */
export function shownQuestions<Q extends Question>(questions: readonly Q[], earlier: Values): Q[] {
  let scope = earlier;
  return questions.filter(({ name, when, isFollowUp, compute }) => {
    if (isFollowUp) return !compute;
    if (when && !when.holds(scope)) return false;
    if (compute) scope = { ...scope, [name]: compute.resultFor(scope) };
    return !compute;
  });
}

/** Earlier steps may have asked for other members of the same object. */
function joined({ fields }: Question["field"], earlier: unknown, later: unknown): unknown {
  if (!fields || !isRecord(earlier) || !isRecord(later)) return later;
  const members = Object.entries(fields).map(([key, member]) => [key, joined(member, earlier[key], later[key])]);
  return { ...earlier, ...Object.fromEntries(members) };
}
