import { copyOf } from "./copy.js";
import type { PreparedField } from "./field.js";

type Values = Record<string, unknown>;

export function isRecord(value: unknown): value is Values {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** What a field holds before any input: the loaded value, else its default. Objects, lists and maps are copies. */
export function startOf(field: PreparedField, loaded: unknown): unknown {
  const { kind, item } = field;
  if (item) {
    const entries = loadedEntries(field, loaded).map(([key, each]) => [key, startOf(item, each)]);
    return kind === "list" ? entries.map(([, each]) => each) : Object.fromEntries(entries);
  }
  if (kind !== "object") return loaded ?? emptyValueOf(field);
  const source = isRecord(loaded) ? loaded : {};
  const values = copyOf(source, field);
  for (const [key, member] of field.members) values[key] = startOf(member, source[key]);
  return values;
}

/** What an empty input gives. A required yes-or-no question starts with no answer, so that "no" is not preselected. */
export function emptyValueOf(field: PreparedField): unknown {
  if (field.default !== undefined) return freshCopy(field.default);
  return field.isCheckbox && !field.options.required ? false : null;
}

/** The items of a list or map before any input, by index or key. */
export function loadedEntries(field: PreparedField, loaded: unknown): [string, unknown][] {
  const source = loaded ?? freshCopy(field.default);
  if (field.kind === "list") return Array.isArray(source) ? Array.from(source, (item, at) => [String(at), item]) : [];
  return isRecord(source) ? Object.entries(source).filter(([key]) => key !== "__proto__") : [];
}

/** A row with nothing in it, not even a default. */
export function blankRowOf({ kind, members }: PreparedField): unknown {
  if (kind === "list") return [];
  if (kind === "map") return {};
  if (kind !== "object") return null;
  return Object.fromEntries([...members].map(([key, member]) => [key, blankRowOf(member)]));
}

/** A handler may change its form, and the next request must not see that in a default. */
function freshCopy(value: unknown): unknown {
  if (value instanceof Date) return new Date(value);
  if (Array.isArray(value)) return value.map(freshCopy);
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, freshCopy(inner)]));
}
