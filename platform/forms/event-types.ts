// What the compiler can tell about a form beyond its fields' own types.
import type { Errors } from "./errors.js";
import type { Message } from "../support/message.js";
import type { DraftOf, Field, Fields, FormOf } from "./field.js";

/** Never set: these carry what a field's type in one event depends on. */
export interface RequiredOn<On> {
  readonly inEvents?: { readonly on: On };
}
export interface Holding<Kind, Inner> {
  readonly inEvents?: { readonly kind: Kind; readonly inner: Inner };
}

type Valid<F extends Field> = NonNullable<F["types"]>["valid"];
type About<F> = "inEvents" extends keyof F ? NonNullable<F["inEvents" & keyof F]> : unknown;

type Covers<On, Event extends string> = string extends On | Event
  ? false
  : [On] extends [`!${string}`]
    ? `!${Event}` extends On
      ? false
      : true
    : Event extends On
      ? true
      : false;

type HasOn<F> =
  About<F> extends { on: unknown }
    ? true
    : About<F> extends { kind: infer Kind; inner: infer Inner }
      ? Kind extends "object"
        ? { [K in keyof Inner]: HasOn<Inner[K]> }[keyof Inner]
        : HasOn<Inner>
      : never;

type ValueIn<F extends Field, Event extends string> =
  About<F> extends { on: infer On }
    ? Covers<On, Event> extends true
      ? NonNullable<Valid<F>>
      : Valid<F>
    : About<F> extends { kind: "object"; inner: infer Members extends Fields }
      ? { -readonly [K in keyof Members]: ValueIn<Members[K], Event> }
      : About<F> extends { kind: infer Kind; inner: infer Item extends Field }
        ? Kind extends "list"
          ? NonNullable<ValueIn<Item, Event>>[]
          : Record<string, NonNullable<ValueIn<Item, Event>>>
        : Valid<F>;

type Narrowed<F extends Fields, Event extends string> = [HasOn<Holding<"object", F>>] extends [never]
  ? unknown
  : { -readonly [K in keyof F as true extends HasOn<F[K]> ? K : never]: ValueIn<F[K], Event> };

/** The form in one event, where a field that is required `on` that event is not null. */
export type FormIn<F extends Fields, Event extends string> = Narrowed<F, Event> & FormOf<F>;

/** Whether one slip of the hand, a letter added, dropped, changed or swapped with the next, makes `A` of `B`. */
type IsNear<A, B> = A extends B
  ? true
  : [A, B] extends [`${infer A1}${infer ARest}`, `${infer B1}${infer BRest}`]
    ? A1 extends B1
      ? IsNear<ARest, BRest>
      : ARest extends B | BRest
        ? true
        : A extends BRest
          ? true
          : [ARest, BRest] extends [`${B1}${infer AEnd}`, `${A1}${infer BEnd}`]
            ? AEnd extends BEnd
              ? true
              : false
            : false
    : `${A & string}${B & string}` extends `${string}${infer More}`
      ? More extends ""
        ? true
        : false
      : false;

/** The key that `Name` misspells. A plural, such as `dates` beside `date`, is taken for a name of its own. */
type Meant<Name extends string, Key> = Key extends string
  ? Name extends `${Key}s`
    ? never
    : IsNear<Lowercase<Name>, Lowercase<Key>> extends true
      ? Key
      : never
  : never;

type MeantIn<Name extends string, Value> = Name extends `[${string}]${infer Rest}`
  ? MeantIn<Rest, NonNullable<Value extends readonly (infer Item)[] ? Item : Value[keyof Value]>>
  : Name extends `.${infer Rest}`
    ? MeantIn<Rest, Value>
    : Name extends `${infer Head}.${infer Rest}`
      ? Head extends `${infer Key}[${infer Index}`
        ? MeantAt<Key, `[${Index}.${Rest}`, Value>
        : MeantAt<Head, Rest, Value>
      : Name extends `${infer Key}[${infer Index}`
        ? MeantAt<Key, `[${Index}`, Value>
        : MeantAt<Name, "", Value>;

type MeantAt<Key extends string, Rest extends string, Value> = Key extends ""
  ? never
  : Record<never, never> extends Record<Key, unknown>
    ? never
    : Key extends keyof Value
      ? MeantIn<Rest, NonNullable<Value[Key]>>
      : Value extends object
        ? Meant<Key, keyof Value>
        : never;

/** A check may file an error under a name of its own, so only a name that is close to a field's is refused. */
type Spelt<Name extends string, Form> = [MeantIn<Name, Form>] extends [never]
  ? Name
  : `Did you mean "${MeantIn<Name, Form>}"?`;

interface SpeltErrors<Form> extends Errors {
  add<Name extends string>(
    field: Name extends Spelt<Name, Form> ? Name : Spelt<Name, Form>,
    message: Message | string,
    value?: string,
  ): void;
}

/** The errors of a form with these values. Where its names are not known, any name will do. */
export type ErrorsOf<Form> = Form extends unknown ? (string extends keyof Form ? Errors : SpeltErrors<Form>) : never;

/** The same, from the declarations. Code that is generic in them can then still add any name. */
export type ErrorsOfFields<F extends Fields> = F extends unknown ? ErrorsOf<DraftOf<F>> : never;
