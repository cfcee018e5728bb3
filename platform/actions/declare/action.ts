import type { DraftOf, Fields, FormOf } from "../../forms/field.js";
import type { MaybePromise } from "../../support/maybe-promise.js";
import type { Context, Meta, Outcome, Resolution, Stage } from "./context.js";

type OneOrMany<T> = T | readonly T[];
type Starting<T> = T extends readonly (infer Item)[]
  ? readonly Starting<Item>[]
  : T extends Date
    ? T
    : T extends object
      ? { readonly [K in keyof T]?: Starting<T[K]> }
      : T;

export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";

/** `false` forbids storing. A number is the seconds for which the browser may reuse the answer. */
export type Caching = false | number | { readonly maxAge: number; readonly public?: boolean };

export type Handler<Form> = (context: Context<Form>) => MaybePromise<Resolution>;
type CheckFunction<Form> = (context: Context<Form>) => unknown;

interface CheckOptions {
  /** A lower order runs first. The default is 0. */
  readonly order?: number;
  /** Events, or `!event` exclusions. */
  readonly on?: OneOrMany<string>;
}

/** A check runs only while there are no errors, unless it says `always`. */
export type Check<F extends Fields> =
  | (CheckFunction<FormOf<F>> & { readonly always?: never })
  | (CheckOptions & { readonly always?: false; readonly run: CheckFunction<FormOf<F>> })
  | (CheckOptions & { readonly always: true; readonly run: CheckFunction<DraftOf<F>> });

type HookFunction<F extends Fields> = (context: Context<DraftOf<F>>) => Outcome;

/** A plain function hooks `eventHandling`. */
export type Hook<F extends Fields> =
  | HookFunction<F>
  | { readonly stages?: OneOrMany<Stage>; readonly on?: OneOrMany<string>; readonly run: HookFunction<F> }
  | ({ readonly run?: never } & { readonly [S in Stage]?: HookFunction<F> });

interface EventOptions {
  /** Lets a link reach the event. */
  readonly get?: boolean;
  /** The event answers only these methods, and answers them when the request names no event. */
  readonly method?: OneOrMany<Method>;
  /** The same form, posted again with the same answers, gets the first redirect and is not handled twice. */
  readonly once?: boolean;
  /** False leaves the handler outside any transaction, for one that waits on another system. */
  readonly transaction?: boolean;
  readonly cache?: Caching;
  readonly meta?: Meta;
}

interface Validated<F extends Fields> {
  readonly validate?: true;
  readonly bind?: true;
  readonly check?: OneOrMany<Check<F>>;
  readonly handle: Handler<FormOf<F>>;
}

type Unvalidated<F extends Fields> = { readonly handle: Handler<DraftOf<F>> } & (
  { readonly validate: false; readonly bind?: boolean } | { readonly bind: false; readonly validate?: false }
);

// A function names the options that it lacks, or the compiler could not choose `form`'s type by them.
export type EventDefinition<F extends Fields> =
  | (Handler<FormOf<F>> & { readonly validate?: never; readonly bind?: CallableFunction["bind"] })
  | (EventOptions & (Validated<F> | Unvalidated<F>));

export interface ActionDefinition<F extends Fields = Fields, E extends string = string> {
  readonly name?: string;
  readonly url?: string;
  /** Shown by a GET that names no event. */
  readonly view?: string;
  readonly fields?: F;
  readonly events?: Readonly<Record<E, EventDefinition<NoInfer<F>>>>;
  readonly defaultEvent?: NoInfer<E>;
  /** Gives the form its starting values. Its own `form` holds the request's values, not yet validated. */
  readonly load?: (
    context: Context<DraftOf<NoInfer<F>>>,
  ) => MaybePromise<Starting<DraftOf<NoInfer<F>>> | Resolution | null | undefined>;
  /** Loads what the view needs. */
  readonly model?: (context: Context<DraftOf<NoInfer<F>>>) => MaybePromise<object | undefined>;
  /** Checks for several events. */
  readonly check?: OneOrMany<Check<NoInfer<F>>>;
  readonly before?: OneOrMany<Hook<NoInfer<F>>>;
  readonly after?: OneOrMany<Hook<NoInfer<F>>>;
  /** Replaces the return to the source page. If it returns nothing and clears the errors, the handler runs. */
  readonly onErrors?: HookFunction<NoInfer<F>>;
  /** `session` starts each request's form from the last valid one. */
  readonly scope?: "request" | "session";
  readonly cache?: Caching;
  readonly meta?: Meta;
}

/** What `action` returns. `redirect`, `forward` and `url` take it as a target. */
export class Action {
  /** @internal */
  readonly definition: ActionDefinition;
  // Keeps other objects from passing as an action once the member above is stripped from the types.
  declare private readonly brand: never;

  /** @internal */
  constructor(definition: ActionDefinition) {
    this.definition = definition;
  }
}

export function action<F extends Fields = Record<never, never>, E extends string = never>(
  definition: ActionDefinition<F, E>,
): Action {
  return new Action(definition as unknown as ActionDefinition);
}
