import { merged } from "../support/merged.js";
import { AwningError, reasonOf } from "../support/errors.js";
import type { Binding, Slot } from "./binding.js";
import type { Mistake } from "./declaration-check.js";
import type { Field, Fields } from "./field.js";
import type { FormSetup, Values } from "./form.js";
import type { Expression, Plan } from "./plan.js";
import { FAILED_EXPRESSION, FAILED_GROUP_EXPRESSION } from "./refusals.js";
import { isRecord } from "./starting-values.js";

const QUOTED = /"[^"]*"|'[^']*'/g;
const DOTTED_NAME = /[\p{L}_][\p{L}\p{N}_.-]*/gu;

export function compileExpression(source: string, setup: FormSetup, mistake: Mistake): Expression {
  const mentions = (source.replace(QUOTED, "").match(DOTTED_NAME) ?? []).map((name) => name.split("."));
  try {
    return { mentions, holds: setup.condition(source) };
  } catch (error) {
    throw mistake(
      `has an expression that cannot be read. ${error instanceof AwningError ? error.what : reasonOf(error)}`,
      undefined,
      "AWN_BAD_EXPRESSION",
    );
  }
}

/** A form's values as a Liquid condition needs them. */
export function conditionScope(fields: Fields, values: Values): Values {
  const scope = merged(values);
  for (const [key, field] of Object.entries(fields)) {
    if (key in scope) scope[key] = comparable(field, scope[key]);
  }
  return scope;
}

/** Liquid would order two decimals as texts, and finds no bigint equal to a number. */
function comparable({ type, item, fields }: Field, value: unknown): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (type === "decimal" && typeof value === "string") return Number(value);
  if (item && Array.isArray(value)) return value.map((each) => comparable(item, each));
  if (item && isRecord(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, comparable(item, each)]));
  }
  return fields && isRecord(value) ? conditionScope(fields, value) : value;
}

/** Every expression sees the same values: none is refused until all have been checked. */
export function checkExpressions(binding: Binding, root: Slot): void {
  if (binding.withExpression.length === 0) return;
  const scopes = new Map<Slot, Values>();
  const scopeOf = (object: Slot): Values => {
    let scope = scopes.get(object);
    if (!scope) {
      const outer = object === root ? binding.options.scope : scopeOf(objectAround(object) as Slot);
      scopes.set(object, (scope = merged(outer, comparable(object.plan.field, object.value) as Values)));
    }
    return scope;
  };
  const failing = binding.withExpression.filter((slot) => {
    if (lacksValues(binding, slot)) return false;
    const value = comparable(slot.plan.field, slot.value);
    return !slot.plan.expression?.holds(merged(scopeOf(objectAround(slot) as Slot), { this: value, self: value }));
  });
  for (const slot of failing) {
    binding.refuse(slot, slot.text === undefined ? FAILED_GROUP_EXPRESSION : FAILED_EXPRESSION);
  }
}

function objectAround(slot: Slot): Slot | undefined {
  let outer = slot.parent;
  while (outer && outer.plan.kind !== "object") outer = outer.parent;
  return outer;
}

/** A field that failed does not hold what was typed, and comparing with it would blame a correct answer. */
function lacksValues({ failed }: Binding, slot: Slot): boolean {
  if (failed.size === 0) return false;
  const { kind, expression } = slot.plan;
  if (kind !== "value" && kind !== "file" && failed.has(slot.name)) return true;
  return (expression?.mentions ?? []).some((path) => {
    const name = nameMeant(slot, path);
    return name !== undefined && name !== slot.name && failed.has(name);
  });
}

/** The full name of the field that a path in `slot`'s expression reaches. */
function nameMeant(slot: Slot, path: readonly string[]): string | undefined {
  for (let object = objectAround(slot); object; object = objectAround(object)) {
    const names = object.parent ? [object.name] : [];
    let plan: Plan = object.plan;
    for (const key of path) {
      const member: Plan | undefined = plan.kind === "object" ? plan.members.get(key) : undefined;
      if (!member) break;
      names.push(key);
      plan = member;
    }
    if (plan !== object.plan) return names.join(".");
  }
  return undefined;
}
