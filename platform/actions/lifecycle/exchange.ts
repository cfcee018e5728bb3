import type { Translator } from "../../i18n/translator.js";
import type { ServiceMap } from "../../support/services.js";
import { Call } from "./call.js";
import type { ActionResponse } from "../declare/context.js";
import { Flash } from "../session/flash.js";
import { randomId } from "../session/keys.js";
import { Input } from "./input.js";
import type { Route } from "../routing/routes.js";
import type { Runtime, ServiceScope } from "./runtime.js";
import { RequestSession } from "../session/session.js";
import type { Body, CookieOptions, Reply, RequestHead, Ticket } from "../transport.js";

// Any page may hold what a person typed, so none is for a shared cache unless its event says so.
const newReply = (): Reply => ({
  status: 200,
  headers: { "cache-control": "private, no-cache" },
  body: null,
  cookies: [],
});

/** One request and its response: what every action that takes part in it shares. */
export class Exchange {
  readonly reply = newReply();
  readonly response: ActionResponse = new ReplyWriter(this.reply);
  readonly session: RequestSession;
  readonly flash: Flash;
  readonly scope: ServiceScope;
  /** The call of the action that the URL names. */
  readonly first: Call;
  /** The call that is answering: `first`, unless that forwarded to another action. */
  current: Call;
  translator: Translator;
  /** The view that was drawn. */
  view: string | undefined;

  constructor(
    readonly runtime: Runtime,
    readonly head: RequestHead,
    readonly body: Body,
    ticket: Ticket | undefined,
    route: Route,
  ) {
    this.session = new RequestSession(runtime, ticket);
    this.flash = new Flash(this.session);
    this.translator = runtime.translators.get(runtime.config.locales[0] as string);
    this.scope = runtime.openScope(() => this.current);
    this.first = new Call(this, route.action, new Input(head.method, route, head.query, body));
    this.current = this.first;
  }

  get locale(): string {
    return this.translator.locale;
  }

  get services(): ServiceMap {
    return this.scope.services;
  }

  get wantsJson(): boolean {
    return wantsJson(this.head) || (this.body.kind === "json" && !this.head.header("accept")?.includes("html"));
  }

  nonce(): string {
    return (this.reply.nonce ??= randomId());
  }
}

export function wantsJson(head: RequestHead): boolean {
  const accept = head.header("accept") ?? "";
  return /[/+]json/i.test(accept) && !/html/i.test(accept);
}

class ReplyWriter implements ActionResponse {
  readonly #reply: Reply;

  constructor(reply: Reply) {
    this.#reply = reply;
  }

  get status(): number {
    return this.#reply.status;
  }

  set status(status: number) {
    this.#reply.status = status;
  }

  header(name: string, value: string): void {
    this.#reply.headers[name.toLowerCase()] = value;
  }

  cookie(name: string, value: string, options: CookieOptions = {}): void {
    this.#reply.cookies.push({ name, value, options });
  }

  send(type: string, body: Reply["body"]): void {
    this.#reply.headers["content-type"] = type;
    this.#reply.body = body;
  }
}
