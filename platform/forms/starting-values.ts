import { merged } from "../support/merged.js";
import type { Values } from "./form.js";
import type { Plan, ValuePlan } from "./plan.js";

export function isRecord(value: unknown): value is Values {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** What a field holds before any input: the loaded value, else its default. Objects, lists and maps are copies. */
export function startOf(plan: Plan, loaded: unknown): unknown {
  switch (plan.kind) {
    case "value":
      return loaded ?? emptyValueOf(plan);
    case "file":
      return loaded ?? null;
    case "list":
      return loadedEntries(plan, loaded).map(([, item]) => startOf(plan.item, item));
    case "map":
      return Object.fromEntries(loadedEntries(plan, loaded).map(([key, item]) => [key, startOf(plan.item, item)]));
    case "object": {
      const source = isRecord(loaded) ? loaded : {};
      const values = merged(source);
      for (const [key, member] of plan.members) values[key] = startOf(member, source[key]);
      return values;
    }
  }
}

/** What an empty input gives. A required yes-or-no question starts with no answer, so that "no" is not preselected. */
export function emptyValueOf({ default: declared, field }: ValuePlan): unknown {
  if (declared !== undefined) return freshCopy(declared);
  return field.type === "boolean" && !field.options.required ? false : null;
}

/** The items of a list or map before any input, by index or key. */
export function loadedEntries(plan: Plan, loaded: unknown): [string, unknown][] {
  const source = loaded ?? freshCopy(plan.default);
  if (plan.kind === "list") return Array.isArray(source) ? Array.from(source, (item, at) => [String(at), item]) : [];
  return isRecord(source) ? Object.entries(source).filter(([key]) => key !== "__proto__") : [];
}

/** A row with nothing in it, not even a default. */
export function blankRowOf(plan: Plan): unknown {
  if (plan.kind === "list") return [];
  if (plan.kind === "map") return {};
  if (plan.kind !== "object") return null;
  return Object.fromEntries([...plan.members].map(([key, member]) => [key, blankRowOf(member)]));
}

/** A handler may change its form, and the next request must not see that in a default. */
function freshCopy(value: unknown): unknown {
  if (value instanceof Date) return new Date(value);
  if (Array.isArray(value)) return value.map(freshCopy);
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, freshCopy(inner)]));
}
