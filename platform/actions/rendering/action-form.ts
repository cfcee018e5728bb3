// The state of an action's form at the moment that a page is rendered.
import type { Bound } from "../../forms/form.js";
import { inputValue } from "../../forms/formats.js";
import type { LinkOptions } from "../../views/page.js";
import type { PreparedAction } from "../declare/prepare.js";
import type { Invocation } from "../lifecycle/invocation.js";
import type { RequestScope } from "../lifecycle/request-scope.js";
import type { JsonError } from "../lifecycle/runtime.js";
import { linkToAction } from "../routing/links.js";
import { EVENT_PARAM } from "../routing/url-pattern.js";
import { type FormState, shownErrors } from "./form-state.js";

export function formStateOf(invocation: Invocation): FormState {
  if (invocation.formState) return invocation.formState;
  const { action, bound, errors } = invocation;
  return {
    form: action.form,
    scopes: action.scopes,
    values: invocation.form,
    start: invocation.start,
    typed: unchangedTexts(invocation),
    exact: bound?.exact,
    errors: errors.all,
    locale: invocation.inputLocale,
    isReturned: errors.size > 0 && !invocation.input.isSafe,
    offered: invocation.offered,
    once: action.hasOnceEvent,
    url: (options) => linkBack(invocation, options),
    ...invocation.placedRows,
  };
}

/** The form of an action that takes no part in this request. */
export function blankFormState(scope: RequestScope, action: PreparedAction): FormState {
  const { form, scopes, hasOnceEvent } = action;
  return {
    form,
    scopes,
    values: form.blank(),
    once: hasOnceEvent,
    url: (options) => linkToAction(scope, action, options),
  };
}

/** A link to the invocation's own action that keeps the parameters of its path. */
export function linkBack({ scope, action, input }: Invocation, options: LinkOptions): string {
  // The path's texts are already formatted and encrypted.
  const path = [...input.path].filter(([name]) => name !== EVENT_PARAM);
  return linkToAction(scope, action, options, new Map(path.map(([name, text]) => [name, [text]])));
}

export function errorsAsJson(invocation: Invocation): JsonError[] {
  const errors = shownErrors(formStateOf(invocation), invocation.scope.translator);
  return errors.map(({ field, key, text }) => ({ field, key, message: text }));
}

/** Notes the value behind each typed text, before a handler can change it. */
export function noteBoundValues(invocation: Invocation): void {
  if (!invocation.bound?.typed.size) return;
  invocation.boundValues = new Map();
  for (const name of invocation.bound.typed.keys()) {
    const value = valueBehind(invocation, name);
    invocation.boundValues.set(name, Array.isArray(value) ? [...(value as unknown[])] : value);
  }
}

/** The typed texts that still stand for their values. Where a handler changed one, its page shows the new value. */
function unchangedTexts(invocation: Invocation): Bound["typed"] | undefined {
  const { bound, boundValues } = invocation;
  if (!bound || !boundValues) return bound?.typed;
  return new Map([...bound.typed].filter(([name]) => isSame(boundValues.get(name), valueBehind(invocation, name))));
}

function valueBehind({ action, form }: Invocation, name: string): unknown {
  return inputValue(action.form.fieldAt(name), form, name);
}

function isSame(before: unknown, now: unknown): boolean {
  if (!Array.isArray(before) || !Array.isArray(now)) return Object.is(before, now);
  return before.length === now.length && before.every((item, index) => Object.is(item, now[index]));
}
