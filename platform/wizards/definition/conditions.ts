// Conditions are checked at start-up against the answers that are known where they stand.
import { conditionScope } from "../../forms/expressions.js";
import type { PreparedField } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import { compileCondition, type Condition } from "../../views/condition.js";
import type { When } from "../engine/steps.js";
import type { Asking } from "./answer-types.js";
import type { WizardDefinition } from "./declare.js";
import { type KeyPath, mistake, type WizardSource } from "./source.js";
import type { Step } from "./wizard.js";

type RefuseCondition = (what: string, fix?: string) => never;

const OF_A_LIST = ["size", "first", "last"];

/** `known` holds the answers that are given before the condition is asked. */
export function prepareWhen(
  source: WizardSource,
  path: KeyPath,
  when: NonNullable<Asking["when"]>,
  known: ReadonlyMap<string, PreparedField>,
  timeZone: string,
): When {
  if (typeof when === "function") {
    return { source: undefined, reads: undefined, holds: (answers) => Boolean(when(flattened(answers))) };
  }
  const refuse: RefuseCondition = (what, fix) => {
    throw mistake(source, path, `The condition ${JSON.stringify(when)} ${what}`, fix, "AWN_BAD_EXPRESSION");
  };
  const { test, variables, comparisons } = compile(source, path, when, timeZone);
  for (const [name = ""] of variables) if (!known.has(name)) refuseUnknown(source, name, known, refuse);
  for (const variable of variables) fieldAt(known, variable, refuse);
  for (const { path: read, literal } of comparisons)
    checkComparison(read.join("."), fieldAt(known, read, refuse), literal, refuse);

  const reads = [...new Set(variables.map(([name]) => name as string))];
  const fields = Object.fromEntries(reads.map((name) => [name, known.get(name) as PreparedField]));
  const holds = (answers: Values): boolean =>
    test(conditionScope(fields, Object.fromEntries(reads.map((name) => [name, answers[name]]))));
  return { source: when, reads, holds };
}

/** A step's own answers are laid over the earlier ones as a prototype, which a function's spread would not see. */
function flattened(answers: Values): Values {
  return { ...Object.getPrototypeOf(answers), ...answers };
}

function compile(source: WizardSource, path: KeyPath, when: string, timeZone: string): Condition {
  try {
    return compileCondition(when, timeZone);
  } catch (error) {
    throw error instanceof AwningError ? mistake(source, path, error.what, error.fix, error.code) : error;
  }
}

function refuseUnknown(
  source: WizardSource,
  name: string,
  known: ReadonlyMap<string, PreparedField>,
  refuse: RefuseCondition,
): never {
  const steps = Object.entries((source.value as WizardDefinition).steps);
  const [owner, step] =
    steps.find(([key, each]) => Object.hasOwn(each.fields ?? {}, name) || (each.repeat && key === name)) ?? [];
  if (step?.repeat && known.has(owner as string)) {
    refuse(
      `uses "${name}", which is asked many times.`,
      `Use the list, as in ${owner}.size > 1 or ${owner}.first.${name}.`,
    );
  }
  if (step)
    refuse(
      `uses "${name}", which is not asked until later, in the step "${owner}".`,
      "Move the field before the condition.",
    );
  const isValue = [...known.values()].some(({ choices }) => choices?.some(({ value }) => value === name));
  const fix = isValue ? `Put the value in quotes: "${name}".` : didYouMean(name, known.keys());
  return refuse(`uses "${name}", which is not a field.`, fix ?? "Use a field that is asked earlier.");
}

/** Undefined where the declarations cannot tell, as within a value of the application's own type. */
function fieldAt(
  known: ReadonlyMap<string, PreparedField>,
  [name = "", ...keys]: readonly string[],
  refuse: RefuseCondition,
): PreparedField | undefined {
  let field = known.get(name);
  for (const key of keys) {
    if (field?.fields && !Object.hasOwn(field.fields, key)) {
      refuse(
        `uses "${key}", which is not a field of "${name}" at that point.`,
        didYouMean(key, Object.keys(field.fields)),
      );
    }
    if (field?.kind === "list" && !OF_A_LIST.includes(key) && !/^-?\d+$/.test(key)) {
      refuse(`uses "${key}" of a list.`, `A list has ${OF_A_LIST.join(", ")} and numbered items.`);
    }
    field = field?.fields?.[key] ?? (key === "size" ? undefined : field?.item);
  }
  return field;
}

