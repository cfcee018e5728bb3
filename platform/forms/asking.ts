// A field with a `when` is asked only while its condition holds.
import type { Binding, Slot } from "./binding.js";
import { conditionScope } from "./expressions.js";
import type { PreparedField, PreparedFields } from "./field.js";
import type { Values } from "./form.js";
import { blankRowOf, isRecord } from "./starting-values.js";

/** Empties each field that is not asked, and forgets its errors. The conditions after it see it empty. */
export function dropUnasked(binding: Binding): void {
  for (const slot of binding.withWhen) {
    const { when } = slot.field;
    if (!when || binding.isUnasked(slot)) continue;
    const scope = Object.assign({}, ...when.mentions.map(([name = ""]) => variable(binding, slot, name)));
    if (!when.holds(scope)) binding.drop(slot, noAnswerTo(slot.field));
  }
  binding.forgetUnaskedErrors();
}

/** A name means a field of the nearest object that has one, and else one of the form's other variables. */
function variable({ options: { scope = {}, askedOf } }: Binding, slot: Slot, name: string): Values {
  let object = slot.parent;
  while (object && !(object.field.kind === "object" && object.field.members.has(name))) object = object.parent;
  const outer = Object.hasOwn(scope, name) ? { [name]: scope[name] } : {};
  if (!object) return outer;
  const isForm = !object.parent;
  const values = (isForm && askedOf ? askedOf(object.value as Values) : object.value) as Values;
  if (!Object.hasOwn(values, name)) return outer;
  const own = conditionScope(object.field.fields as PreparedFields, { [name]: values[name] })[name];
  // Earlier steps of a wizard may have asked for other members of the same object.
  return { [name]: isForm && isRecord(own) && isRecord(scope[name]) ? { ...scope[name], ...own } : own };
}

function noAnswerTo(field: PreparedField): unknown {
  if (field.kind !== "object") return field.isCheckbox && !field.options.required ? false : blankRowOf(field);
  return Object.fromEntries([...field.members].map(([key, member]) => [key, noAnswerTo(member)]));
}
