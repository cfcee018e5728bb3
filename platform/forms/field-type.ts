import type { Awaitable } from "../support/awaitable.js";
import type { JsonSchema } from "../support/shape.js";
import type { ConversionFailure, ConvertContext, Converter, FormatContext, Formatter } from "./converter.js";
import type { UploadedFile } from "./input.js";

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the type's own schemas have checked them
export type TypeOptions = Readonly<Record<string, any>>;

/** One field of a type, as it was declared. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- naming a type's T here would stop it being inferred
export interface FieldRules<T = any> {
  /** As they were written. The `values` of a choice are among them. */
  readonly options: TypeOptions;
  /** As the form holds them. */
  readonly min: T | undefined;
  readonly max: T | undefined;
}

export type FieldConvertContext = Omit<ConvertContext, "options"> & FieldRules;

export interface FieldFormatContext extends FormatContext {
  readonly options: TypeOptions;
}

export interface ReviewContext extends FieldFormatContext {
  /** The value as `format` writes it in a style or pattern. */
  format(pattern?: string): string;
}

export interface FieldChoice {
  /** The text that the input sends. */
  readonly value: string;
  /** A bundle key, or the text itself. */
  readonly label?: string | undefined;
  /** For a label that no bundle holds, such as a country's name. Such choices are offered in alphabetical order. */
  labelIn?(locale: string): string;
}

export type InputAttributes = Readonly<Record<string, unknown>>;

/** One box of an answer that has several. */
export interface FieldPart<P extends string = string> {
  readonly name: P;
  /** A bundle key, or the text itself. */
  readonly label?: string;
  /** It may not be empty once another part is filled. False marks it as optional. */
  readonly required?: boolean | undefined;
  readonly widget?: string;
  readonly attributes?: InputAttributes;
  readonly choices?: readonly FieldChoice[];
}

/** The same for every field of the type, or worked out for each at start-up. */
export type PerField<V> = V | ((field: FieldRules) => V);

/** A value, null for no answer, or one or more failures. */
export type Converted<T> = Awaitable<T | null | ConversionFailure | readonly ConversionFailure[]>;

/** `what` follows the words `The field "name"`. For a misspelt word, the fix is the nearest of those `known`. */
export type RefuseOption = (
  option: string,
  what: string,
  fix?: string | { word: string; known: readonly string[] },
) => never;

interface CommonType<T> {
  readonly name: string;
  /** A JSON Schema for each option of its own. */
  readonly options?: Readonly<Record<string, JsonSchema>>;
  /** Finds the mistakes in a declaration that its schemas cannot. */
  check?(options: TypeOptions, refuse: RefuseOption): void;
  /**
   * Reads a declaration's `default`, `min` or `max`, and gives undefined for one that is not `expected`. For a limit
   * that moves, such as today's date, it gives a function.
   */
  readonly literal?: {
    readonly expected: string;
    read(
      written: unknown,
      options: TypeOptions,
      option: "default" | "min" | "max",
    ): T | ((context: { timeZone: string }) => T) | undefined;
  };

  /** For the input, the review and mail. */
  format?(value: T, context: FieldFormatContext): string;
  /** For the review, where that differs from the input. */
  review?(value: T, context: ReviewContext): string;
  /** A `min` or `max` as the parameter of its error. The default is the text that `format` writes. */
  quote?(limit: T, context: FieldFormatContext): unknown;

  /** Orders two values for `min` and `max`. The default is `<`, and false means that the type has no order. */
  readonly compare?: false | ((left: T, right: T) => number);
  /** The value as a Liquid condition sees it. */
  comparable?(value: T): unknown;

  readonly widget?: PerField<string>;
  readonly attributes?: PerField<InputAttributes>;
  readonly choices?: PerField<readonly FieldChoice[]>;

