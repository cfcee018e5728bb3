import type { Converter } from "./converter.js";
import type { Holding, RequiredOn } from "./event-types.js";
import type { DraftOf, Field, FieldOptions, Fields, FormOf } from "./field.js";
import type { JoinedType, PartsType, TextType } from "./field-type.js";
import type { UploadedFile } from "./input.js";
import { converterOf, isStandardSchema, type StandardSchema } from "./standard-schema.js";

type Some<K extends keyof FieldOptions> = Pick<FieldOptions, K>;
type AnyOptions = Some<"required" | "on" | "expression" | "label" | "hint" | "as" | "when">;
type TextRules = Some<"minLength" | "maxLength" | "mask" | "trim" | "encrypted" | "autocomplete">;
type BoxOptions = Some<"maxWords" | "prefix" | "suffix" | "width">;
type ValueOptions<T> = AnyOptions & TextRules & BoxOptions & { readonly default?: T };
type RangeOptions<T> = ValueOptions<T> & { readonly min?: T; readonly max?: T };
type ChoiceOptions<T> = ValueOptions<T> & Some<"labels" | "hints">;
/** A type's own options are checked at start-up, against its schemas. */
type OwnOptions<T> = ValueOptions<T> & Some<"min" | "max"> & { readonly [option: string]: unknown };
type FileOptions = AnyOptions & Some<"maxSize" | "accept">;
type ManyOptions<T> = AnyOptions & Some<"minLength" | "maxLength"> & { readonly default?: T };

type AddressOptions = AnyOptions & Some<"country" | "autocomplete"> & { readonly default?: Address };

/** A postal address. A part that was left blank, or that its country does not have, is null. */
export interface Address {
  line1: string;
  line2: string | null;
  town: string | null;
  region: string | null;
  postcode: string | null;
  /** A two-letter code. It is left out where the field's declaration fixes the country. */
  country?: string;
}

type AlwaysRequired = { readonly required: true; readonly on?: undefined; readonly when?: undefined };
type RequiredIn<On> = { readonly required: true; readonly on: On | readonly On[]; readonly when?: undefined };
/** The options under which a valid form never holds null. */
type Filled<O> = O &
  (
    AlwaysRequired | (O extends { default?: infer T } ? { readonly default: T & {}; readonly when?: undefined } : never)
  );

type Present<T> = Field<T, T | null>;
type Optional<T> = Field<T | null, T | null>;
type Item<F extends Field> = NonNullable<FormOf<{ item: F }>["item"]>;
type DraftItem<F extends Field> = DraftOf<{ item: F }>["item"];

interface Declare<T, O> {
  (options: Filled<O>): Present<T>;
  <On extends string>(options: O & RequiredIn<On>): Optional<T> & RequiredOn<On>;
  (options?: O): Optional<T>;
}

interface DeclareBoolean {
  (options?: ChoiceOptions<boolean> & { readonly required?: false }): Field<boolean, boolean>;
  (options: Filled<ChoiceOptions<boolean>>): Present<boolean>;
  <On extends string>(options: ChoiceOptions<boolean> & RequiredIn<On>): Optional<boolean> & RequiredOn<On>;
  (options: ChoiceOptions<boolean>): Optional<boolean>;
}

interface DeclareFile {
  (options: FileOptions & AlwaysRequired): Present<UploadedFile>;
  <On extends string>(options: FileOptions & RequiredIn<On>): Optional<UploadedFile> & RequiredOn<On>;
  (options?: FileOptions): Optional<UploadedFile>;
}

