import type { Field, Fields, PreparedField } from "../forms/field.js";
import type { FormatOptions } from "../forms/formats.js";
import type { OfferedChoice } from "../forms/offered-choices.js";
import type { Translator, Scopes, Wording } from "../i18n/translator.js";
import type { Html } from "../support/html.js";

export interface LinkOptions {
  readonly event?: string | undefined;
  /** Path and query parameters. A list repeats its parameter; null leaves it out. */
  readonly params?: Readonly<Record<string, unknown>> | undefined;
  readonly anchor?: string | undefined;
}

export type { FormatOptions };

export interface ShownError extends Wording {
  /** The input's full name, or null for an error of the whole form. */
  readonly field: string | null;
  readonly key: string | null;
  /** The label that the summary puts before a text which does not name its field. */
  readonly question?: string;
}

export interface Language {
  readonly tag: string;
  /** In the language itself. */
  readonly name: string;
  readonly current: boolean;
  readonly url: string;
}

/** A file that was sent earlier and is still held for this field. */
export interface KeptFile {
  /** Sent back as `_kept`, and as `_remove` to drop the file. */
  readonly id: string;
  readonly name: string;
  readonly size: number;
  readonly url?: string | undefined;
}

/** One action's form, as a page sees it. Names are full names, such as `bugs[2].owner`. */
export interface PageForm {
  readonly fields: Fields;
  readonly scopes: Scopes;
  readonly values: Readonly<Record<string, unknown>>;
  /** Empty unless this is the form that was posted. */
  readonly errors: readonly ShownError[];
  /** The names in error, also where a switch of language keeps the error from showing. */
  readonly invalidNames: ReadonlySet<string | null>;
  /** Has each list whose rows have been added to, removed or moved since they were loaded. */
  readonly rowOrders: ReadonlyMap<string, string>;
  /** The row that a row button has just added, or that took a removed one's place. */
  readonly focus: string | undefined;
  /** Where the form posts to. */
  url(options?: LinkOptions): string;
  fieldAt(name: string): PreparedField | undefined;
  label(name: string): string;
  /** The field's `short` name, if it has one. */
  shortLabel(name: string): string | undefined;
  hint(name: string): string | Html | undefined;
  optionLabel(name: string, value: string): string;
  optionHint(name: string, value: string): string | Html | undefined;
  /**
   * What the input shows, as the population strategy chooses: the typed text, the formatted value (one text for each
   * item of a list) or `fallback`, formatted. An `encrypted` field's texts are encrypted; a password's are left out.
   */
  texts(name: string, fallback: unknown, options: FormatOptions): readonly string[];
  /** `value` as this field writes it, never encrypted: for the value of an option, a checkbox or a radio. */
  format(name: string, value: unknown, options: FormatOptions): string;
  /** The text to send for an option of this field: encrypted when the field is. */
  seal(name: string, text: string): string;
  /** `texts` in a machine's notation and not encrypted, to compare with the options of a choice. */
  chosen(name: string, fallback: unknown): readonly string[];
  /** The choices that the action's `options` give this field. */
  offered(name: string): readonly OfferedChoice[] | undefined;
  /** Whether a member with a `when` is asked. Undefined where only the post can tell. */
  isAsked(name: string): boolean | undefined;
  files(name: string): readonly KeptFile[];
  /** The hidden inputs that open a posted form: `_sourcePage` and, where needed, `_token` and others. */
  hidden(): readonly (readonly [name: string, value: string])[];
  /** The form is being shown again as it was sent, with errors or after a login. */
  readonly isReturned: boolean;
  /** This form as if nothing had been posted: the starting values, no typed text and no errors. */
  unposted(): PageForm;
}

/** All that a view may ask of the request. Nothing here does I/O. */
export interface Page {
  readonly translator: Translator;
  /** The form of the action that owns the view. */
  readonly form: PageForm;
  /** The form that was posted, when it has errors. It may belong to another action. */
  readonly failed: PageForm | undefined;
  /** The `_form` parameter, which tells the forms of a page apart, when this view is the one that the post came from. */
  readonly sentForm: string | undefined;
  /** The fields of the action that `url(target)` leads to. Undefined when that is no action. */
  fieldsOf(target: string | undefined): Fields | undefined;
  /** The form of an action, given by its name or its URL. */
  formOf(action: string): PageForm;
  /** A link to an action (by name or URL), to a path of this application, or, with no target, to this page's action. */
  url(target: string | undefined, options?: LinkOptions): string;
  /** The application's locales, each with the link that shows this page in it. */
  languages(): readonly Language[];
  /** Whether a template has read `locales` so far, as a language switcher does. */
  readonly offersLanguages: boolean;
  /** The flash messages. */
  messages(): readonly Wording[];
  format(value: unknown, options: FormatOptions): string;
  /** Lets an inline script or style through the content security policy. */
  nonce(): string;
  /** What `use-action` loaded for this action before rendering began: its `form` and its model. */
  used(action: string, event: string | undefined): Readonly<Record<string, unknown>>;
}

/** Every field by its bare name, nested ones too. */
export function declaredFields(fields: Fields, prefix = ""): [name: string, field: Field][] {
  return Object.entries(fields).flatMap(([key, field]) => {
    const inner = field.fields ?? field.item?.fields;
    const own: [string, Field] = [prefix + key, field];
    return inner ? [own, ...declaredFields(inner, `${prefix}${key}.`)] : [own];
  });
}

export function declaredNames(fields: Fields): string[] {
  return declaredFields(fields).map(([name]) => name);
}