function checkComparison(
  name: string,
  field: PreparedField | undefined,
  literal: unknown,
  refuse: RefuseCondition,
): void {
  const problem = field?.comparisonProblem(literal);
  if (problem) refuse(`compares "${name}" with ${JSON.stringify(String(literal))}, ${problem.what}`, problem.fix);
}

/** What the steps so far put among the answers, and so what a `when` may read. */
export class KnownAnswers {
  readonly fields = new Map<string, PreparedField>();
  /** By dotted name: the steps that ask for it, each with the conditions under which it does. */
  readonly #askers = new Map<string, { step: string; conditions: unknown[] }[]>();

  constructor(private readonly source: WizardSource) {}

  add(step: Step): void {
    const whenOf = (when: Step["when"]): unknown[] => (when ? [when.source ?? when] : []);
    if (step.repeat) return this.#add(step, step.name, listOfItems(step.form.fields), whenOf(step.when));
    for (const { name, field, when } of step.questions)
      this.#add(step, name, field, [...whenOf(step.when), ...whenOf(when)]);
  }

  #add(step: Step, name: string, field: PreparedField, conditions: unknown[]): void {
    const earlier = this.fields.get(name);
    // The members of one object may be spread over several steps.
    const claimed = leavesOf(name, field);
    for (const leaf of claimed) this.#claim(step, leaf, conditions);
    this.fields.set(name, joinFields(earlier, field));
  }

  /** Two branches may each ask for one name. Where both would surely be asked, one answer would replace the other. */
  #claim(step: Step, name: string, conditions: unknown[]): void {
    const overlaps = (other: string): boolean => `${other}.`.startsWith(`${name}.`) || name.startsWith(`${other}.`);
    const implies = (some: unknown[], others: unknown[]): boolean => others.every((each) => some.includes(each));
    const rival = [...this.#askers]
      .flatMap(([other, askers]) => (overlaps(other) ? askers : []))
      .find((asker) => implies(asker.conditions, conditions) || implies(conditions, asker.conditions));
    if (rival) {
      const what = `The steps "${rival.step}" and "${step.name}" both give an answer named "${name}".`;
      const fix = "Answers are flat by name, so rename one, or give each a when that excludes the other.";
      throw mistake(this.source, ["steps", step.name, "fields", name.split(".")[0] as string], what, fix);
    }
    this.#askers.set(name, [...(this.#askers.get(name) ?? []), { step: step.name, conditions }]);
  }
}

function leavesOf(name: string, { fields }: PreparedField): string[] {
  return fields ? Object.entries(fields).flatMap(([key, member]) => leavesOf(`${name}.${key}`, member)) : [name];
}

/** One field that has the members and choices of both. */
export function joinFields(earlier: PreparedField | undefined, later: PreparedField): PreparedField {
  if (earlier?.choices && later.choices) {
    const comparisonProblem: PreparedField["comparisonProblem"] = (literal) =>
      earlier.comparisonProblem(literal) && later.comparisonProblem(literal);
    return { ...later, choices: [...earlier.choices, ...later.choices], comparisonProblem };
  }
  if (!earlier?.fields || !later.fields) return later;
  const fields = { ...earlier.fields };
  for (const [key, member] of Object.entries(later.fields)) fields[key] = joinFields(fields[key], member);
  return { ...later, fields };
}

/** The answer to a repeated step, as far as conditions need to know it. */
function listOfItems(fields: PreparedField["fields"]): PreparedField {
  const structure = (kind: "list" | "object", inner: object): PreparedField =>
    ({ type: kind, kind, options: {}, comparisonProblem: () => undefined, ...inner }) as unknown as PreparedField;
  return structure("list", { item: structure("object", { fields }) });
}
