import { withOptionLabel } from "../../forms/choices.js";
import type { FormError } from "../../forms/errors.js";
import type { Fields, PreparedField } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { inputValue, itemOf, type Reader } from "../../forms/formats.js";
import { bareName } from "../../forms/names.js";
import { ROW_ORDER } from "../../forms/row-order.js";
import { prettify } from "../../i18n/prettify.js";
import type { OfferedChoice } from "../../forms/offered-choices.js";
import type { Scopes } from "../../i18n/translator.js";
import type { Html } from "../../support/html.js";
import { renderHint } from "../../views/hint.js";
import type { FormatOptions, KeptFile, LinkOptions, PageForm, ShownError } from "../../views/page.js";
import type { RequestScope } from "../lifecycle/request-scope.js";
import { fieldPurpose, randomId } from "../session/keys.js";
import { type FormState, labelOf, shortLabelOf, shownErrors } from "./form-state.js";

const EXACT: FormatOptions = { exact: true };
const TAMPERED = "validation.encrypted.valueTampered";
const NONE: readonly never[] = [];
const NO_ORDERS: ReadonlyMap<string, string> = new Map();

export class RenderedForm implements PageForm {
  readonly #scope: RequestScope;
  readonly state: FormState;
  readonly #reader: Reader;
  readonly #signSource: (locale: string) => string;
  #errors: readonly ShownError[] | undefined;
  #invalidNames: ReadonlySet<string | null> | undefined;

  constructor(scope: RequestScope, state: FormState, signSource: (locale: string) => string) {
    this.#scope = scope;
    this.state = state;
    this.#reader = { locale: state.locale ?? scope.locale, services: scope.services };
    this.#signSource = signSource;
  }

  get fields(): Fields {
    return this.state.form.fields;
  }

  get scopes(): Scopes {
    return this.state.scopes;
  }

  get values(): Values {
    return this.state.values;
  }

