import type { Field, Fields } from "../../forms/field.js";
import { isRecord } from "../../forms/starting-values.js";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import { compileCondition } from "../../views/condition.js";
import { STAGES } from "./context.js";
import type { ActionDefinition } from "./action.js";

type Test = readonly [expected: string, passes: (value: unknown) => boolean];
type Shape = Readonly<Record<string, Test>>;

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];

export const listOf = <T>(value: T | readonly T[] | undefined): readonly T[] =>
  value === undefined ? [] : Array.isArray(value) ? (value as readonly T[]) : [value as T];

const typed = (type: string): Test => [`a ${type}`, (value) => typeof value === type];
const among = (allowed: readonly unknown[]): Test => [
  `one of ${allowed.join(", ")}`,
  (value) => listOf(value).every((item) => allowed.includes(item)),
];
const isSeconds = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;

const [TEXT, FLAG, FUNCTION] = [typed("string"), typed("boolean"), typed("function")];
const OBJECT: Test = ["an object", isRecord];
const NAMES: Test = ["event names", (value) => listOf(value).every((item) => typeof item === "string")];
const STEPS: Test = [
  "a function, { run } or a list of those",
  (value) => listOf(value).every((item) => typeof (isRecord(item) ? item.run : item) === "function"),
];
const HOOKS: Test = [
  "a function, an object or a list of those",
  (value) => listOf(value).every((item) => isRecord(item) || typeof item === "function"),
];
const CACHE: Test = [
  "false, seconds or { maxAge }",
  (value) => value === false || isSeconds(isRecord(value) ? value.maxAge : value),
];

const ACTION: Shape = {
  name: TEXT,
  url: TEXT,
  view: TEXT,
  fields: OBJECT,
  events: OBJECT,
  defaultEvent: TEXT,
  load: FUNCTION,
  model: FUNCTION,
  check: STEPS,
  before: HOOKS,
  after: HOOKS,
  onErrors: FUNCTION,
  scope: among(["request", "session"]),
  cache: CACHE,
  meta: OBJECT,
};
const EVENT: Shape = {
  handle: FUNCTION,
  check: STEPS,
  validate: FLAG,
  bind: FLAG,
  get: FLAG,
  method: among(METHODS),
  once: FLAG,
  transaction: FLAG,
  cache: CACHE,
  meta: OBJECT,
};
const CHECK: Shape = { run: FUNCTION, order: typed("number"), on: NAMES, always: FLAG };
// An action is not yet known when a request begins.
const HOOK: Shape = { run: FUNCTION, on: NAMES, stages: among(STAGES.slice(1)) };
const HOOKS_BY_STAGE: Shape = Object.fromEntries(STAGES.slice(1).map((stage) => [stage, FUNCTION]));

/** Finds what the compiler would, in an action that was written in JavaScript or never compiled. */
export function checkDefinition(definition: ActionDefinition, file: string): void {
  const refuse = (what: string, fix?: string): never => {
    throw new AwningError("AWN_BAD_ACTION", what, { file, fix });
  };
  const events = Object.keys(definition?.events ?? {});

  function checkEventName(name: string, where: string): void {
    if (events.includes(name)) return;
    const fix = didYouMean(name, events);
    throw new AwningError("AWN_UNKNOWN_EVENT", `${where} names "${name}", which is not an event.`, { file, fix });
  }

  function checkShape(value: unknown, shape: Shape, where: string): void {
    if (!isRecord(value)) return refuse(`${where} must be an object.`);
    for (const [key, item] of Object.entries(value)) {
      const test = Object.hasOwn(shape, key) ? shape[key] : undefined;
      if (!test) return refuse(`${where} has no option "${key}".`, didYouMean(key, Object.keys(shape)));
      if (item !== undefined && !test[1](item)) refuse(`${where} needs ${test[0]} as its ${key}.`);
    }
    for (const name of listOf(value.on as string[] | undefined)) checkEventName(name.replace(/^!/, ""), where);
    for (const check of listOf(value.check).filter(isRecord)) checkShape(check, CHECK, "A check");
  }

  checkShape(definition, ACTION, "The action");
  for (const hook of [...listOf(definition.before), ...listOf(definition.after)]) {
    if (typeof hook !== "function") checkShape(hook, "run" in hook ? HOOK : HOOKS_BY_STAGE, "A hook");
  }
  for (const [name, event] of Object.entries(definition.events ?? {})) {
    if (typeof event === "function") continue;
    checkShape(event, EVENT, `The event "${name}"`);
    if (!event.handle) refuse(`The event "${name}" has no handle function.`);
    if ("check" in event && event.check && [event.validate, event.bind].includes(false as never)) {
      refuse(`The event "${name}" turns validation off, so its check would never run.`, "Remove one of the two.");
    }
  }
  if (definition.defaultEvent !== undefined) checkEventName(definition.defaultEvent, "defaultEvent");
  if (!events.length && !definition.view) refuse("The action has neither a view nor an event.");
}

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
