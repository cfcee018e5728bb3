import { AwningError, type Place, type ProblemCode } from "../support/errors.js";
import type { Converter } from "./converter.js";
import type { FieldChoice, FieldRules, FieldType, InputAttributes } from "./field-type.js";

export interface FieldOptions {
  readonly required?: boolean;
  /** The events on which `required` holds. `"!save"` means every event but that one. */
  readonly on?: string | readonly string[];
  /** Characters of a text; items of a list or map. */
  readonly minLength?: number;
  readonly maxLength?: number;
  /** The most words. A word is whatever stands between white space. */
  readonly maxWords?: number;
  /** Inclusive. A date or a decimal is given as its text, and a date may be such as `today - 18 years`. */
  readonly min?: number | bigint | string | Date;
  readonly max?: number | bigint | string | Date;
  /** A pattern that the whole text must match. */
  readonly mask?: string | RegExp;
  /** A Liquid condition over `this` and the other fields. */
  readonly expression?: string;
  /** A Liquid condition over the fields before it. While that does not hold, the field is empty and has no errors. */
  readonly when?: string;
  readonly trim?: boolean;
  readonly encrypted?: boolean;
  /** A bundle key, or the text itself. */
  readonly label?: string;
  readonly hint?: string;
  /** What errors and a wizard's review call the field, such as "date of birth", where the label is a question. */
  readonly short?: string;
  /** The error's text, by rule: `required`, `invalid`, `min`, `maxLength` and so on. */
  readonly errors?: Readonly<Record<string, string>>;
  readonly default?: unknown;
  /** For the input's attribute of that name, such as `given-name`. */
  readonly autocomplete?: string;
  /** An enum's option labels: bundle keys, or the texts themselves. */
  readonly labels?: Readonly<Record<string, string>>;
  /** A hint under each option, by value. */
  readonly hints?: Readonly<Record<string, string>>;
  /** The values of a list that may only be chosen alone, such as "none of these". */
  readonly exclusive?: string | readonly string[];
  /** The widget, such as `radios` or `parts`. */
  readonly as?: string;
  /** Shown before and after the box, such as a unit. */
  readonly prefix?: string;
  readonly suffix?: string;
  /** The width of the box, in characters. */
  readonly width?: number;
  /** Of a phone number, a postcode or an address: a two-letter code, such as `GB`. */
  readonly country?: string;
  /** Of money: a three-letter code, such as `GBP`. */
  readonly currency?: string;
  /** Makes a list of one text. `true` splits at commas and white space. */
  readonly split?: boolean | string | RegExp;
  /** Gives a list buttons that add and remove its rows. */
  readonly editable?: boolean;
  /** A file's greatest size: bytes, or a text such as `"2mb"`. */
  readonly maxSize?: number | string;
  /** A file's allowed types, as in HTML: `image/*`, `application/pdf`, `.csv`. */
  readonly accept?: string | readonly string[];
}

/** One declaration. `T` is the value once the form is valid, and `D` the value before that. */
export interface Field<T = unknown, D = unknown> {
  /** The name of a field type or a converter, or `object`, `list` or `map`. */
  readonly type: string;
  readonly options: FieldOptions;
  /** What `field.of` was given in place of a name: a converter or a field type. */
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

/** A declaration that has been checked, with all that its type says about it. Its JSON is the declaration's. */
export interface PreparedField extends Field {
  /** A `part` is one box of a value that has several. */
  readonly kind: "value" | "upload" | "part" | "object" | "list" | "map";
  /** Its name without indexes, such as `bugs.owner`. */
  readonly bareName: string;
  /** The last word of that name. */
  readonly key: string;
  readonly fields?: PreparedFields;
  readonly item?: PreparedField;
  readonly parts: readonly PreparedField[] | undefined;
  /** The parts in the order in which a locale asks for them. */
  partsIn(locale: string): readonly PreparedField[];
  /** It cannot be given in one box. */
  readonly needsParts: boolean;
  /** The field that a part belongs to. */
  readonly whole: PreparedField | undefined;

  readonly isSecret: boolean;
  readonly isUpload: boolean;
  readonly isCheckbox: boolean;
  /** Its text is known to be read by the locale. */
  readonly isLocalised: boolean;
  /** Its text is known to mean the same in every locale. */
  readonly isPortable: boolean;
  /** Whether this text in a machine's notation would be misread unless it is marked as such. */
  needsExact(text: string): boolean;

  readonly widget: string;
  readonly attributes: InputAttributes;
  readonly choices: readonly FieldChoice[] | undefined;
  /** The choices that must be taken as they are, untrimmed, by the text that a page sends for each. */
  readonly oddChoices: ReadonlyMap<string, string> | undefined;
  /** The members of a value that is an object, each of which has a column in an export. */
  readonly columns: readonly string[] | undefined;
  /** Why a condition that compares the field with this literal must be a mistake. */
  comparisonProblem(literal: unknown): { readonly what: string; readonly fix: string } | undefined;

  /** Whether the field may not stay empty in this event. */
  isRequired(event: string | null): boolean;
  /** As the form holds it. Undefined when there is none. */
  readonly default: unknown;
  readonly expression: Expression | undefined;
  readonly when: Expression | undefined;
  /** An object's fields or a value's parts, by key. */
  readonly members: ReadonlyMap<string, PreparedField>;
  /** Undefined for an object, a list, a map and a part. */
  readonly fieldType: FieldType | undefined;
  /** A limit that moves is a function here. */
  readonly rules: FieldRules;
  readonly trim: boolean;
  readonly mask: RegExp | undefined;
  /** Where a list that is typed as one text is split. */
  readonly separator: string | RegExp | undefined;
}

export type PreparedFields = Readonly<Record<string, PreparedField>>;

export type TypedField = PreparedField & { readonly fieldType: FieldType };
export type ManyField = PreparedField & { readonly item: PreparedField };

export const hasType = (field: PreparedField): field is TypedField => field.fieldType !== undefined;
export const isMany = (field: PreparedField): field is ManyField => field.item !== undefined;

export interface Expression {
  /** The dotted names that it mentions, in parts. */
  readonly mentions: readonly (readonly string[])[];
  holds(scope: Record<string, unknown>): boolean;
}

interface DeclarationDetails extends Place {
  readonly path: readonly string[];
  readonly option?: string | undefined;
  readonly unknownType?: string | undefined;
  readonly fix?: string | undefined;
}

/** A mistake in the declaration of one field. */
export class DeclarationError extends AwningError {
  /** The keys that lead to the field from the form's fields, such as `["owner", "fields", "tags", "item"]`. */
  readonly path: readonly string[];
  /** The key of the declaration that is at fault, such as `mask` or `type`. */
  readonly option: string | undefined;
  readonly unknownType: string | undefined;

  constructor(code: ProblemCode, what: string, details: DeclarationDetails) {
    super(code, what, details);
    this.path = details.path;
    this.option = details.option;
    this.unknownType = details.unknownType;
  }
}
