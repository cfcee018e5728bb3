import type { Bound } from "../../forms/form.js";
import { valueAt } from "../../forms/names.js";
import type { Call } from "./call.js";

/** Notes the value behind each typed text, before a handler can change it. */
export function noteBoundValues(call: Call): void {
  if (!call.bound?.typed.size) return;
  call.boundValues = new Map();
  for (const name of call.bound.typed.keys()) {
    const value = valueAt(call.form, name);
    call.boundValues.set(name, Array.isArray(value) ? [...(value as unknown[])] : value);
  }
}

/** The typed texts that still stand for their values. Where a handler changed one, its page shows the new value. */
export function unchangedTexts({ bound, boundValues, form }: Call): Bound["typed"] | undefined {
  if (!bound || !boundValues) return bound?.typed;
  return new Map([...bound.typed].filter(([name]) => isSame(boundValues.get(name), valueAt(form, name))));
}

function isSame(before: unknown, now: unknown): boolean {
  if (!Array.isArray(before) || !Array.isArray(now)) return Object.is(before, now);
  return before.length === now.length && before.every((item, index) => Object.is(item, now[index]));
}