  /** What a JSON body may send. ajv refuses anything else. */
  readonly schema?: PerField<JsonSchema>;
  /** A narrower schema for OpenAPI, which also says what `convert`, `min` and `max` refuse. */
  publishedSchema?(field: FieldRules): JsonSchema;
  /** The key of the error for a JSON value that `schema` refuses. */
  readonly schemaError?: string;

  /** Taken exactly as typed, never written back to a page, and left out of submissions. */
  readonly secret?: boolean;
  /** The value is true or false, and a box that was shown and not ticked gives false. */
  readonly checkbox?: boolean;
  /**
   * Whether people write it by their locale, and so could misread a machine's notation. A function says so for one
   * text in that notation. Leave it out if in doubt.
   */
  readonly localised?: boolean | ((exactText: string) => boolean);
  /**
   * A converter or formatter of this name replaces only `convert` or `format`. Otherwise such a converter is a simple
   * type of its own, and nothing of this one applies.
   */
  readonly overridable?: boolean;
}

interface Boxes<T, P extends string> {
  /** The inputs are named `field.part`. */
  readonly parts: PerField<readonly (P | FieldPart<P>)[]>;
  /** The text of each box. */
  split(value: T, context: FieldFormatContext): Readonly<Partial<Record<NoInfer<P>, string>>>;
  /** The order of the boxes in a locale. */
  arrange?(locale: string, options: TypeOptions): readonly NoInfer<P>[];
}

/** An answer in one box. `convert` never gets empty text. */
export interface TextType<T> extends CommonType<T> {
  readonly parts?: undefined;
  readonly upload?: undefined;
  convert(text: string, context: FieldConvertContext): Converted<T>;
}

/** An answer in several boxes. `convert` gets the text of each, and at least one is not empty. */
export interface PartsType<T, P extends string> extends CommonType<T>, Boxes<T, P> {
  readonly join?: undefined;
  readonly upload?: undefined;
  convert(texts: Readonly<Record<P, string>>, context: FieldConvertContext): Converted<T>;
}

/** An answer that a page may ask for in one box or in several. */
export interface JoinedType<T, P extends string> extends CommonType<T>, Boxes<T, P> {
  readonly upload?: undefined;
  /** Makes one text of the boxes, in a machine's notation, for `convert`. */
  join(texts: Readonly<Record<P, string>>, context: FieldConvertContext): Converted<string>;
  convert(text: string, context: FieldConvertContext): Converted<T>;
}

/** An answer that is a file. `convert` gives the file back, or refuses it. */
export interface UploadType extends CommonType<UploadedFile> {
  readonly parts?: undefined;
  readonly upload: true;
  convert(file: UploadedFile, context: FieldConvertContext): Converted<UploadedFile>;
}

/** All that a type of field is. Objects, lists and maps are not types: they are structure, and the platform's own. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a type both takes and gives its values
export type FieldType<T = any, P extends string = string> =
  TextType<T> | PartsType<T, P> | JoinedType<T, P> | UploadType;

/** The signature of `fieldType`. `Mark` is what makes a definition an extension. */
export interface DefineFieldType<Mark> {
  <T>(definition: TextType<T>): TextType<T> & Mark;
  <T, const P extends string = string>(definition: PartsType<T, P>): PartsType<T, P> & Mark;
  <T, const P extends string = string>(definition: JoinedType<T, P>): JoinedType<T, P> & Mark;
  (definition: UploadType): UploadType & Mark;
}

export function perField<V>(given: PerField<V> | undefined, rules: FieldRules): V | undefined {
  return typeof given === "function" ? (given as (field: FieldRules) => V)(rules) : given;
}

/** The rules without the limits that move, which nothing that is worked out once may rely on. */
export function fixedRules({ options, min, max }: FieldRules): FieldRules {
  return {
    options,
    min: typeof min === "function" ? undefined : min,
    max: typeof max === "function" ? undefined : max,
  };
}

export function isLess({ compare }: FieldType, left: unknown, right: unknown): boolean {
  return compare ? compare(left as never, right as never) < 0 : (left as number) < (right as number);
}

