import type { IncomingMessage, ServerResponse } from "node:http";
import { Readable } from "node:stream";
import type { Dispatcher, Reply, Responder, Ticket } from "../actions/transport.js";
import type { Config } from "../support/config.js";
import type { Log } from "../support/log.js";
import { isPromise, type MaybePromise } from "../support/maybe-promise.js";
import { readBody } from "./body.js";
import { discardRest } from "./chunks.js";
import type { DefaultHeaders } from "./default-headers.js";
import type { Head } from "./head.js";
import type { Proxies } from "./proxies.js";
import { addCookies, addOwnHeaders } from "./reply-headers.js";
import type { Recorder } from "./request-log.js";
import type { Seals } from "./seals.js";
import { carriesBody, sendStream, sendWhole, type Outgoing } from "./send.js";
import type { Uploads } from "./uploads.js";

/** What all the requests of one application share. */
export interface Site {
  readonly config: Config;
  readonly log: Log;
  readonly dispatcher: Dispatcher;
  readonly proxies: Proxies;
  readonly seals: Seals;
  readonly defaultHeaders: DefaultHeaders;
  readonly record: Recorder;
  newUploads(): Uploads;
}

/** One request, from the moment that it has an answerer to its clean-up. No method throws or rejects. */
export class Exchange {
  /** False while middleware or a host may still answer in Awning's place. */
  taken = false;
  readonly #startedAt = performance.now();
  #uploads: Uploads | undefined;

  constructor(
    private readonly site: Site,
    readonly req: IncomingMessage,
    readonly res: ServerResponse,
    readonly head: Head,
  ) {}

  /** Reads the body and the session cookie, and sends what the action answers. */
  async respond(responder: Responder): Promise<void> {
    const { config, seals, dispatcher } = this.site;
    this.taken = true;
    let reply: Reply | undefined;
    try {
      const reading = readBody(this.req, config.limits, () => (this.#uploads = this.site.newUploads()));
      const body = isPromise(reading) ? await reading : reading;
      const sealed = this.head.cookie(config.session.cookie);
      const opening = sealed ? seals.open(sealed) : undefined;
      const ticket = isPromise(opening) ? await opening : opening;
      reply = await responder(body, ticket);
      this.#renewSession(reply, sealed, ticket);
    } catch (error) {
      reply = await (reply ? this.#inPlaceOf(reply, error) : dispatcher.refuse(this.head, error));
    }
    this.send(reply);
  }

  refuse(error: unknown): void {
    this.taken = true;
    void Promise.resolve(this.site.dispatcher.refuse(this.head, error)).then((reply) => this.send(reply));
  }

  send(reply: Reply): void {
    this.taken = true;
    this.#attempt(reply, (error) => {
      void this.#inPlaceOf(reply, error).then((page) => this.#attempt(page, (failure) => this.#abort(reply, failure)));
    });
  }

  record(status: number, reply?: Reply): void {
    this.site.record(this.head, status, reply, performance.now() - this.#startedAt);
  }

  #renewSession(reply: Reply, sealed: string | undefined, ticket: Ticket | undefined): void {
    const { config, seals } = this.site;
    if (reply.ticket === undefined && !(ticket && seals.isUnderOldSecret(sealed!))) return;
    const next = reply.ticket === undefined ? ticket : reply.ticket;
    const name = config.session.cookie;
    if (sealed) seals.forget(sealed);
    if (!next) return void reply.cookies.push({ name, value: "", options: { maxAge: 0 } });
    reply.cookies.push({ name, value: seals.seal(next), options: { maxAge: config.session.absolute / 1000 } });
  }

  /** The error page for a reply that cannot be sent. The session that the action began is kept. */
  async #inPlaceOf(reply: Reply, error: unknown): Promise<Reply> {
    const { action, event, finish, body, cookies } = reply;
    if (body instanceof Readable) drop(body);
    const page = await this.site.dispatcher.refuse(this.head, error);
    page.cookies.push(...cookies.filter(({ name }) => name === this.site.config.session.cookie));
    return { ...page, action, event, finish: () => Promise.resolve(page.finish?.()).then(finish) };
  }

  /** Calls `instead` if sending fails while another answer is still possible. */
  #attempt(reply: Reply, instead: (error: unknown) => void): void {
    let sending: MaybePromise<void>;
    try {
      sending = this.#write(reply);
    } catch (error) {
      sending = Promise.reject(error);
    }
    if (!isPromise(sending)) return this.#end(reply);
    sending.then(
      () => this.#end(reply),
      (error: unknown) => (this.res.headersSent ? this.#abort(reply, error) : instead(error)),
    );
  }

  #write(reply: Reply): MaybePromise<void> {
    const { body, status } = reply;
    const outgoing = this.#outgoing(reply);
    if (!(body instanceof Readable)) return sendWhole(this.res, outgoing, body);
    if (this.req.method !== "HEAD" && carriesBody(status)) return sendStream(this.res, outgoing, body);
    drop(body);
    sendWhole(this.res, outgoing, null);
  }

  #outgoing(reply: Reply): Outgoing {
    const { status } = reply;
    const secure = this.site.proxies.isSecure(this.req);
    const headers = this.site.defaultHeaders(secure, reply.nonce);
    headers["x-request-id"] = this.head.id;
    if (status === 408) headers.connection = "close";
    if (status === 503) headers["retry-after"] = "5";
    addOwnHeaders(headers, reply, this.res);
    addCookies(headers, reply, this.res, this.head.base, secure);
    return { status, headers, idleTimeout: this.site.config.limits.idleTimeout };
  }

  /** Once headers are out, only a broken connection tells the client that the body is not whole. */
  #abort(reply: Reply, error: unknown): void {
    this.site.log.error({ requestId: this.head.id, err: error }, "The response failed while it was being sent.");
    if (reply.body instanceof Readable) drop(reply.body);
    this.res.destroy();
    this.#end({ ...reply, status: 500 });
  }

  #end(reply: Reply): void {
    discardRest(this.req);
    this.record(reply.status, reply);
    const finishing = reply.finish?.();
    const uploads = this.#uploads;
    if (uploads) void Promise.resolve(finishing).then(() => uploads.discard());
  }
}

/** A file that is still being opened may yet fail, with nobody left to hear it. */
function drop(source: Readable): void {
  source.on("error", () => {}).destroy();
}
