// Conditions are checked at start-up against the answers that are known where they stand.
import { conditionScope } from "../../forms/expressions.js";
import type { PreparedField } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import { compileCondition, type Condition } from "../../views/condition.js";
import { TODAY } from "../../views/liquid/day-filters.js";
import type { When } from "../engine/steps.js";
import type { Asking } from "./answer-types.js";
import type { WizardDefinition } from "./declare.js";
import { type KeyPath, mistake, type WizardSource } from "./source.js";
import type { Step } from "./wizard.js";

/** An answer's declaration, as far as conditions and calculations need it. */
export type KnownField = PreparedField & { readonly isComputed?: boolean };

export type RefuseCondition = (what: string, fix?: string) => never;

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
  const { test, ...condition } = compile(source, path, when, timeZone);
  const reads = checkVariables(source, condition, known, refuse);
  const fields = Object.fromEntries(reads.map((name) => [name, known.get(name) as PreparedField]));
  const holds = (answers: Values): boolean =>
    test(conditionScope(fields, Object.fromEntries(reads.map((name) => [name, answers[name]]))));
  return { source: when, reads, holds };
}

/** Refuses a name that has no answer yet, and a comparison that can never hold. Gives the answers that are read. */
export function checkVariables(
  source: WizardSource,
  { variables: mentioned, comparisons }: Omit<Condition, "test">,
  known: ReadonlyMap<string, PreparedField>,
  refuse: RefuseCondition,
): string[] {
  const variables = mentioned.filter(([name]) => name !== TODAY || known.has(TODAY));
  for (const [name = ""] of variables) if (!known.has(name)) refuseUnknown(source, name, known, refuse);
  for (const variable of variables) fieldAt(known, variable, refuse);
  for (const { path: read, literal } of comparisons)
    checkComparison(read.join("."), fieldAt(known, read, refuse), literal, refuse);
  return [...new Set(variables.map(([name]) => name as string))];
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
  const holder = [...known].find(([, field]) => holds(field, name));
  if (holder?.[1].item) {
    const [list] = holder;
    refuse(
      `uses "${name}", which is asked many times.`,
      `Use the list, as in ${list}.size > 1 or ${list}.first.${name}.`,
    );
  }
  if (holder) refuse(`uses "${name}", which is not a field.`, `Did you mean "${holder[0]}.${name}"?`);
  const [owner, step] =
    writtenSteps(source.value as WizardDefinition).find(
      ([key, each]) => Object.hasOwn(each.fields ?? {}, name) || (each.repeat ? key : each.under) === name,
    ) ?? [];
  if (step)
    refuse(
      `uses "${name}", which is not asked until later, in the step "${owner}".`,
      "Move the field before the condition.",
    );
  const isValue = [...known.values()].some(({ choices }) => choices?.some(({ value }) => value === name));
  const fix = isValue ? `Put the value in quotes: "${name}".` : didYouMean(name, known.keys());
  return refuse(`uses "${name}", which is not a field.`, fix ?? "Use a field that is asked earlier.");
}

/** Whether an object, or an item of a list at any depth, has a field of this name. */
function holds({ item, fields = item?.fields ?? {} }: PreparedField, name: string): boolean {
  return Object.hasOwn(fields, name) || Object.values(fields).some((member) => item && holds(member, name));
}

function writtenSteps({ steps = {} }: Partial<Pick<WizardDefinition, "steps">>): [string, Step["definition"]][] {
  return Object.entries(steps).flatMap(([name, step]): [string, Step["definition"]][] => [
    [name, step],
    ...writtenSteps(step),
  ]);
}

/** Undefined where the declarations cannot tell, as within a value of the application's own type. */
export function fieldAt(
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

/** What the steps so far put among the answers, and so what a `when` may read. One loop's steps have their own. */
export class KnownAnswers {
  readonly fields: Map<string, KnownField>;
  /** Those that are not from further out. */
  readonly #own = new Map<string, KnownField>();
  /** By dotted name: the steps that ask for it, each with the conditions under which it does. */
  readonly #askers = new Map<string, { step: string; conditions: unknown[] }[]>();

  constructor(
    private readonly source: WizardSource,
    /** Leads to the steps. */
    private readonly path: KeyPath = ["steps"],
    outer?: KnownAnswers,
  ) {
    this.fields = new Map(outer?.fields);
  }

  add(step: Step): void {
    const whenOf = (when: Step["when"]): unknown[] => (when ? [when.source ?? when] : []);
    if (step.repeat) return this.#add(step, step.name, listOfItems(step), whenOf(step.when));
    for (const question of step.questions) {
      const { name, when } = question;
      const field = step.under === undefined ? knownFieldOf(question) : objectOf({ [name]: knownFieldOf(question) });
      this.#add(step, step.under ?? name, field, [...whenOf(step.when), ...whenOf(when)]);
    }
  }

  #add(step: Step, name: string, field: PreparedField, conditions: unknown[]): void {
    // The members of one object may be spread over several steps.
    for (const leaf of leavesOf(name, field)) this.#claim(step, leaf, conditions);
    const joined = joinFields(this.#own.get(name), field);
    this.#own.set(name, joined);
    this.fields.set(name, joined);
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
      const fix =
        "Answers are flat by name, so rename one, give each a when that excludes the other, or give each step its own under.";
      throw mistake(
        this.source,
        [...this.path, step.name, ...(step.under ? ["under"] : ["fields", name.split(".")[0] as string])],
        what,
        fix,
      );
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

export function knownFieldOf({ field, compute }: Step["questions"][number]): KnownField {
  return compute ? { ...field, isComputed: true } : field;
}

/** Each answer that a step gives, with its declaration. A name comes again when another step gives it too. */
export function answerFieldsOf(step: Step): [name: string, field: PreparedField][] {
  if (step.repeat) return [[step.name, listOfItems(step)]];
  return step.under === undefined ? ownFieldsOf(step) : [[step.under, objectOf(Object.fromEntries(ownFieldsOf(step)))]];
}

function ownFieldsOf({ questions }: Step): [string, PreparedField][] {
  return questions.map((question) => [question.name, knownFieldOf(question)]);
}

/** The answer to a repeated step or a loop. */
function listOfItems(step: Step): PreparedField {
  const fields = new Map<string, PreparedField>();
  for (const [name, field] of step.steps?.flatMap(answerFieldsOf) ?? ownFieldsOf(step))
    fields.set(name, joinFields(fields.get(name), field));
  return structure("list", { item: objectOf(Object.fromEntries(fields)) });
}

function objectOf(fields: PreparedField["fields"]): PreparedField {
  return structure("object", { fields });
}

function structure(kind: "list" | "object", inner: object): PreparedField {
  return { type: kind, kind, options: {}, comparisonProblem: () => undefined, ...inner } as unknown as PreparedField;
}
