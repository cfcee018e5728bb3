// Finds what the compiler would, in an action that was written in JavaScript or never compiled.
import type { Field, Fields, PreparedField, PreparedFields } from "../../forms/field.js";
import { isStandardSchema } from "../../forms/standard-schema.js";
import { AwningError } from "../../support/errors.js";
import { findShapeProblem, type JsonSchema } from "../../support/shape.js";
import { didYouMean } from "../../support/suggestion.js";
import { compileCondition } from "../../views/condition.js";
import { TODAY } from "../../views/liquid/day-filters.js";
import type { ActionDefinition } from "./action.js";
import { STAGES } from "./context.js";

export const listOf = <T>(value: T | readonly T[] | undefined): readonly T[] =>
  value === undefined ? [] : Array.isArray(value) ? (value as readonly T[]) : [value as T];

const only = (properties: Record<string, JsonSchema>, required: string[] = []): JsonSchema => ({
  type: "object",
  properties,
  required,
  additionalProperties: false,
});
const oneOrMany = (item: JsonSchema, description: string): JsonSchema => ({
  anyOf: [item, { type: "array", items: item }],
  description,
});
const among = (values: readonly string[]): JsonSchema => oneOrMany({ enum: values }, `one of ${values.join(", ")}`);

const [TEXT, FLAG, OBJECT, FUNCTION] = [
  { type: "string" },
  { type: "boolean" },
  { type: "object" },
  { is: "function" },
];
const FUNCTIONS = { type: "object", additionalProperties: FUNCTION };
const SECONDS = { type: "integer", minimum: 0 };
const CACHE = {
  anyOf: [{ const: false }, SECONDS, { type: "object", properties: { maxAge: SECONDS }, required: ["maxAge"] }],
  description: "false, seconds or { maxAge }",
};
const STEPS = oneOrMany({ anyOf: [FUNCTION, OBJECT] }, "a function, an object or a list of those");
const EVENT_NAMES = oneOrMany(TEXT, "event names");
// An action is not yet known when a request begins.
const HOOK_STAGES = STAGES.slice(1);

const ACTION = only({
  name: TEXT,
  url: TEXT,
  view: TEXT,
  fields: OBJECT,
  events: OBJECT,
  defaultEvent: TEXT,
  load: FUNCTION,
  model: FUNCTION,
  views: FUNCTIONS,
  options: FUNCTIONS,
  check: STEPS,
  before: STEPS,
  after: STEPS,
  onErrors: FUNCTION,
  scope: among(["request", "session"]),
  cache: CACHE,
  meta: OBJECT,
});
const EVENT = only({
  handle: FUNCTION,
  check: STEPS,
  validate: FLAG,
  bind: FLAG,
  get: FLAG,
  method: among(["GET", "POST", "PUT", "PATCH", "DELETE"]),
  once: FLAG,
  transaction: FLAG,
  cache: CACHE,
  meta: OBJECT,
});
const CHECK = only({ run: FUNCTION, order: { is: "number" }, on: EVENT_NAMES, always: FLAG }, ["run"]);
const HOOK = only({ run: FUNCTION, on: EVENT_NAMES, stages: among(HOOK_STAGES) });
const HOOKS_BY_STAGE = only(Object.fromEntries(HOOK_STAGES.map((stage) => [stage, FUNCTION])));

export function checkDefinition(definition: ActionDefinition, file: string): void {
  const events = Object.keys(definition?.events ?? {});

  function refuse(what: string, fix?: string): never {
    throw new AwningError("AWN_BAD_ACTION", what, { file, fix });
  }

  function checkEventName(name: string, subject: string): void {
    if (events.includes(name)) return;
    const fix = didYouMean(name, events);
    throw new AwningError("AWN_UNKNOWN_EVENT", `${subject} names "${name}", which is not an event.`, { file, fix });
  }

  function checkShape(schema: JsonSchema, value: unknown, subject: string): void {
    const problem = findShapeProblem(schema, value);
    if (problem) refuse(`${subject} ${problem.what}`, problem.fix);
    const { on, check } = value as { on?: string | string[]; check?: unknown };
    for (const name of listOf(on)) checkEventName(name.replace(/^!/, ""), subject);
    for (const each of listOf(check)) {
      if (typeof each === "function" || isStandardSchema(each)) continue;
      const { run } = each as { run?: unknown };
      checkShape(
        CHECK,
        isStandardSchema(run) ? { ...(each as object), run: run["~standard"].validate } : each,
        "A check",
      );
    }
  }

  checkShape(ACTION, definition, "The action");
  for (const hook of [...listOf(definition.before), ...listOf(definition.after)]) {
    if (typeof hook !== "function") checkShape("run" in hook ? HOOK : HOOKS_BY_STAGE, hook, "A hook");
  }
  for (const [name, event] of Object.entries(definition.events ?? {})) {
    if (typeof event === "function") continue;
    checkShape(EVENT, event, `The event "${name}"`);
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
      for (const option of ["expression", "when"] as const) {
        const source = field.options[option];
        const readable = option === "when" ? known.filter((each) => each !== "this" && each !== "self") : known;
        for (const [variable = ""] of source === undefined ? [] : compileCondition(source).variables) {
          if (readable.includes(variable) || variable === TODAY) continue;
          const what = `The ${option} of "${name}" uses "${variable}", which is not a field.`;
          throw new AwningError("AWN_UNKNOWN_FIELD", what, { file, fix: didYouMean(variable, readable) });
        }
      }
      if (field.fields) checkFields(field.fields, events, file, known);
    }
  }
}

/** The field of a name without indexes, such as `lines.product`. */
export function fieldNamed(fields: PreparedFields | undefined, name: string): PreparedField | undefined {
  const [key = "", ...rest] = name.split(".");
  let field = fields && Object.hasOwn(fields, key) ? fields[key] : undefined;
  if (!rest.length) return field;
  while (field?.item) field = field.item;
  return fieldNamed(field?.fields, rest.join("."));
}

export function checkOptionNames({ options = {} }: ActionDefinition, fields: PreparedFields, file: string): void {
  const unknown = Object.keys(options).find((name) => !fieldNamed(fields, name));
  if (unknown === undefined) return;
  const what = `The action has options for "${unknown}", which is not one of its fields.`;
  throw new AwningError("AWN_UNKNOWN_FIELD", what, { file, fix: didYouMean(unknown, Object.keys(fields)) });
}
