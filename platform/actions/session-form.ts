import { isDeepStrictEqual } from "node:util";
import type { Field } from "../forms/field.js";
import type { Values } from "../forms/form.js";
import type { Call } from "./call.js";
import { OWN_KEY } from "./session.js";

const keyOf = ({ action }: Call): string => `${OWN_KEY}form:${action.name}`;

/** The last valid form of an action whose scope is `session`. */
export function rememberedForm(call: Call): Values | undefined {
  return call.action.definition.scope === "session" ? call.session.get<Values>(keyOf(call)) : undefined;
}

export function rememberForm(call: Call): void {
  const { definition, form } = call.action;
  if (definition.scope !== "session" || call.errors.size) return;
  const whole: Field = { type: "object", options: {}, fields: form.fields };
  const values = storable(whole, call.form);
  if (!isDeepStrictEqual(values, storable(whole, form.blank(call.start)))) call.session.set(keyOf(call), values);
}

/** A file ends with its request, and a password is not to be stored. */
function storable(field: Field, value: unknown): unknown {
  const { type, fields, item } = field;
  if (type === "file" || type === "password" || value === null || value === undefined) return null;
  if (item && Array.isArray(value)) return value.map((each) => storable(item, each)).filter((each) => each !== null);
  if (!fields && !item) return value;
  const members = Object.entries(value).flatMap(([key, each]) => {
    const member = item ?? fields?.[key];
    return member ? [[key, storable(member, each)]] : [];
  });
  return Object.fromEntries(members);
}