interface DeclareEnum {
  <const V extends string>(values: readonly V[], options: Filled<ChoiceOptions<NoInfer<V>>>): Present<V>;
  <const V extends string, On extends string>(
    values: readonly V[],
    options: ChoiceOptions<NoInfer<V>> & RequiredIn<On>,
  ): Optional<V> & RequiredOn<On>;
  <const V extends string>(values: readonly V[], options?: ChoiceOptions<NoInfer<V>>): Optional<V>;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the names of its parts do not matter here
type OwnType<T> = string | StandardSchema<T> | Converter<T> | TextType<T> | PartsType<T, any> | JoinedType<T, any>;

interface DeclareOwn {
  <T>(type: OwnType<T>, options: OwnOptions<NoInfer<T>> & AlwaysRequired): Present<T>;
  <T>(type: OwnType<T>, options: OwnOptions<NoInfer<T>> & { default: NoInfer<T> & {}; when?: undefined }): Present<T>;
  <T, On extends string = string>(
    type: OwnType<T>,
    options: OwnOptions<NoInfer<T>> & RequiredIn<On>,
  ): Optional<T> & RequiredOn<On>;
  <T>(type: OwnType<T>, options?: OwnOptions<NoInfer<T>>): Optional<T>;
}

function ofType(type: string): (options?: FieldOptions) => Field<never, never> {
  return (options = {}) => ({ type, options });
}

function ofEnum(values: readonly string[], options: FieldOptions = {}): Field<never, never> {
  return { type: "enum", values, options };
}

function ofConverter(converter: string | Converter | StandardSchema, options: FieldOptions = {}): Field<never, never> {
  if (typeof converter === "string") return { type: converter, options };
  if (isStandardSchema(converter)) return ofConverter(converterOf(converter), options);
  // A converter that failed to import is reported by `prepareForm`, which knows the field's name and place.
  return { type: converter?.name, converter, options };
}

/** Where it may be left blank or not be asked, even a required member may be null. */
function object<F extends Fields>(
  fields: F,
  options: AnyOptions & ({ readonly required: false } | { readonly when: string }),
): Field<DraftOf<F>, DraftOf<F>>;
function object<F extends Fields>(fields: F, options?: AnyOptions): Field<FormOf<F>, DraftOf<F>> & Holding<"object", F>;
function object(fields: Fields, options: AnyOptions = {}): Field {
  return { type: "object", fields, options };
}

function list<F extends Field>(
  item: F,
  options: ManyOptions<readonly Partial<Item<F>>[]> & Some<"split" | "editable" | "hints" | "exclusive"> = {},
): Field<Item<F>[], DraftItem<F>[]> & Holding<"list", F> {
  return { type: "list", item, options };
}

function map<F extends Field>(
  item: F,
  options: ManyOptions<Readonly<Record<string, Partial<Item<F>>>>> = {},
): Field<Record<string, Item<F>>, Record<string, DraftItem<F>>> & Holding<"map", F> {
  return { type: "map", item, options };
}

/**
 * Declares the fields of an action or a wizard step. `field.date()` is only `field.of("date")` with its TypeScript
 * types: what a date is, extensions/field-types says.
 */
export const field = Object.freeze({
  string: ofType("string") as Declare<string, ValueOptions<string>>,
  /** Text of several lines. */
  text: ofType("text") as Declare<string, ValueOptions<string>>,
  /** Never trimmed unless `trim` says so, and never written back to a page. */
  password: ofType("password") as Declare<string, ValueOptions<string>>,
  boolean: ofType("boolean") as DeclareBoolean,
  byte: ofType("byte") as Declare<number, RangeOptions<number>>,
  short: ofType("short") as Declare<number, RangeOptions<number>>,
  integer: ofType("integer") as Declare<number, RangeOptions<number>>,
  long: ofType("long") as Declare<bigint, RangeOptions<bigint | number>>,
  bigInteger: ofType("bigInteger") as Declare<bigint, RangeOptions<bigint | number>>,
  number: ofType("number") as Declare<number, RangeOptions<number>>,
  /** A numeral that keeps every digit and its scale, such as `"0.10"`. */
  decimal: ofType("decimal") as Declare<string, RangeOptions<`${number}` | number>>,
  /** A fraction: 15% is 0.15. */
  percentage: ofType("percentage") as Declare<number, RangeOptions<number>>,
  character: ofType("character") as Declare<string, ValueOptions<string>>,
  /** A calendar day, such as `"2026-03-01"`. */
  date: ofType("date") as Declare<string, RangeOptions<string>>,
  datetime: ofType("datetime") as Declare<Date, RangeOptions<Date | string>>,
  email: ofType("email") as Declare<string, ValueOptions<string>>,
  creditCard: ofType("creditCard") as Declare<string, ValueOptions<string>>,
  /** In E.164, such as `"+441632960123"`. */
  phone: ofType("phone") as Declare<string, ValueOptions<string> & Some<"country">>,
  /** An http or https address. */
  url: ofType("url") as Declare<string, ValueOptions<string>>,
  /** A numeral with its currency's decimal places, such as `"12.50"`. */
  money: ofType("money") as Declare<string, RangeOptions<`${number}` | number> & Some<"currency">>,
  /** A time of day, such as `"14:30"`. */
  time: ofType("time") as Declare<string, RangeOptions<string>>,
  /** A month of a year, such as `"2026-03"`. */
  month: ofType("month") as Declare<string, RangeOptions<string>>,
  /** A two-letter code, such as `"GB"`. */
  country: ofType("country") as Declare<string, ValueOptions<string> & Some<"hints">>,
  postcode: ofType("postcode") as Declare<string, ValueOptions<string> & Some<"country">>,
  address: ofType("address") as Declare<Address, AddressOptions>,
  enum: ofEnum as DeclareEnum,
  /** One upload. Several are `field.list(field.file())`. */
  file: ofType("file") as DeclareFile,
  object,
  list,
  map,
  /** A value of any field type or converter, given by itself or by its name, or of a Standard Schema. */
  of: ofConverter as DeclareOwn,
});
