import type { ErrorsOfFields, FormIn } from "../../forms/event-types.js";
import type { DraftOf, Fields, FormOf } from "../../forms/field.js";
import type { PreparedForm } from "../../forms/form.js";
import type { Option } from "../../forms/offered-choices.js";
import type { StandardSchema } from "../../forms/standard-schema.js";
import type { Awaitable } from "../../support/awaitable.js";
import { Action, type Caching, type Context, type Meta, type Outcome, type Resolution, type Stage } from "./context.js";

type OneOrMany<T> = T | readonly T[];
type Starting<T> = T extends readonly (infer Item)[]
  ? readonly Starting<Item>[]
  : T extends Date
    ? T
    : T extends object
      ? { readonly [K in keyof T]?: Starting<T[K]> }
      : T;

export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";

/** A context whose `errors.add` knows the names of the fields. */
interface FieldsContext<F extends Fields, Form> extends Omit<Context<Form>, "errors"> {
  readonly errors: ErrorsOfFields<F>;
}

type EventHandler<F extends Fields, Form> = (context: FieldsContext<F, Form>) => Awaitable<Resolution>;
type ActionCheck<F extends Fields, Form> = (context: FieldsContext<F, Form>) => unknown;

interface CheckOptions {
  /** A lower order runs first. The default is 0. */
  readonly order?: number;
  /** Events, or `!event` exclusions. */
  readonly on?: OneOrMany<string>;
}

/** A check runs only while there are no errors, unless it says `always`. */
export type Check<F extends Fields, Form = FormOf<F>> =
  | (ActionCheck<F, Form> & { readonly always?: never })
  | (StandardSchema & { readonly always?: never })
  | (CheckOptions & { readonly always?: false; readonly run: ActionCheck<F, Form> | StandardSchema })
  | (CheckOptions & { readonly always: true; readonly run: ActionCheck<F, DraftOf<F>> | StandardSchema });

type HookFunction<F extends Fields> = (context: FieldsContext<F, DraftOf<F>>) => Outcome;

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

interface Validated<F extends Fields, Form> {
  readonly validate?: true;
  readonly bind?: true;
  readonly check?: OneOrMany<Check<F, Form>>;
  readonly handle: EventHandler<F, Form>;
}

type Unvalidated<F extends Fields> = { readonly handle: EventHandler<F, DraftOf<F>> } & (
  { readonly validate: false; readonly bind?: boolean } | { readonly bind: false; readonly validate?: false }
);

// A function names the options that it lacks, or the compiler could not choose `form`'s type by them.
export type EventDefinition<F extends Fields, Event extends string = string> =
  | (EventHandler<F, FormIn<F, Event>> & { readonly validate?: never; readonly bind?: CallableFunction["bind"] })
  | (EventOptions & (Validated<F, FormIn<F, Event>> | Unvalidated<F>));

export interface ActionDefinition<F extends Fields = Fields, E extends string = string> {
  readonly name?: string;
  readonly url?: string;
  /** Shown by a GET that names no event. */
  readonly view?: string;
  readonly fields?: F;
  readonly events?: { readonly [Event in E]: EventDefinition<NoInfer<F>, NoInfer<Event>> };
  readonly defaultEvent?: NoInfer<E>;
  /** Gives the form its starting values. Its own `form` holds the request's values, not yet validated. */
  readonly load?: (
    context: Context<DraftOf<NoInfer<F>>>,
  ) => Awaitable<Starting<DraftOf<NoInfer<F>>> | Resolution | null | undefined>;
  /** Loads what the view needs. */
  readonly model?: (context: Context<DraftOf<NoInfer<F>>>) => Awaitable<object | undefined>;
  /** By a view's name: loads what that view alone needs, whenever this action shows it, after a failed post too. */
  readonly views?: Readonly<Record<string, (context: Context<DraftOf<NoInfer<F>>>) => Awaitable<object | undefined>>>;
  /** By a field's name: its choices. An answer that is not among them is refused. */
  readonly options?: Readonly<Record<string, (context: Context<DraftOf<NoInfer<F>>>) => Awaitable<readonly Option[]>>>;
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

/** A form whose fields and page depend on the request, as a wizard's do on the step. */
export interface DynamicForm {
  readonly locale: string | undefined;
  formOf(context: Context): PreparedForm | undefined;
  /** Takes the place of the return to the source page. */
  renderPost(context: Context): Outcome;
  /** Runs at requestComplete, after the commit or the rollback. */
  onComplete(context: Context): Awaitable<void>;
}

export class DeclaredAction extends Action {
  constructor(
    readonly definition: ActionDefinition,
    readonly dynamicForm?: DynamicForm,
  ) {
    super();
  }
}

export function action<F extends Fields = Record<never, never>, E extends string = never>(
  definition: ActionDefinition<F, E>,
): Action {
  return new DeclaredAction(definition as unknown as ActionDefinition);
}
