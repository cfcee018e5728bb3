import type { Translator } from "../../i18n/translator.js";
import type { ServiceMap } from "../../support/services.js";
import type { ActionResponse, Context } from "../declare/context.js";
import { Flash } from "../session/flash.js";
import { randomId } from "../session/keys.js";
import { RequestSession } from "../session/session.js";
import type { Body, CookieOptions, Reply, RequestHead, Ticket } from "../transport.js";
import type { Runtime } from "./runtime.js";

interface RequestParts {
  readonly head: RequestHead;
  readonly body?: Body;
  readonly ticket?: Ticket | undefined;
  /** The context that a request-scoped service is created with. */
  readonly currentContext: () => Context;
}

/** What all the actions that take part in one request share: the session, the locale, the services and the reply. */
export class RequestScope {
  readonly head: RequestHead;
  readonly reply: Reply;
  readonly response: ActionResponse;
  readonly session: RequestSession;
  readonly flash: Flash;
  readonly services: ServiceMap;
  /** The client takes JSON and not HTML. */
  readonly wantsJson: boolean;
  translator: Translator;
  /** The view that was rendered. */
  view: string | undefined;

  constructor(
    readonly runtime: Runtime,
    { head, body, ticket, currentContext }: RequestParts,
  ) {
    const { services, close } = runtime.openScope(currentContext);
    const accept = head.header("accept") ?? "";
    this.head = head;
    // Any page may hold what a person typed, so none is for a shared cache unless its event says so.
    this.reply = {
      status: 200,
      headers: { "cache-control": "private, no-cache" },
      body: null,
      cookies: [],
      finish: close,
    };
    this.response = new ReplyWriter(this.reply);
    this.session = new RequestSession(runtime, ticket);
    this.flash = new Flash(this.session);
    this.services = services;
    this.wantsJson = (body?.kind === "json" || /[/+]json/i.test(accept)) && !/html/i.test(accept);
    this.translator = runtime.translators.get(runtime.config.locales[0] as string);
  }

  get locale(): string {
    return this.translator.locale;
  }

  /** Returns a function that puts the session and the messages back as they are now. */
  checkpoint(): () => void {
    const restoreSession = this.session.checkpoint();
    const { entries } = this.flash;
    return () => {
      restoreSession();
      this.flash.entries = entries;
    };
  }

  nonce(): string {
    return (this.reply.nonce ??= randomId());
  }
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
