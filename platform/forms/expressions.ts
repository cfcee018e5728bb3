import type { Binding, Slot } from "./binding.js";
import type { PreparedField, PreparedFields } from "./field.js";
import type { Values } from "./form.js";
import { FAILED_EXPRESSION, FAILED_GROUP_EXPRESSION } from "./refusals.js";
import { isRecord } from "./starting-values.js";

/** A form's values as a Liquid condition needs them. */
export function conditionScope(fields: PreparedFields, values: Values): Values {
  const scope = { ...values };
  for (const [key, field] of Object.entries(fields)) {
    if (key in scope) scope[key] = comparable(field, scope[key]);
  }
  return scope;
}

function comparable({ fieldType, item, fields }: PreparedField, value: unknown): unknown {
  if (value === null || value === undefined) return value;
  if (fieldType?.comparable) return fieldType.comparable(value as never);
  // Liquid finds no bigint equal to a number.
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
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
      scopes.set(object, (scope = { ...outer, ...(comparable(object.field, object.value) as Values) }));
    }
    return scope;
  };
  const holds = (slot: Slot, held: unknown): boolean => {
    const value = comparable(slot.field, held);
    const own = slot.parent?.field.kind === "object" ? { [slot.key]: value } : undefined;
    const scope = { ...scopeOf(objectAround(slot) as Slot), ...own, this: value, self: value };
    return Boolean(slot.field.expression?.holds(scope));
  };
  const failing = binding.withExpression.filter(
    (slot) => !binding.isUnasked(slot) && !lacksValues(binding, slot) && !holds(slot, slot.value),
  );
  for (const slot of failing) {
    const other = slot.refused ? undefined : slot.alternatives?.find((value) => holds(slot, value));
    if (other !== undefined) slot.accept(other);
    else binding.breakRule(slot, slot.text === undefined ? FAILED_GROUP_EXPRESSION : FAILED_EXPRESSION);
  }
}

function objectAround(slot: Slot): Slot | undefined {
  let outer = slot.parent;
  while (outer && outer.field.kind !== "object") outer = outer.parent;
  return outer;
}

/** A field that failed does not hold what was typed, and comparing with it would blame a correct answer. */
function lacksValues({ failed }: Binding, slot: Slot): boolean {
  if (failed.size === 0) return false;
  const { kind, expression } = slot.field;
  if (kind !== "value" && kind !== "upload" && failed.has(slot.name)) return true;
  return (expression?.mentions ?? []).some((path) => {
    const name = nameMeant(slot, path);
    return name !== undefined && name !== slot.name && failed.has(name);
  });
}

/** The full name of the field that a path in `slot`'s expression reaches. */
function nameMeant(slot: Slot, path: readonly string[]): string | undefined {
  for (let object = objectAround(slot); object; object = objectAround(object)) {
    const names = object.parent ? [object.name] : [];
    let field = object.field;
    for (const key of path) {
      const member = field.kind === "object" ? field.members.get(key) : undefined;
      if (!member) break;
      names.push(key);
      field = member;
    }
    if (field !== object.field) return names.join(".");
  }
  return undefined;
}
