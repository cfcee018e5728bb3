import type { Address } from "../../forms/declare.js";
import type { Field, FieldOptions } from "../../forms/field.js";
import type { UploadedFile } from "../../forms/input.js";

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a step that is shared cannot know the wizards that use it
export type AnyAnswers = Record<string, any>;

/** What a field of a step may say beside its declaration. */
export interface Asking {
  readonly when?: string | ((answers: AnyAnswers) => unknown);
  /** The kind of input, as the `field` tag takes it. */
  readonly as?: string;
  /** A Liquid expression over the answers before it, which gives its answer. */
  readonly compute?: string;
}

/** A field as YAML writes it. */
export interface WrittenField extends Omit<FieldOptions, "when"> {
  readonly type: string;
  readonly values?: readonly string[];
  readonly item?: WrittenField | Field;
  readonly fields?: Readonly<Record<string, (WrittenField & Pick<FieldOptions, "when">) | Field>>;
}

/** Guidance between fields. */
export interface WrittenContent {
  readonly type: "content";
  /** Markdown. */
  readonly content: string;
  readonly label?: string;
}

export type StepFields = Readonly<Record<string, (Field | WrittenField | WrittenContent) & Asking>>;

type ValueTypes = Record<
  "string" | "text" | "password" | "character" | "decimal" | "date" | "email" | "creditCard",
  string
> &
  Record<"phone" | "url" | "money" | "time" | "month" | "country" | "postcode", string> &
  Record<"byte" | "short" | "integer" | "number" | "percentage", number> &
  Record<"long" | "bigInteger", bigint> & { datetime: Date; file: UploadedFile; address: Address };

type WrittenValue<F> = F extends { values: readonly (infer Value)[] }
  ? Value
  : F extends { type: keyof ValueTypes }
    ? ValueTypes[F["type"]]
    : unknown;

type ValueOf<F> = F extends { options: unknown; types?: { valid: infer Valid } }
  ? Valid
  : F extends { type: "boolean" }
    ? boolean
    : F extends { type: "object"; fields: infer Members }
      ? F extends { required: false }
        ? { [K in keyof ValuesOf<Members>]: ValuesOf<Members>[K] | null }
        : ValuesOf<Members>
      : F extends { type: "list" | "map"; item: infer Item }
        ? F["type"] extends "list"
          ? NonNullable<ValueOf<Item>>[]
          : Record<string, NonNullable<ValueOf<Item>>>
        : WrittenValue<F> | (F extends { required: true } | { default: unknown } ? never : null);

type Guidance<F> = { [K in keyof F]: F[K] extends WrittenContent ? K : never }[keyof F];
type Conditional<F> = Exclude<{ [K in keyof F]: "when" extends keyof F[K] ? K : never }[keyof F], Guidance<F>>;

/** The answers to one step's fields. A field with a `when` may not have been asked. */
export type ValuesOf<F> = { -readonly [K in Exclude<keyof F, Conditional<F> | Guidance<F>>]: ValueOf<F[K]> } & {
  -readonly [K in Conditional<F>]?: ValueOf<F[K]>;
};

type Member<T, Key> = Key extends keyof T ? T[Key] : unknown;
type Flat<T> = { [K in keyof T]: T[K] };

/** What one step adds to the answers. `Keys` are the keys that it has. */
type PartOf<Name extends PropertyKey, Keys, F, Under, Loop> = "steps" extends Keys
  ? Record<Name, ItemOf<Loop>[]>
  : "repeat" extends Keys
    ? Record<Name, ValuesOf<F>[]>
    : "under" extends Keys
      ? Record<Under & string, ValuesOf<F>>
      : ValuesOf<F>;
type Possible<Part, Keys> = "when" extends Keys ? Partial<Part> : Part;

/** Joins the parts, each of which is given as the parameter of a function. */
type Joined<Takers> = Takers[keyof Takers] extends (part: infer All) => void ? Flat<All> : never;

/** The answers of one item of a loop with these steps. */
type ItemOf<L> = unknown extends L
  ? AnyAnswers
  : Joined<{
      [Name in keyof L]: (
        part: Possible<
          PartOf<Name, keyof L[Name], Member<L[Name], "fields">, Member<L[Name], "under">, Member<L[Name], "steps">>,
          keyof L[Name]
        >,
      ) => void;
    }>;

/** What a step's own functions get as `form`. A loop's is its list. */
export type FormOfStep<Steps, Shapes, Loops, Name extends keyof Steps> = "steps" extends keyof Member<Shapes, Name>
  ? Record<Name, ItemOf<Member<Loops, Name>>[]>
  : ValuesOf<Steps[Name]>;

/** All the answers of a wizard. By step, the parameters hold its fields, its keys, its `under` and its loop's steps. */
export type AnswersOf<Steps, Shapes, Unders, Loops> = Joined<{
  [Name in keyof Steps]: (
    part: Possible<
      PartOf<Name, keyof Member<Shapes, Name>, Steps[Name], Member<Unders, Name>, Member<Loops, Name>>,
      keyof Member<Shapes, Name>
    >,
  ) => void;
}>;
