import type { Converter } from "./converter.js";

export interface FieldOptions {
  readonly required?: boolean;
  /** The events on which `required` holds. `"!save"` means every event but that one. */
  readonly on?: string | readonly string[];
  /** Characters of a text; items of a list or map. */
  readonly minLength?: number;
  readonly maxLength?: number;
  /** Inclusive. A date or a decimal is given as its text. */
  readonly min?: number | bigint | string | Date;
  readonly max?: number | bigint | string | Date;
  /** A pattern that the whole text must match. */
  readonly mask?: string | RegExp;
  /** A Liquid condition over `this` and the other fields. */
  readonly expression?: string;
  readonly trim?: boolean;
  readonly encrypted?: boolean;
  /** A bundle key, or the text itself. */
  readonly label?: string;
  readonly hint?: string;
  readonly default?: unknown;
  /** For the input's attribute of that name, such as `given-name`. */
  readonly autocomplete?: string;
  /** An enum's option labels: bundle keys, or the texts themselves. */
  readonly labels?: Readonly<Record<string, string>>;
  /** Makes a list of one text. `true` splits at commas and white space. */
  readonly split?: boolean | string | RegExp;
  /** A file's greatest size: bytes, or a text such as `"2mb"`. */
  readonly maxSize?: number | string;
  /** A file's allowed types, as in HTML: `image/*`, `application/pdf`, `.csv`. */
  readonly accept?: string | readonly string[];
}

/** One declaration. `T` is the value once the form is valid, and `D` the value before that. */
export interface Field<T = unknown, D = unknown> {
  /** A converter's name, or `object`, `list`, `map` or `file`. */
  readonly type: string;
  readonly options: FieldOptions;
  /** Of `field.of(converter)`. */
  readonly converter?: Converter;
  /** Of an enum. */
  readonly values?: readonly string[];
  /** Of an object. */
  readonly fields?: Fields;
  /** Of a list or map. */
  readonly item?: Field;
  /** Never set: it carries the types. */
  readonly types?: { readonly valid: T; readonly draft: D };
}

export type Fields = Readonly<Record<string, Field>>;

/** The form that a handler gets. */
export type FormOf<F extends Fields> = { -readonly [K in keyof F]: NonNullable<F[K]["types"]>["valid"] };

/** The form where it may not have passed validation, so that a required value may be missing. */
export type DraftOf<F extends Fields> = { -readonly [K in keyof F]: NonNullable<F[K]["types"]>["draft"] };
