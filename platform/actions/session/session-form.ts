import { isDeepStrictEqual } from "node:util";
import { Errors } from "../../forms/errors.js";
import type { PreparedField, PreparedFields } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { bareName, spellKey } from "../../forms/names.js";
import { keyOf } from "../../support/message.js";
import type { Invocation } from "../lifecycle/invocation.js";
import { fieldPurpose } from "./keys.js";
import { OWN_KEY } from "./session.js";

interface Remembered {
  readonly values: Values;
  /** An instance of a class would come back without its methods, so it is kept as its text and converted again. */
  readonly texts: readonly (readonly [name: string, text: string])[];
}

const sessionKeyOf = ({ action }: Invocation): string => `${OWN_KEY}form:${action.name}`;

/** The last valid form of an action whose scope is `session`, laid over what `load` gave. */
export async function recallForm(invocation: Invocation): Promise<Values | undefined> {
  const loaded = invocation.start;
  const remembered = invocation.scope.session.get<Remembered>(sessionKeyOf(invocation));
  if (!remembered) return loaded;
  const { form } = invocation.action;
  const { keys } = invocation.scope.runtime;
  const params = new Map(
    remembered.texts.map(([name, text]) => [
      name,
      [form.fieldAt(name)?.options.encrypted ? keys.encrypt(text, fieldPurpose(bareName(name))) : text],
    ]),
  );
  const options = { start: { ...loaded, ...remembered.values }, validate: false, errors: new Errors() };
  return (await form.bind({ params, exact: new Set(params.keys()) }, invocation.bindOptions(options))).values;
}

export async function rememberForm(invocation: Invocation): Promise<void> {
  if (invocation.errors.size || (await breaksRules(invocation))) return;
  const remembered = storable(invocation, invocation.form);
  const isChanged = !isDeepStrictEqual(
    remembered,
    storable(invocation, invocation.action.form.blank(invocation.start)),
  );
  if (isChanged) invocation.scope.session.set(sessionKeyOf(invocation), remembered);
}

/** A starting value is never checked, so what an event took without validation must not become one. */
async function breaksRules(invocation: Invocation): Promise<boolean> {
  if (invocation.event?.validate || !invocation.bound?.typed.size) return false;
  const errors = new Errors();
  await invocation.action.form.bind(invocation.input, invocation.bindOptions({ validate: true, errors }));
  return errors.all.some(({ message }) => keyOf(message) !== "validation.required.valueNotPresent");
}

function storable(invocation: Invocation, form: Values): Remembered {
  const texts: [string, string][] = [];
  const { scope } = invocation;

  function copy(field: PreparedField, value: unknown, name: string): unknown {
    const { fields, item } = field;
    // A file ends with its request, and a secret is not to be stored.
    if ([field, item].some((each) => each?.isUpload || each?.isSecret)) return null;
    if (typeof value !== "object" || value === null || value instanceof Date) return value ?? null;
    if (item && Array.isArray(value)) return value.map((each, index) => copy(item, each, `${name}[${index}]`));
    const entries = Object.entries(value);
    if (item) return Object.fromEntries(entries.map(([key, each]) => [key, copy(item, each, name + spellKey(key))]));
    if (fields) return copyMembers(fields, value as Values, `${name}.`);
    if (Object.getPrototypeOf(value) === Object.prototype || Array.isArray(value)) return value;
    texts.push(...scope.runtime.formats.inputs(field, name, value, scope));
    return null;
  }

  function copyMembers(fields: PreparedFields, values: Values, prefix: string): Values {
    return Object.fromEntries(
      Object.entries(fields).map(([key, field]) => [key, copy(field, values[key], prefix + key)]),
    );
  }

  return { values: copyMembers(invocation.action.form.fields, form, ""), texts };
}
