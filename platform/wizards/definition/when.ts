import { NUMERIC } from "../../forms/formats.js";
import { conditionScope } from "../../forms/expressions.js";
import type { Field } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import { compileCondition, type Condition } from "../../views/condition.js";
import type { Asking } from "../answer-types.js";
import type { WizardDefinition } from "../declare.js";
import type { When } from "../wizard.js";
import { type KeyPath, mistake, type Source } from "./source.js";

type Refuse = (what: string, fix?: string) => never;

const OF_A_LIST = ["size", "first", "last"];

/** `known` holds the answers that are given before the condition is asked. */
export function prepareWhen(
  source: Source,
  path: KeyPath,
  when: NonNullable<Asking["when"]>,
  known: ReadonlyMap<string, Field>,
): When {
  if (typeof when === "function") {
    return { source: undefined, reads: undefined, holds: (answers) => Boolean(when(flattened(answers))) };
  }
  const refuse: Refuse = (what, fix) => {
    throw mistake(source, path, `The condition ${JSON.stringify(when)} ${what}`, fix, "AWN_BAD_EXPRESSION");
  };
  const { test, variables, comparisons } = compile(source, path, when);
  for (const [name = ""] of variables) if (!known.has(name)) refuseUnknown(source, name, known, refuse);
  for (const variable of variables) fieldAt(known, variable, refuse);
  for (const { path: read, literal } of comparisons)
    checkComparison(read.join("."), fieldAt(known, read, refuse), literal, refuse);

  const reads = [...new Set(variables.map(([name]) => name as string))];
  const fields = Object.fromEntries(reads.map((name) => [name, known.get(name) as Field]));
  const holds = (answers: Values): boolean =>
    test(conditionScope(fields, Object.fromEntries(reads.map((name) => [name, answers[name]]))));
  return { source: when, reads, holds };
}

/** A step's own answers are laid over the earlier ones as a prototype, which a function's spread would not see. */
function flattened(answers: Values): Values {
  return { ...Object.getPrototypeOf(answers), ...answers };
}

function compile(source: Source, path: KeyPath, when: string): Condition {
  try {
    return compileCondition(when);
  } catch (error) {
    throw error instanceof AwningError ? mistake(source, path, error.what, error.fix, error.code) : error;
  }
}

function refuseUnknown(source: Source, name: string, known: ReadonlyMap<string, Field>, refuse: Refuse): never {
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
  const isValue = [...known.values()].some(({ values }) => values?.includes(name));
  const fix = isValue ? `Put the value in quotes: "${name}".` : didYouMean(name, known.keys());
  return refuse(`uses "${name}", which is not a field.`, fix ?? "Use a field that is asked earlier.");
}

/** Undefined where the declarations cannot tell, as within a value of the application's own type. */
function fieldAt(
  known: ReadonlyMap<string, Field>,
  [name = "", ...keys]: readonly string[],
  refuse: Refuse,
): Field | undefined {
  let field = known.get(name);
  for (const key of keys) {
    if (field?.fields && !Object.hasOwn(field.fields, key)) {
      refuse(
        `uses "${key}", which is not a field of "${name}" at that point.`,
        didYouMean(key, Object.keys(field.fields)),
      );
    }
    if (field?.type === "list" && !OF_A_LIST.includes(key) && !/^-?\d+$/.test(key)) {
      refuse(`uses "${key}" of a list.`, `A list has ${OF_A_LIST.join(", ")} and numbered items.`);
    }
    field = field?.fields?.[key] ?? (key === "size" ? undefined : field?.item);
  }
  return field;
}

function checkComparison(name: string, field: Field | undefined, literal: unknown, refuse: Refuse): void {
  const { type = "", values } = field?.item ?? field ?? {};
  const compares = `compares "${name}" with ${JSON.stringify(String(literal))}`;
  if (values && !values.includes(literal as string)) {
    const fix = values.includes(String(literal))
      ? `Put the value in quotes: "${literal}".`
      : didYouMean(String(literal), values);
    refuse(`${compares}, which is not one of its values.`, fix ?? `Use one of ${values.join(", ")}.`);
  }
  if (type === "boolean" && typeof literal !== "boolean")
    refuse(`${compares}, but it is true or false.`, `Write ${name} == true.`);
  if (NUMERIC.has(type) && typeof literal === "string")
    refuse(`${compares}, but it is a number.`, "Leave out the quotes.");
}
