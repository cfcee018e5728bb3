import type { Awaitable } from "../../support/awaitable.js";
import type {
  ActionInfo,
  ActionRequest,
  ActionResponse,
  Context,
  Outcome,
  Resolution,
  Session,
  Stage,
} from "./context.js";
import type { ServiceMap } from "../../support/services.js";

export interface Interceptor {
  readonly name: string;
  readonly stages: readonly Stage[];
  /** A lower order runs further out. The default is 0. */
  readonly order?: number;
  /** Asked at start-up for each action. After a no, it is asked again with the `meta` of each event that has its own. */
  appliesTo?(action: ActionInfo): boolean;
  /** Must call `proceed` or return a resolution. */
  intercept(context: Context, proceed: () => Promise<Resolution | undefined>): Outcome;
}

export interface LocalePicker {
  readonly name: string;
  /** A lower order is asked first. The default is 0, and the built-ins start at 100. */
  readonly order?: number;
  /** Undefined, or a locale that is not configured, asks the next picker. */
  pick(context: {
    readonly request: ActionRequest;
    readonly response: ActionResponse;
    readonly session: Session;
    readonly services: ServiceMap;
    readonly locales: readonly string[];
  }): Awaitable<string | null | undefined>;
}

export interface ExceptionHandler<E = unknown> {
  /** The name of the class, unless given. */
  readonly name?: string;
  readonly handles: abstract new (...args: never[]) => E;
  /** Returning nothing leaves the exception to the default page. */
  handle(error: E, context: Context): Outcome;
}

/** Adds properties to every context. Getters stay lazy. */
export interface ContextFactory {
  readonly name: string;
  create(context: Context): Awaitable<object>;
}
