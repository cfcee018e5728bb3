// The public face of an invocation: the `Context` that an application's functions get, and its `request`.
import type { Errors } from "../../forms/errors.js";
import type { Values } from "../../forms/form.js";
import type { Config } from "../../support/config.js";
import { AwningError } from "../../support/errors.js";
import type { Log } from "../../support/log.js";
import { toMessage } from "../../support/message.js";
import type { ServiceMap } from "../../support/services.js";
import type {
  ActionInfo,
  ActionRequest,
  ActionResponse,
  Context,
  ContextExtras,
  Messages,
  Meta,
  Session,
  Stage,
} from "../declare/context.js";
import { linkTo } from "../routing/links.js";
import { returnPathOf } from "../session/held-post.js";
import { upcomingEvent } from "./choose-event.js";
import { type Input, queryText } from "./input.js";
import { type Forwarder, INVOCATION, Invocation } from "./invocation.js";
import type { RequestScope } from "./request-scope.js";

export function createInvocation(
  scope: RequestScope,
  forwarder: Forwarder,
  input: Input,
  parent?: Invocation,
): Invocation {
  return new Invocation(scope, forwarder, input, parent, (invocation) => new ActionContext(invocation));
}

/** Adds what the application's context factories make. */
export async function extendContext(invocation: Invocation): Promise<void> {
  const { context, scope } = invocation;
  for (const factory of scope.runtime.contextFactories) {
    const properties = Object.getOwnPropertyDescriptors(await factory.create(context));
    const taken = Object.keys(properties).find((name) => name in context);
    if (taken !== undefined) {
      const what = `The context factory "${factory.name}" adds "${taken}", which the context has already.`;
      throw new AwningError("AWN_BAD_EXTENSION", what, { fix: "Choose another name." });
    }
    Object.defineProperties(context, properties);
    Object.defineProperties((invocation.extras ??= {}), properties);
  }
}

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging -- the context factories define these members */
interface ActionContext extends ContextExtras {}

class ActionContext implements Context {
  readonly [INVOCATION]: Invocation;
  readonly action: ActionInfo;
  readonly errors: Errors;
  readonly request: ActionRequest;
  readonly response: ActionResponse;
  readonly session: Session;
  readonly services: ServiceMap;
  readonly config: Config;
  readonly log: Log;

  constructor(invocation: Invocation) {
    const { scope } = invocation;
    this[INVOCATION] = invocation;
    this.action = invocation.action;
    this.errors = invocation.errors;
    this.request = new InvocationRequest(invocation);
    this.response = scope.response;
    this.session = scope.session;
    this.services = scope.services;
    this.config = scope.runtime.config;
    this.log = scope.runtime.log;
  }

  get form(): Values {
    return this[INVOCATION].form;
  }

  set form(values: Values) {
    this[INVOCATION].form = values;
  }

  get locale(): string {
    return this[INVOCATION].scope.locale;
  }

  get stage(): Stage {
    return this[INVOCATION].stage;
  }

  get event(): string | null {
    return this[INVOCATION].event?.name ?? null;
  }

  get meta(): Meta {
    const invocation = this[INVOCATION];
    return (upcomingEvent(invocation) ?? invocation.action).meta;
  }

  // These are getters, not methods, so that they work when destructured.
  get messages(): Messages {
    const { scope, action } = this[INVOCATION];
    return { add: (message) => scope.flash.add(toMessage(message), action.scopes) };
  }

  get t(): Context["t"] {
    const { scope, action } = this[INVOCATION];
    return (key, ...params) => scope.translator.t(key, params, action.scopes);
  }

  get format(): Context["format"] {
    const { scope } = this[INVOCATION];
    return (value, options = {}) => scope.runtime.formats.any(value, options, scope);
  }

  get url(): Context["url"] {
    return (target, options) => linkTo(this[INVOCATION].scope, target, options);
  }

  get returnPath(): Context["returnPath"] {
    return () => returnPathOf(this[INVOCATION]);
  }
}

class InvocationRequest implements ActionRequest {
  readonly #invocation: Invocation;
  readonly id: string;
  readonly base: string;
  readonly wantsJson: boolean;

  constructor(invocation: Invocation) {
    const { head, wantsJson } = invocation.scope;
    this.#invocation = invocation;
    this.id = head.id;
    this.base = head.base;
    this.wantsJson = wantsJson;
  }

  get method(): string {
    return this.#invocation.input.method;
  }

  get path(): string {
    const { input, scope } = this.#invocation;
    return decodeURI(input.rawPath ?? scope.head.rawPath);
  }

  get url(): string {
    const { input, scope } = this.#invocation;
    if (input.rawPath === undefined) return scope.head.rawPath + scope.head.search;
    const search = queryText(input.query);
    return search ? `${input.rawPath}?${search}` : input.rawPath;
  }

  get origin(): string {
    return this.#invocation.scope.head.origin;
  }

  get address(): string {
    return this.#invocation.scope.head.address;
  }

  get bodyKind(): ActionRequest["bodyKind"] {
    return this.#invocation.input.body.kind;
  }

  param(name: string): string | undefined {
    return this.#invocation.input.text(name);
  }

  params(name: string): string[] {
    return this.#invocation.input.texts(name);
  }

  paramNames(): string[] {
    const { params, json, malformed } = this.#invocation.input;
    return [...new Set([...params.keys(), ...Object.keys(json ?? {}), ...(malformed ?? [])])];
  }

  header(name: string): string | undefined {
    return this.#invocation.scope.head.header(name.toLowerCase());
  }

  cookie(name: string): string | undefined {
    return this.#invocation.scope.head.cookie(name);
  }

  hasFormToken(): boolean {
    return this.#invocation.scope.session.acceptsFormToken(this.param("_token"));
  }
}
