import { AwningError } from "../support/errors.js";
import type { ServiceMap } from "../support/services.js";
import type { Formatter } from "./converter.js";
import type { FieldFormatContext, FieldTypes } from "./field-type.js";
import type { Field, PreparedField } from "./field.js";
import { valueAt } from "./names.js";

/** Whom a text is written for. */
export interface Reader {
  readonly locale: string;
  readonly services: ServiceMap;
}

export interface FormatOptions {
  /** A formatter's or a field type's name, or a variety such as `currency` or `time`. */
  readonly type?: string | undefined;
  readonly pattern?: string | undefined;
  /** Write in a machine's notation. */
  readonly exact?: boolean | undefined;
}

const EXACT: FormatOptions = { exact: true };

/** The declaration of one item of a list, or else the field itself. */
export function itemOf<F extends Field | undefined>(field: F): F {
  return field?.type === "list" ? (field.item as F) : field;
}

/** The value behind an input. For a part, that is the whole answer. */
export function inputValue(field: PreparedField | undefined, values: unknown, name: string): unknown {
  return valueAt(values, field?.whole ? name.slice(0, name.lastIndexOf(".")) : name);
}

/** Writes values as text, each by its field's type or by the formatter that claims it. */
export class Formats {
  readonly #named = new Map<string, Pick<Formatter, "format" | "accepts">>();
  readonly #formatterNames: ReadonlySet<string>;
  readonly #claiming: readonly Formatter[];

  /** An earlier formatter has the first claim on a value. */
  constructor(
    formatters: readonly Formatter[],
    readonly timeZone: string,
    types: FieldTypes,
  ) {
    for (const name of types.names) {
      const type = types.find(name);
      if (type?.format) this.#named.set(name, type as Formatter);
    }
    for (const formatter of formatters) this.#named.set(formatter.name, formatter);
    this.#formatterNames = new Set(formatters.map(({ name }) => name));
    this.#claiming = formatters.filter((formatter) => formatter.accepts);
  }

  /** A value with no field to tell its type. */
  any(value: unknown, options: FormatOptions, reader: Reader): string {
    if (value === null || value === undefined) return "";
    const named = options.type === undefined ? undefined : this.#named.get(options.type);
    const formatter = named ?? this.#claiming.find((each) => each.accepts?.(value));
    return formatter ? formatter.format(value, this.#context(undefined, options, reader)) : String(value);
  }

  /** A value that `field` holds. A part is given the whole answer. `typed` stands in for one that nothing can write. */
  held(
    field: PreparedField | undefined,
    value: unknown,
    options: FormatOptions,
    reader: Reader,
    typed?: string,
  ): string {
    if (value === null || value === undefined) return "";
    if (field?.whole) return this.#split(field.whole, value, options, reader)[field.key] ?? "";
    const type = field?.fieldType;
    if (type?.format) return type.format(value as never, this.#context(field, options, reader));
    if (field?.needsParts) {
      const texts = this.#split(field, value, options, reader);
      return field
        .partsIn(reader.locale)
        .flatMap(({ key }) => texts[key] || [])
        .join(" ");
    }
    if (typeof value === "string") return value;
    const text = this.any(value, options, reader);
    if (!field || text !== "[object Object]") return text;
    if (typed !== undefined) return typed;
    const what = `The field "${field.bareName}" holds an object that nothing can write as text, so its page would show "[object Object]".`;
    const fix = `Add formatter({ name: "${field.type}", format }) beside its converter, or give its fieldType a format.`;
    throw new AwningError("AWN_BAD_EXTENSION", what, { fix });
  }

  /**
   * A value that a view or a link offers for `field`. It may be the text already, or an id where the field's own
   * converter makes an object of it.
   */
  offered(field: PreparedField | undefined, value: unknown, options: FormatOptions, reader: Reader): string {
    if (typeof value === "string") return value;
    if (value === null || value === undefined) return "";
    const isOwnValue = typeof value === "object" || (field && this.#isValueOf(field, value));
    return isOwnValue ? this.held(field, value, options, reader) : String(value);
  }

  /** The inputs that would post this value, in a machine's notation: the field's own, or one for each of its parts. */
  inputs(field: PreparedField, name: string, value: unknown, reader: Reader): [name: string, text: string][] {
    if (!field.needsParts) return [[name, this.offered(field, value, EXACT, reader)]];
    return [...field.members].map(([key, part]) => [`${name}.${key}`, this.held(part, value, EXACT, reader)]);
  }

  /** An answer as a review shows it. The label of a choice and the link to a file are the caller's to write. */
  review(field: PreparedField, value: unknown, reader: Reader, typed?: string): string {
    if (value === null || value === undefined) return "";
    const format = (pattern?: string): string => this.held(field, value, { pattern }, reader, typed);
    if (field.fieldType?.review)
      return field.fieldType.review(value as never, { ...this.#context(field, {}, reader), format });
    return field.isSecret ? "••••••••" : format();
  }

  #isValueOf(field: PreparedField, value: unknown): boolean {
    if (field.isLocalised || field.whole) return true;
    if (this.#formatterNames.has(field.type)) return this.#named.get(field.type)?.accepts?.(value) ?? false;
    return field.fieldType?.format !== undefined;
  }

  #split(
    field: PreparedField,
    value: unknown,
    options: FormatOptions,
    reader: Reader,
  ): Partial<Record<string, string>> {
    const type = field.fieldType;
    return type?.parts ? type.split(value, this.#context(field, options, reader)) : {};
  }

  #context(
    field: PreparedField | undefined,
    { exact, type, pattern }: FormatOptions,
    reader: Reader,
  ): FieldFormatContext {
    const { locale, services } = reader;
    const options = field?.rules.options ?? {};
    return { locale, timeZone: this.timeZone, exact: exact ?? false, type, pattern, services, options };
  }
}
