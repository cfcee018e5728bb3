import { jsonShapeOf } from "./json-input.js";
import { NO_NUL, type Schema, valueSchemas } from "./json-value-schema.js";
import type { ManyPlan, ObjectPlan, Plan, ValuePlan } from "./plan.js";
import { isRecord } from "./starting-values.js";

interface Occasion {
  readonly event: string | null;
  readonly listLength: number;
}

/** Says what the binder accepts, as far as JSON Schema can. Undeclared properties are allowed, as they are ignored. */
export function jsonSchemaOf(form: ObjectPlan, occasion: Occasion): Schema {
  return { $schema: "https://json-schema.org/draft/2020-12/schema", ...objectSchema(form, occasion) };
}

function objectSchema({ members }: ObjectPlan, occasion: Occasion): Schema {
  const entries = [...members];
  const properties = Object.fromEntries(entries.map(([key, plan]) => [key, memberSchema(plan, occasion)]));
  const required = entries.filter(([, plan]) => !mayBeAbsent(plan, occasion.event)).map(([key]) => key);
  return { type: "object", properties, ...(required.length > 0 && { required }) };
}

function memberSchema(plan: Plan, occasion: Occasion): Schema {
  const choices = filledSchemas(plan, occasion, plan.isRequired(occasion.event));
  if (mayBeEmpty(plan, occasion.event)) choices.push(plan.kind === "value" ? emptySchema(plan) : { type: "null" });
  const hasDefault = plan.default !== undefined && !plan.field.options.encrypted;
  return { ...oneOf(choices), ...(hasDefault && { default: jsonOf(plan.default) }) };
}

function filledSchemas(plan: Plan, occasion: Occasion, isRequired: boolean): Schema[] {
  if (plan.kind === "value") return valueSchemas(plan);
  if (plan.kind === "file") return [];
  return [plan.kind === "object" ? objectSchema(plan, occasion) : manySchema(plan, occasion, isRequired)];
}

function manySchema({ kind, item, field }: ManyPlan, occasion: Occasion, isRequired: boolean): Schema {
  const { minLength = 0, maxLength = Infinity } = field.options;
  const items = oneOf(filledSchemas(item, occasion, item.isRequired(occasion.event)));
  const [type, min, max] =
    kind === "list" ? ["array", "minItems", "maxItems"] : ["object", "minProperties", "maxProperties"];
  return {
    type,
    ...(kind === "list" ? { items } : { additionalProperties: items, propertyNames: { pattern: NO_NUL } }),
    ...(isRequired && { [min]: Math.max(1, minLength) }),
    ...(!isRequired && minLength > 1 && { anyOf: [{ [max]: 0 }, { [min]: minLength }] }),
    [max]: Math.min(maxLength, occasion.listLength),
  };
}

function emptySchema(plan: ValuePlan): Schema {
  if (!jsonShapeOf(plan).strings) return { type: "null" };
  return { type: ["string", "null"], ...(plan.trim ? { pattern: "^\\s*$" } : { maxLength: 0 }) };
}

function oneOf(choices: Schema[]): Schema {
  if (choices.length === 0) return { not: {} };
  return choices.length === 1 ? (choices[0] as Schema) : { anyOf: choices };
}

function mayBeEmpty(plan: Plan, event: string | null): boolean {
  if (plan.isRequired(event)) return false;
  return plan.kind !== "object" || [...plan.members.values()].every((member) => mayBeEmpty(member, event));
}

function mayBeAbsent(plan: Plan, event: string | null): boolean {
  if (plan.isRequired(event)) return Array.isArray(plan.default) ? plan.default.length > 0 : plan.default !== undefined;
  return plan.kind !== "object" || [...plan.members.values()].every((member) => mayBeAbsent(member, event));
}

function jsonOf(value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return value.map(jsonOf);
  return isRecord(value) ? Object.fromEntries(Object.entries(value).map(([key, each]) => [key, jsonOf(each)])) : value;
}