  get errors(): readonly ShownError[] {
    const labelled = (error: FormError): FormError =>
      withOptionLabel(error, (name, value) => this.optionLabel(name, value));
    return (this.#errors ??= shownErrors(
      { ...this.state, errors: this.state.errors?.map(labelled) ?? NONE },
      this.#scope.translator,
    ));
  }

  get invalidNames(): ReadonlySet<string | null> {
    const { errors = NONE, unconverted = NONE } = this.state;
    return (this.#invalidNames ??= new Set([...errors.map(({ field }) => field), ...unconverted]));
  }

  get rowOrders(): ReadonlyMap<string, string> {
    return this.state.rowOrders ?? NO_ORDERS;
  }

  get focus(): string | undefined {
    return this.state.focus;
  }

  get isReturned(): boolean {
    return this.state.isReturned ?? this.errors.length > 0;
  }

  unposted(): PageForm {
    const { form, start, typed, errors } = this.state;
    if (!typed?.size && !errors?.length && !this.rowOrders.size) return this;
    const unposted = {
      values: form.blank(start),
      typed: undefined,
      exact: undefined,
      errors: NONE,
      unconverted: NONE,
      files: undefined,
      rowOrders: undefined,
      focus: undefined,
      sent: undefined,
      isReturned: false,
    };
    return new RenderedForm(this.#scope, { ...this.state, ...unposted }, this.#signSource);
  }

  url(options: LinkOptions = {}): string {
    return this.state.url(options);
  }

  fieldAt(name: string): PreparedField | undefined {
    return this.state.form.fieldAt(name);
  }

  label(name: string): string {
    const { translator } = this.#scope;
    const field = this.fieldAt(name);
    // A box stands under its answer's label, so it need not repeat that.
    if (field?.whole) return translator.label(field.bareName, this.scopes, field.options.label ?? prettify(field.key));
    return labelOf(this.state, translator, name);
  }

  shortLabel(name: string): string | undefined {
    return shortLabelOf(this.state, this.#scope.translator, name);
  }

  hint(name: string): string | Html | undefined {
    return this.#asHint(this.#firstText([`${bareName(name)}.hint`], this.fieldAt(name)?.options.hint));
  }

  optionLabel(name: string, value: string): string {
    const field = this.fieldAt(name);
    const choice = itemOf(field)?.choices?.find((each) => each.value === value);
    const declared = declaredLabel(field, value) ?? choice?.label;
    const bare = bareName(name);
    // The last part alone lets every field named `priority` share its labels.
    const keys = [`${bare}.${value}`, `${bare.slice(bare.lastIndexOf(".") + 1)}.${value}`];
    const label = this.#firstText(keys, declared);
    if (label === undefined) return choice?.labelIn?.(this.#scope.translator.locale) ?? value;
    return this.state.wording?.fill(label) ?? label;
  }

  optionHint(name: string, value: string): string | Html | undefined {
    const field = this.fieldAt(name);
    const hints = field?.rules.options.hints ?? field?.item?.rules.options.hints;
    const declared = hints && Object.hasOwn(hints, value) ? hints[value] : undefined;
    return this.#asHint(this.#firstText([`${bareName(name)}.${value}.hint`], declared));
  }

  texts(name: string, fallback: unknown, options: FormatOptions): readonly string[] {
    const field = this.fieldAt(name);
    if (itemOf(field)?.isSecret) return NONE;
    const texts = this.#populate(name, field, fallback, options);
    if (!isEncrypted(field)) return texts;
    // An id that could not be opened must fail again. Rendered empty, it would turn the edit into a new record.
    const isTampered = this.errors.some((error) => error.field === name && error.key === TAMPERED);
    return isTampered ? ["unreadable"] : texts.map((text) => this.seal(name, text));
  }

  chosen(name: string, fallback: unknown): readonly string[] {
    return this.#populate(name, this.fieldAt(name), fallback, EXACT);
  }

  format(name: string, value: unknown, options: FormatOptions): string {
    return this.#scope.runtime.formats.offered(itemOf(this.fieldAt(name)), value, options, this.#reader);
  }

  seal(name: string, text: string): string {
    if (!text || !isEncrypted(this.fieldAt(name))) return text;
    return this.#scope.runtime.keys.encrypt(text, fieldPurpose(bareName(name)));
  }

  offered(name: string): readonly OfferedChoice[] | undefined {
    return this.state.offered?.get(bareName(name));
  }

  isAsked(name: string): boolean | undefined {
    return this.state.decided?.get(bareName(name));
  }

  files(name: string): readonly KeptFile[] {
    return this.state.files?.get(name) ?? NONE;
  }

  hidden(): readonly (readonly [string, string])[] {
    const inputs: (readonly [string, string])[] = [["_sourcePage", this.#signSource(this.#reader.locale)]];
    const token = this.#scope.session.formToken();
    if (token) inputs.push(["_token", token]);
    if (this.state.once) inputs.push(["_once", this.state.onceId ?? randomId()]);
    for (const [name, order] of this.rowOrders) inputs.push([ROW_ORDER, `${name}=${order}`]);
    return this.state.hidden ? [...inputs, ...this.state.hidden] : inputs;
  }

  #populate(
    name: string,
    field: PreparedField | undefined,
    fallback: unknown,
    options: FormatOptions,
  ): readonly string[] {
    const { formats, population } = this.#scope.runtime;
    const { typed, exact, values } = this.state;
    const item = itemOf(field);
    const hasErrors = this.invalidNames.has(name) || (field?.whole !== undefined && this.#hasInvalidPart(name));
    const held = inputValue(field, values, name);
    // "1.5" from a URL would be misread once it stood in a German text box, so there the value is written afresh.
    const isOtherNotation = item?.isLocalised && (exact?.has(name) ?? false) !== (options.exact ?? false);
    const textsOf = (value: unknown, write: (each: unknown) => string): string[] | undefined => {
      if (value === null || value === undefined) return undefined;
      return Array.isArray(value) && !field?.whole ? value.map(write) : [write(value)];
    };
    const texts = population.choose({
      hasErrors,
      typed:
        isOtherNotation && !hasErrors && (held ?? null) !== null
          ? undefined
          : field
            ? typed?.get(name)
            : this.state.sent?.(name),
      value: () => textsOf(held, (each) => formats.held(item, each, options, this.#reader)),
      fallback: () => textsOf(fallback, (each) => formats.offered(item, each, options, this.#reader)),
    });
    return texts ?? NONE;
  }

  /** Whether the answer that this box is part of, or any of its boxes, is in error. */
  #hasInvalidPart(name: string): boolean {
    const whole = name.slice(0, name.lastIndexOf("."));
    return [...this.invalidNames].some((other) => other === whole || other?.startsWith(`${whole}.`));
  }

  #asHint(source: string | undefined): string | Html | undefined {
    return source && renderHint(source, this.state.wording?.fillMarkdown(source) ?? source, this.#scope.head.base);
  }

  /** The text of the first key that has one; else `declared`, which is a key or the text itself. */
  #firstText(keys: readonly string[], declared: string | undefined): string | undefined {
    const { translator } = this.#scope;
    const isKey = (text: string): boolean => translator.find(text, this.scopes) !== undefined;
    const key = keys.find(isKey) ?? (declared && isKey(declared) ? declared : undefined);
    return key === undefined ? declared : translator.t(key, NONE, this.scopes);
  }
}

function declaredLabel(field: PreparedField | undefined, value: string): string | undefined {
  const labels = field?.options.labels ?? field?.item?.options.labels;
  return labels && Object.hasOwn(labels, value) ? labels[value] : undefined;
}

function isEncrypted(field: PreparedField | undefined): boolean {
  return Boolean(field?.options.encrypted || itemOf(field)?.options.encrypted);
}
