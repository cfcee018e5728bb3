import type { BugDetails, Change } from "./types.js";

type Value = Change["to"];

const FIELDS: readonly Change["field"][] = [
  "shortDescription",
  "longDescription",
  "component",
  "owner",
  "priority",
  "status",
  "dueDate",
  "percentComplete",
];

// A person or component stays the same one when it is renamed.
const identityOf = (value: Value): unknown => (typeof value === "object" && value ? value.id : value);
const isSame = (first: Value, second: Value): boolean => identityOf(first) === identityOf(second);

export function changesBetween(before: BugDetails, after: BugDetails): Change[] {
  const changes = FIELDS.map((field) => ({ field, from: before[field], to: after[field] }));
  return changes.filter(({ from, to }) => !isSame(from, to));
}

/**
 * Other people's changes to the fields that `edit` left as they were. `changes` come oldest first, so a field's
 * first `from` is what the editor saw, and its last `to` is what it holds now.
 */
export function uncontested(edit: Partial<BugDetails>, changes: readonly Change[]): Partial<BugDetails> {
  const untouched = changes.filter(({ field }) => {
    const seen = changes.find((change) => change.field === field) as Change;
    const value = edit[field];
    return value !== undefined && isSame(value, seen.from);
  });
  return Object.fromEntries(untouched.map(({ field, to }) => [field, to]));
}
