import type { Config } from "../../support/config.js";
import type { Errors } from "../../forms/errors.js";
import type { Values } from "../../forms/form.js";
import type { Log } from "../../support/log.js";
import type { Awaitable } from "../../support/awaitable.js";
import type { Message } from "../../support/message.js";
import type { ServiceMap } from "../../support/services.js";
import type { FormatOptions, LinkOptions } from "../../views/page.js";
import type { CookieOptions, Reply } from "../transport.js";

export const STAGES = [
  "requestInit",
  "actionResolution",
  "handlerResolution",
  "binding",
  "customValidation",
  "eventHandling",
  "resolutionExecution",
  "requestComplete",
] as const;

export type Stage = (typeof STAGES)[number];

/** What to answer. `execute` writes to `context.response`, or returns another resolution to be executed instead. */
export interface Resolution {
  execute(context: Context): Awaitable<Resolution | void>;
}

export function isResolution(value: unknown): value is Resolution {
  return typeof (value as Resolution | null | undefined)?.execute === "function";
}

/** A resolution ends the request; nothing lets it go on. */
export type Outcome = Awaitable<Resolution | void>;

export interface ActionRequest {
  /** Also in the log, and in the response's `x-request-id` header. */
  readonly id: string;
  readonly method: string;
  /** Decoded, and below the base path. */
  readonly path: string;
  /** The path and query as they were sent, below the base path. */
  readonly url: string;
  /** The path that the application is mounted under: "" or like "/apply". */
  readonly base: string;
  readonly origin: string;
  readonly address: string;
  /** How the body was sent. */
  readonly bodyKind: "none" | "form" | "json" | "other";
  /** The client takes JSON and not HTML. */
  readonly wantsJson: boolean;
  /** The first text of this name in the path, else the body, else the query. */
  param(name: string): string | undefined;
  params(name: string): string[];
  /** The names of all the parameters in the path, the body and the query. For a JSON body, its top-level keys. */
  paramNames(): string[];
  header(name: string): string | undefined;
  cookie(name: string): string | undefined;
  /** False when the request has a session cookie but not the token that the form tag wrote for it. */
  hasFormToken(): boolean;
}

export interface ActionResponse {
  status: number;
  header(name: string, value: string): void;
  cookie(name: string, value: string, options?: CookieOptions): void;
  /** For a resolution of one's own. */
  send(type: string, body: Reply["body"]): void;
}

export interface Session {
  /** The user that `renew` was last called with. */
  readonly user: string | null;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- the caller knows what it stored
  get<T = any>(key: string): T | undefined;
  /** A value that is changed in place is stored only when it is set again. */
  set(key: string, value: unknown): void;
  delete(key: string): void;
  /** Call at login: the session gets a new id, and the old one ends. It keeps its values unless the user changes. */
  renew(user?: string | number): void;
  /** Call at logout: the values are erased, and no copy of the cookie works again. */
  end(): void;
  /** Ends every session of `user`, except this one. */
  endOthers(user: string | number): Promise<void>;
}

export interface Messages {
  /** Shown on the next page, after a redirect too. A string is shown as it is. */
  add(message: Message | string): void;
}

export type Meta = Readonly<Record<string, unknown>>;

/** `false` forbids storing. A number is the seconds for which the browser may reuse the answer. */
export type Caching = false | number | { readonly maxAge: number; readonly public?: boolean };

/** What `action` returns. `redirect`, `forward` and `url` take it as a target. */
export class Action {
  // Keeps other objects from passing as an action.
  declare private readonly brand: never;
}

export interface EventInfo {
  readonly name: string;
  readonly methods: readonly string[];
  readonly cache: Caching | undefined;
}

export interface ActionInfo {
  /** Its file's path in the actions folder, without the ending, unless it declares a name. */
  readonly name: string;
  /** Its URL pattern. */
  readonly url: string;
  readonly meta: Meta;
  readonly cache: Caching | undefined;
  readonly events: ReadonlyMap<string, EventInfo>;
  /** The JSON Schema of a JSON body for this event. */
  jsonSchema(event?: string): Record<string, unknown>;
}

/** An application declares here, through `declare module "awning"`, what its `contextFactory` adds. */
export interface ContextExtras {}

/** What handlers, `load`, `model`, checks, hooks and interceptors get. */
export interface Context<Form = Values> extends ContextExtras {
  readonly form: Form;
  readonly errors: Errors;
  readonly messages: Messages;
  readonly request: ActionRequest;
  readonly response: ActionResponse;
  readonly session: Session;
  readonly locale: string;
  /** Null until it is chosen, and for a GET that only shows the view. */
  readonly event: string | null;
  readonly services: ServiceMap;
  readonly config: Config;
  readonly log: Log;
  readonly action: ActionInfo;
  /** The action's `meta`, under that of the event which the request asks for, even before that is chosen. */
  readonly meta: Meta;
  readonly stage: Stage;
  readonly t: (key: string, ...params: unknown[]) => string;
  readonly format: (value: unknown, options?: FormatOptions) => string;
  /** A link, with the base path. */
  readonly url: (target: Action | string, options?: LinkOptions) => string;
  /**
   * The path to `redirect` to once something else, such as a login, is done. For a posted form, it shows that form
   * again, filled in.
   */
  readonly returnPath: () => Promise<string>;
}
