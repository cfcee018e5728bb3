import type { FormError } from "../../forms/errors.js";
import type { PreparedField } from "../../forms/field.js";
import type { Bound, PreparedForm, Values } from "../../forms/form.js";
import { itemOf } from "../../forms/formats.js";
import { bareName, valueAt } from "../../forms/names.js";
import type { OfferedChoices } from "../../forms/offered-choices.js";
import type { Scopes, Translator } from "../../i18n/translator.js";
import { keyOf, type Message } from "../../support/message.js";
import type { KeptFile, LinkOptions, ShownError } from "../../views/page.js";
import { type FormWording, wordError } from "./field-errors.js";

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
  /** The names whose text did not convert, where the page does not say so. */
  readonly unconverted?: readonly string[] | undefined;
  /** The locale of the typed text, in which every input is then written. The request's, unless given. */
  readonly locale?: string;
  readonly files?: ReadonlyMap<string, readonly KeptFile[]> | undefined;
  /** By bare name, whether a member with a `when` is asked, where that is known before the post. */
  readonly decided?: ReadonlyMap<string, boolean> | undefined;
  readonly offered?: OfferedChoices | undefined;
  /** The form is being shown again as it was sent. */
  readonly isReturned?: boolean;
  /** Whether the form carries a `_once` id. */
  readonly once?: boolean;
  /** The `_once` id to send again, in place of a new one. */
  readonly onceId?: string | undefined;
  /** What `_rows` says of each list whose rows are no longer the loaded ones in their order. */
  readonly rowOrders?: ReadonlyMap<string, string> | undefined;
  /** The texts of a parameter that is no field. */
  readonly sent?: ((name: string) => readonly string[] | undefined) | undefined;
  /** The row whose first input gets the focus. */
  readonly focus?: string | undefined;
  /** More hidden inputs. */
  readonly hidden?: readonly (readonly [name: string, value: string])[];
  readonly wording?: FormWording | undefined;
  url(options: LinkOptions): string;
}

export function labelOf({ form, scopes, wording }: FormState, translator: Translator, name: string): string {
  const label = translator.label(bareName(name), scopes, form.fieldAt(name)?.options.label);
  return wording ? wording.fill(label) : label;
}

/** The field's `short` name. A declared one is not used beside a label that the bundles have translated. */
export function shortLabelOf(
  { form, scopes, wording }: FormState,
  translator: Translator,
  name: string,
): string | undefined {
  const field = form.fieldAt(name);
  const declared = field?.options.short;
  if (!field || declared === undefined) return undefined;
  const found = translator.find(`${field.bareName}.short`, scopes) ?? translator.find(declared, scopes);
  if (found === undefined && translator.isTranslated(field.bareName, scopes)) return undefined;
  return wording?.fill(found ?? declared) ?? found ?? declared;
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
    const isSecret = itemOf(state.form.fieldAt(field))?.isSecret;
    const typed = isSecret ? "••••" : (value ?? state.typed?.get(field)?.[0] ?? "");
    return { field, key: keyOf(message), ...wordingOfError(state, translator, field, message, typed) };
  });
}

function wordingOfError(
  state: FormState,
  translator: Translator,
  name: string,
  message: Message,
  value: string,
): Omit<ShownError, "field" | "key"> {
  const { form, scopes, wording } = state;
  const field = form.fieldAt(name);
  const label = labelOf(state, translator, name);
  if (!field) return translator.error(message, scopes, { bareName: bareName(name), label, value });

  // A box, or a row of a plain list, belongs to the question that is named before it.
  const question = field.whole ? name.slice(0, name.lastIndexOf(".")) : name.replace(/\[[^\]]*\]$/, "");
  const owners = [...new Set([field, form.fieldAt(question) as PreparedField])];
  const subject = { name, field, label, short: shortLabelOf(state, translator, name) };
  const { text, html, isUnnamed } = wordError(message, subject, value, { translator, scopes, wording, owners });
  if (!isUnnamed || !wording?.hasSeveralQuestions) return { text, html };
  return { text, html, question: labelOf(state, translator, question) };
}

/** Digits with a mark between them, as in 1,500 or 3/4/2026, may mean something else in another locale. */
const AMBIGUOUS = /\p{N}[^\p{L}\p{N}]+\p{N}/u;

/**
 * The form after the person has switched language. Numbers and dates are written afresh, and all other text stays as
 * typed. Nothing was submitted, so the only errors that show are those which tell of something lost, such as a file.
 */
export function inLocale(state: FormState, locale: string): FormState {
  const { form, errors = [] } = state;
  const tellsOfLoss = ({ field }: FormError): boolean => {
    const declared = field === null ? undefined : itemOf(form.fieldAt(field));
    return !declared || declared.isUpload || Boolean(declared.options.encrypted);
  };
  const unconverted = errors.flatMap(({ field }) => field ?? []);
  const quiet = { ...state, errors: errors.filter(tellsOfLoss), unconverted };
  if ((state.locale ?? locale) === locale) return quiet;

  const typed = new Map(state.typed);
  for (const [name, texts] of typed) {
    const part = itemOf(form.fieldAt(name));
    const field = part?.whole ?? part;
    if (!field || field.isPortable || state.exact?.has(name) || !texts.some(Boolean)) continue;
    const answer = part?.whole ? name.slice(0, name.lastIndexOf(".")) : name;
    const hasFailed =
      (valueAt(state.values, answer) ?? null) === null ||
      unconverted.some((other) => other === answer || other.startsWith(`${answer}.`));
    const canBeWritten = field.isLocalised || Boolean(field.fieldType?.format) || field.needsParts;
    if (!hasFailed && canBeWritten) typed.delete(name);
    // Text that had a meaning and cannot be written afresh must keep it, so the form stays in the old notation.
    else if ((!hasFailed || texts.length > 1) && texts.some((text) => AMBIGUOUS.test(text))) return quiet;
  }
  return { ...quiet, typed, locale };
}

export function renameFields(state: FormState, rename: (name: string) => string): FormState {
  const { typed, exact, errors } = state;
  return {
    ...state,
    typed: typed && renameKeys(typed, rename),
    exact: exact && new Set([...exact].map(rename)),
    errors: errors?.map((error) => ({ ...error, field: error.field && rename(error.field) })) ?? [],
  };
}

function renameKeys<T>(map: ReadonlyMap<string, T>, rename: (name: string) => string): Map<string, T> {
  return new Map([...map].map(([name, value]) => [rename(name), value]));
}
