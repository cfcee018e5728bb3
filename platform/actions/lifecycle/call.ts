import type { Config } from "../../support/config.js";
import { Errors } from "../../forms/errors.js";
import type { Bound, Values } from "../../forms/form.js";
import type { Log } from "../../support/log.js";
import { toMessage } from "../../support/message.js";
import type { ServiceMap } from "../../support/services.js";
import type {
  ActionRequest,
  ActionResponse,
  Context,
  ContextExtras,
  Messages,
  Meta,
  Stage,
} from "../declare/context.js";
import type { Exchange } from "./exchange.js";
import { returnPathOf } from "../session/held-post.js";
import type { Input } from "./input.js";
import type { FormState } from "../rendering/form-state.js";
import { readSource, type Source } from "../rendering/source.js";
import type { PreparedAction, PreparedEvent } from "../declare/prepare.js";
import { CallRequest } from "./request.js";
import { linkTo } from "../routing/links.js";
import type { RequestSession } from "../session/session.js";

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging -- the context factories define these members */
export interface Call extends ContextExtras {}

/** One action's part in a request. Applications see it as their `Context`. */
export class Call implements Context {
  readonly errors = new Errors();
  stage: Stage = "requestInit";
  /** Undefined until the event is chosen; null when the request only shows a page. */
  handler: PreparedEvent | null | undefined;
  /** Set once binding is over, and so once the guards have let the call through. */
  bound: Bound | undefined;
  /** What the form held before the input was laid over it. */
  start: Values | undefined;
  /** Set by a wizard, whose form changes with the step: what pages and JSON errors show in place of the action's own. */
  formState: FormState | undefined;
  /** The input is a post that was held over a login, and is now only to be shown again. */
  isHeld = false;
  /** The guards around eventHandling have been asked. */
  hasReachedHandling = false;
  /** The value behind each typed text, as it was before the handler ran. */
  boundValues: Map<string, unknown> | undefined;
  receiptKey: Promise<string> | undefined;
  /** An exception handler is answering. */
  hasFailed = false;
  /** What the context factories added. Views see it as `context`. */
  extras: object | undefined;
  #input: Input;
  #form: Values | undefined;
  #request: ActionRequest | undefined;
  #source: Source | null | undefined;

  constructor(
    readonly exchange: Exchange,
    readonly action: PreparedAction,
    input: Input,
    /** How many calls led to this one. */
    readonly depth = 0,
  ) {
    this.#input = input;
  }

  get input(): Input {
    return this.#input;
  }

  set input(input: Input) {
    this.#input = input;
    this.#request = undefined;
    this.#source = undefined;
  }

  /** The page that the posted form was on. */
  get source(): Source | undefined {
    if (this.#source === undefined) this.#source = readSource(this) ?? null;
    return this.#source ?? undefined;
  }

  /** The locale of the page that was typed into, which differs from `locale` after a switch in another tab. */
  get inputLocale(): string {
    return this.source?.locale ?? this.locale;
  }

  get isEventKnown(): boolean {
    return this.handler !== undefined;
  }

  get form(): Values {
    return (this.#form ??= this.action.form.blank());
  }

  set form(values: Values) {
    this.#form = values;
  }

  get request(): ActionRequest {
    return (this.#request ??= new CallRequest(this.exchange, this.#input));
  }

  get messages(): Messages {
    return { add: (message) => this.exchange.flash.add(toMessage(message), this.action.scopes) };
  }

  get response(): ActionResponse {
    return this.exchange.response;
  }

  get session(): RequestSession {
    return this.exchange.session;
  }

  get locale(): string {
    return this.exchange.locale;
  }

  get event(): string | null {
    return this.handler?.name ?? null;
  }

  get services(): ServiceMap {
    return this.exchange.services;
  }

  get config(): Config {
    return this.exchange.runtime.config;
  }

  get log(): Log {
    return this.exchange.runtime.log;
  }

  get meta(): Meta {
    return (this.handler ?? this.action).meta;
  }

  get t(): Context["t"] {
    return (key, ...params) => this.exchange.translator.t(key, params, this.action.scopes);
  }

  get format(): Context["format"] {
    return (value, options = {}) => this.exchange.runtime.formats.any(value, options, this);
  }

  get url(): Context["url"] {
    return (target, options) => linkTo(this.exchange, target, options);
  }

  get returnPath(): Context["returnPath"] {
    return () => returnPathOf(this);
  }
}
