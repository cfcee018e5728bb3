// The members of a step's objects that have a `when`. The form drops those that are not asked.
import type { PreparedField } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { valueAt } from "../../forms/names.js";
import type { Step } from "./wizard.js";

interface ConditionalMember {
  readonly field: PreparedField;
  /** Its condition reads a field of this step, so only the post can tell whether it is asked. */
  readonly isFollowUp: boolean;
}

export function conditionalMembers({ form }: Step): ConditionalMember[] {
  function within(field: PreparedField, around: readonly string[]): ConditionalMember[] {
    const isFollowUp = field.when?.mentions.some(([name = ""]) => around.includes(name)) ?? false;
    const names = field.fields ? [...around, ...Object.keys(field.fields)] : around;
    const inner = field.item ? [field.item] : Object.values(field.fields ?? {});
    return [...(field.when ? [{ field, isFollowUp }] : []), ...inner.flatMap((each) => within(each, names))];
  }
  const names = Object.keys(form.fields);
  return Object.values(form.fields).flatMap((field) => within(field, names));
}

/** By bare name, whether each member is asked, where the earlier answers are enough to tell. */
export function decidedMembers(step: Step, earlier: Values): Map<string, boolean> {
  const decided = conditionalMembers(step).filter(({ isFollowUp }) => !isFollowUp);
  return new Map(decided.map(({ field }) => [field.bareName, field.when?.holds(earlier) ?? true]));
}

/** A member that was not asked is absent from the answers, as any other such field is. */
export function removeUnasked(values: Values, unasked: readonly string[] = []): void {
  for (const name of unasked) {
    const dot = name.lastIndexOf(".");
    const object = valueAt(values, name.slice(0, dot)) as Values | undefined;
    delete object?.[name.slice(dot + 1)];
  }
}
