import type { FormError } from "../../forms/errors.js";
import type { Bound, PreparedForm, Values } from "../../forms/form.js";
import { bareName } from "../../forms/names.js";
import type { Scopes, Translator } from "../../i18n/translator.js";
import { keyOf } from "../../support/message.js";
import type { KeptFile, LinkOptions, ShownError } from "../../views/page.js";
import type { Call } from "../lifecycle/call.js";
import { unchangedTexts } from "../lifecycle/changed-values.js";
import type { Exchange } from "../lifecycle/exchange.js";
import { itemOf } from "../../forms/formats.js";
import type { PreparedAction } from "../declare/prepare.js";
import { linkToAction } from "../routing/links.js";
import { EVENT_PARAM } from "../routing/url-pattern.js";

/** What a page needs to know to draw one form. */
export interface FormState {
  readonly form: PreparedForm;
  readonly scopes: Scopes;
  readonly values: Values;
  /** The values before the post. */
  readonly start?: Values | undefined;
  readonly typed?: Bound["typed"] | undefined;
  readonly exact?: Bound["exact"] | undefined;
  readonly errors?: readonly FormError[];
  /** The locale of the typed text, in which every input is then written. The request's, unless given. */
  readonly locale?: string;
  readonly files?: ReadonlyMap<string, readonly KeptFile[]> | undefined;
  /** The form is being shown again as it was sent. */
  readonly isReturned?: boolean;
  /** Whether the form carries a `_once` id. */
  readonly once?: boolean;
  /** The `_once` id to send again, in place of a new one. */
  readonly onceId?: string | undefined;
  /** More hidden inputs. */
  readonly hidden?: readonly (readonly [name: string, value: string])[];
  url(options: LinkOptions): string;
}

/** The form of an action that takes no part in this request. */
export function blankState(exchange: Exchange, action: PreparedAction): FormState {
  const { form, scopes, hasOnceEvent } = action;
  return {
    form,
    scopes,
    values: form.blank(),
    once: hasOnceEvent,
    url: (options) => linkToAction(exchange, action, options),
  };
}

export function stateOf(call: Call): FormState {
  if (call.formState) return call.formState;
  const { action, bound } = call;
  return {
    form: action.form,
    scopes: action.scopes,
    values: call.form,
    start: call.start,
    typed: unchangedTexts(call),
    exact: bound?.exact,
    errors: call.errors.all,
    locale: call.inputLocale,
    isReturned: call.errors.size > 0 && !call.input.isSafe,
    once: action.hasOnceEvent,
    url: (options) => linkBack(call, options),
  };
}

/** A link to the call's own action that keeps the parameters of its path. */
export function linkBack({ exchange, action, input }: Call, options: LinkOptions): string {
  if (!input.path.size) return linkToAction(exchange, action, options);
  // The path's texts are already formatted and encrypted.
  const path = new Map([...input.path].filter(([name]) => name !== EVENT_PARAM).map(([name, text]) => [name, [text]]));
  return linkToAction(exchange, action, options, path);
}

export function labelOf({ form, scopes }: FormState, translator: Translator, name: string): string {
  return translator.label(bareName(name), scopes, form.fieldAt(name)?.options.label);
}

export function shownErrors(state: FormState, translator: Translator): ShownError[] {
  return (state.errors ?? []).map(({ field, message, value }) => {
    if (field === null) {
      return {
        field,
        key: keyOf(message),
        ...translator.error(message, state.scopes, { bareName: null, label: "", value: "" }),
      };
    }
    const isPassword = itemOf(state.form.fieldAt(field))?.type === "password";
    const typed = isPassword ? "••••" : (value ?? state.typed?.get(field)?.[0] ?? "");
    const about = { bareName: bareName(field), label: labelOf(state, translator, field), value: typed };
    const { text, html } = translator.error(message, state.scopes, about);
    return { field, key: keyOf(message), text, html };
  });
}

export function errorsAsJson(call: Call): { field: string | null; key: string | null; message: string }[] {
  return shownErrors(stateOf(call), call.exchange.translator).map(({ field, key, text }) => ({
    field,
    key,
    message: text,
  }));
}