const FUNCTION = { is: "function" };
const FLAG = { type: "boolean" };
const NAME = { type: "string", minLength: 1 };
const orFunction = (schema: JsonSchema): JsonSchema => ({ anyOf: [schema, FUNCTION] });

/** The shape of a `fieldType`'s definition. */
export const FIELD_TYPE_SCHEMA: JsonSchema = {
  type: "object",
  required: ["name", "convert"],
  dependencies: { parts: ["split"], split: ["parts"], join: ["parts"], arrange: ["parts"] },
  additionalProperties: false,
  properties: {
    name: { ...NAME, not: { enum: ["object", "list", "map"] }, description: "a text other than object, list or map" },
    options: { type: "object", additionalProperties: { type: "object", description: "a JSON Schema" } },
    check: FUNCTION,
    literal: { type: "object", required: ["expected", "read"], properties: { expected: NAME, read: FUNCTION } },
    convert: FUNCTION,
    format: FUNCTION,
    review: FUNCTION,
    quote: FUNCTION,
    compare: orFunction({ const: false, description: "false" }),
    comparable: FUNCTION,
    widget: orFunction(NAME),
    attributes: orFunction({ type: "object" }),
    choices: orFunction({ type: "array" }),
    schema: orFunction({ type: "object", description: "a JSON Schema" }),
    publishedSchema: FUNCTION,
    schemaError: NAME,
    secret: FLAG,
    checkbox: FLAG,
    localised: orFunction(FLAG),
    overridable: FLAG,
    parts: orFunction({ type: "array", minItems: 1, description: "a list of names" }),
    split: FUNCTION,
    join: FUNCTION,
    arrange: FUNCTION,
    upload: { const: true, description: "true" },
  },
};

function quoteAsDeclared(limit: unknown): unknown {
  if (typeof limit === "bigint") return { format: "decimal", value: String(limit) };
  return limit instanceof Date ? { format: "datetime", value: limit } : limit;
}

interface Registered {
  readonly kind: string;
  readonly name: string;
  readonly extension: unknown;
}

/** The types that an application's fields may name. */
export class FieldTypes {
  readonly #extensions: readonly Registered[];

  /** Takes the extensions in force, of any kind, with the application's before the built-in ones. */
  constructor(extensions: readonly Registered[]) {
    this.#extensions = extensions.filter(({ kind }) => ["fieldType", "converter", "formatter"].includes(kind));
  }

  get names(): string[] {
    return this.#extensions.filter(({ kind }) => kind !== "formatter").map(({ name }) => name);
  }

  /** The type of this name. `own` is a converter or a type that the field brought itself. */
  find(name: string, own?: Converter): FieldType | undefined {
    if (own && Reflect.get(own, Symbol.for("awning.extension")) === "fieldType") return own as FieldType;
    const named = this.#extensions.filter((each) => each.name === name);
    const first = <T>(kind: string, among: readonly Registered[]): T | undefined =>
      among.find((each) => each.kind === kind)?.extension as T | undefined;
    const type = first<FieldType>("fieldType", named);
    const rivals = type
      ? named.slice(
          0,
          named.findIndex(({ extension }) => extension === type),
        )
      : named;
    // A converter reads text, so it cannot stand in for the reading of a file.
    const converter = type?.upload && type.overridable ? undefined : (own ?? first<Converter>("converter", rivals));
    const base = converter && !type?.overridable ? undefined : type;
    if (!base && !converter) return undefined;
    const formatter = first<Formatter>("formatter", base ? (base.overridable ? rivals : []) : named);
    return {
      // A simple type's limit is quoted as it was declared, since its formatter may not expect that.
      ...(base ?? { name, quote: quoteAsDeclared }),
      ...(converter && { convert: converter.convert.bind(converter) }),
      ...(formatter && { format: formatter.format.bind(formatter) }),
    } as FieldType;
  }
}
