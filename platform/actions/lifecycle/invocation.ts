import { Errors, type FormError } from "../../forms/errors.js";
import type { BindOptions, Bound, PreparedForm, Values } from "../../forms/form.js";
import type { OfferedChoices } from "../../forms/offered-choices.js";
import type { PressedRowButton } from "../../forms/row-buttons.js";
import type { Context, Outcome, Stage } from "../declare/context.js";
import type { PreparedAction, PreparedEvent } from "../declare/prepare.js";
import type { FormState } from "../rendering/form-state.js";
import { readSource, type Source } from "../rendering/source.js";
import type { Input } from "./input.js";
import type { RequestScope } from "./request-scope.js";

/**
 * One action's part in a request, as the platform sees it. A request has one for the action that its URL names, and one
 * more for each forward, `use-action` tag and source page of another action. Applications see its `context`.
 */
export class Invocation {
  readonly action: PreparedAction;
  readonly context: Context;
  /** The invocation of the action that the URL names. */
  readonly root: Invocation;
  /** How many invocations led to this one. */
  readonly depth: number;
  readonly errors = new Errors();
  stage: Stage = "requestInit";
  /** Undefined until it is chosen; null when the request only shows a page. */
  event: PreparedEvent | null | undefined;
  /** What the form held before the input was laid over it. */
  start: Values | undefined;
  /** Set once binding is over, which shows that the guards before it let the request through. */
  bound: Bound | undefined;
  /** The value behind each typed text, as it was before the handler ran. */
  boundValues: Map<string, unknown> | undefined;
  /** What the action's `options` offer, loaded for the page that is about to be rendered. */
  offered: OfferedChoices | undefined;
  /** The errors that were added after binding, each with the name that its input was bound under, if that is known. */
  readonly lateErrors = new Map<FormError, string | undefined>();
  pressedRowButton: PressedRowButton | undefined;
  /** What the page must know of the rows, once they have their places on it. */
  placedRows: Partial<FormState> | undefined;
  /** What pages and JSON errors show in place of the action's own form. */
  formState: FormState | undefined;
  /** The input is a post that was held over a login, and is now only to be shown again. */
  isHeld = false;
  /** The interceptors and hooks around eventHandling have run. */
  hasReachedHandling = false;
  /** An exception handler is answering. */
  hasFailed = false;
  /** Identifies the post of a `once` event. */
  receiptKey: string | undefined;
  /** What the context factories added. Views see it as `context`. */
  extras: object | undefined;
  /** The invocation that this one handed the request to. */
  forwardedTo: Invocation | undefined;
  #input: Input;
  #source: Source | undefined;
  #form: Values | undefined;

  constructor(
    readonly scope: RequestScope,
    readonly forwarder: Forwarder,
    input: Input,
    parent: Invocation | undefined,
    createContext: (invocation: Invocation) => Context,
  ) {
    this.#input = input;
    this.action = input.route.action;
    this.root = parent?.root ?? this;
    this.depth = parent ? parent.depth + 1 : 0;
    this.context = createContext(this);
  }

  get input(): Input {
    return this.#input;
  }

  set input(input: Input) {
    this.#input = input;
    this.#source = undefined;
  }

  get form(): Values {
    return (this.#form ??= this.action.form.blank());
  }

  set form(values: Values) {
    this.#form = values;
  }

  /** The page that the posted form was on. */
  get source(): Source | undefined {
    return (this.#source ??= readSource(this.scope, this.#input));
  }

  /** The locale of the page that was typed into, which differs from the request's after a switch of language. */
  get inputLocale(): string {
    return this.source?.locale ?? this.scope.locale;
  }

  /** The form was sent only to be shown again in another language. */
  get isLanguageSwitch(): boolean {
    return this === this.root && !this.#input.isSafe && this.#input.body.params.has("_language");
  }

  /** The fields that the request posts to. */
  get postedForm(): PreparedForm {
    return this.action.dynamicForm?.formOf(this.context) ?? this.action.form;
  }

  /** The status of a page with errors. */
  get errorStatus(): number {
    const { cutShort, passedLimit } = this.#input.body;
    return cutShort?.reason.status ?? (passedLimit === undefined ? 422 : 413);
  }

  /** The invocation that is answering: this one, unless it forwarded to another action. */
  get current(): Invocation {
    return this.forwardedTo?.current ?? this;
  }

  bindOptions(options: Partial<BindOptions> = {}): BindOptions {
    return {
      locale: this.inputLocale,
      timeZone: this.scope.runtime.config.timeZone,
      services: this.scope.services,
      event: this.event?.name ?? null,
      validate: this.event?.validate ?? false,
      start: this.start,
      errors: this.errors,
      sign: (text) => this.scope.runtime.keys.mark(text, "loaded-row"),
      ...options,
    };
  }
}

export interface ForwardOptions {
  readonly data?: object | undefined;
  readonly status?: number | undefined;
  readonly fragment?: string | undefined;
}

export interface SourcePageOptions {
  readonly status?: number;
  /** The name of a `{% fragment %}` to send in place of the whole page. */
  readonly fragment?: string;
  /** More variables for the view. */
  readonly data?: object;
  /** Inputs that show the form's value, which the handler has changed, instead of the typed text. */
  readonly refresh?: readonly string[];
}

/**
 * Carries out the resolutions that run the lifecycle again, for another action. The lifecycle itself makes such
 * resolutions, so they reach it through this interface and not by an import.
 */
export interface Forwarder {
  toView(from: Invocation, view: string, options: ForwardOptions): Outcome;
  toAction(from: Invocation, route: Input["route"], options: ForwardOptions): Outcome;
  toSourcePage(from: Invocation, options: SourcePageOptions): Outcome;
}

/** The key under which a context holds its invocation. Unlike a private field, it is inherited by a derived context. */
export const INVOCATION = Symbol("invocation");

export function invocationOf(context: Context): Invocation {
  return (context as Context & { readonly [INVOCATION]: Invocation })[INVOCATION];
}
