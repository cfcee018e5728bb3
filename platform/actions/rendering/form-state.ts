import type { FormError } from "../../forms/errors.js";
import type { Bound, PreparedForm, Values } from "../../forms/form.js";
import { bareName } from "../../forms/names.js";
import type { Rename } from "../../forms/row-places.js";
import type { Scopes, Translator } from "../../i18n/translator.js";
import { keyOf } from "../../support/message.js";
import type { KeptFile, LinkOptions, ShownError } from "../../views/page.js";
import { itemOf } from "../../forms/formats.js";

/** What a page needs to know to render one form. */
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

export function renameFields(state: FormState, rename: Rename): FormState {
  const { typed, exact, errors } = state;
  return {
    ...state,
    typed: typed && renameKeys(typed, rename),
    exact: exact && new Set([...exact].map(rename)),
    errors: errors?.map((error) => ({ ...error, field: error.field && rename(error.field) })) ?? [],
  };
}

export function renameKeys<T>(map: ReadonlyMap<string, T>, rename: Rename): Map<string, T> {
  return new Map([...map].map(([name, value]) => [rename(name), value]));
}
