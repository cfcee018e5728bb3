import { inject, type InjectOptions, type Response } from "light-my-request";
import type { App } from "../app/create-app.js";
import { entriesOf, multipart, urlencoded, type Values } from "./entries.js";
import { Page, type Answer, type Outcome, type Redirect } from "./page.js";
import { walk } from "./walk.js";

/** A header that is undefined is not sent, even one that a browser would send. */
export type Headers = Record<string, string | undefined>;

export interface RequestOptions {
  readonly method?: string;
  readonly headers?: Headers;
  readonly body?: string | Uint8Array | undefined;
  /** False gives a redirect itself, and not the page that it leads to. */
  readonly follow?: boolean;
}

const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];

/** One person's browser. */
export class Client {
  /** By name. What is put here is sent. */
  readonly cookies = new Map<string, string>();
  /** Sent with every request. */
  readonly headers: Headers;
  readonly #origin: string;
  readonly #close: (() => Promise<void>) | undefined;

  constructor(
    readonly app: App,
    headers: Headers = {},
    close?: () => Promise<void>,
  ) {
    this.headers = { ...headers };
    this.#origin = new URL(app.config.origin ?? "http://localhost").origin;
    this.#close = close;
  }

  /** A second browser on the same application, with no cookies. */
  another({ headers }: { headers?: Headers } = {}): Client {
    return new Client(this.app, { ...this.headers, ...headers });
  }

  get(url: string, options: RequestOptions = {}): Promise<Page> {
    return this.request(url, options);
  }

  /** Posts exactly these values, with no page before it and so no hidden inputs. */
  post(url: string, values: Values = {}, options: RequestOptions = {}): Promise<Page> {
    const entries = entriesOf(values);
    const { type, body } = entries.every(([, value]) => typeof value === "string")
      ? urlencoded(entries)
      : multipart(entries);
    return this.request(url, {
      method: "POST",
      ...options,
      body,
      headers: { "content-type": type, ...options.headers },
    });
  }

  /** Sends JSON and accepts only JSON. With no body it is a GET. */
  json(url: string, body?: unknown, options: RequestOptions = {}): Promise<Page> {
    const text = body === undefined ? undefined : JSON.stringify(body);
    const headers = { accept: "application/json", "content-type": text && "application/json", ...options.headers };
    return this.request(url, { method: text ? "POST" : "GET", ...options, body: text, headers });
  }

  /** Gets the page, fills the form that has the button, and presses it. */
  async submit(url: string, button: string, values: Values = {}, options: RequestOptions = {}): Promise<Page> {
    return (await this.get(url)).submit(button, values, options);
  }

  /** Answers a wizard's steps and finishes it. It gives the confirmation, or the page at which it had to stop. */
  async walk(start: string | Page, answers: Values, options: { until?: string } = {}): Promise<Page> {
    return walk(typeof start === "string" ? await this.get(start) : start, answers, options.until);
  }

  async request(url: string, options: RequestOptions = {}): Promise<Page> {
    const redirects: Redirect[] = [];
    let answer = await this.#exchange(new URL(url, this.#origin), options);
    while (options.follow !== false && REDIRECTS.includes(answer.status) && answer.headers.location) {
      const location = String(answer.headers.location);
      const next = new URL(location, answer.url);
      if (next.origin !== this.#origin) break;
      if (redirects.push({ status: answer.status, location }) > MOST_REDIRECTS) {
        throw new Error(`${url} redirects more than ${MOST_REDIRECTS} times, last to ${location}.`);
      }
      if (answer.status < 307) options = asGet(options);
      answer = await this.#exchange(next, options);
    }
    return new Page(answer, redirects, (...request) => this.request(...request));
  }

  /** Ends the application, and removes its data, if this client started it. */
  async close(): Promise<void> {
    await this.#close?.();
  }

  async #exchange(url: URL, { method = "GET", headers, body }: RequestOptions): Promise<Answer> {
    if (url.origin !== this.#origin) throw new Error(`${url.href} is not an address of the application.`);
    const outcomes = new Map<unknown, Outcome>();
    const stopObserving = this.app.observe((outcome) => outcomes.set(outcome.requestId, outcome));
    try {
      const response = await inject((req, res) => this.app.handler(req, res), {
        method: method.toUpperCase() as InjectOptions["method"],
        url: url.href,
        headers: this.#headersFor(method.toUpperCase(), url, headers),
        cookies: this.cookies.size > 0 ? Object.fromEntries(this.cookies) : undefined,
        payload: body === undefined ? undefined : Buffer.from(body),
      });
      this.#keepCookies(response);
      const outcome = outcomes.get(response.headers["x-request-id"]);
      return {
        url,
        status: response.statusCode,
        headers: response.headers as Answer["headers"],
        body: response.rawPayload,
        outcome,
      };
    } finally {
      stopObserving();
    }
  }

  #headersFor(method: string, url: URL, given: Headers = {}): Record<string, string> {
    const isSafe = method === "GET" || method === "HEAD";
    const browser = {
      host: url.host,
      accept: "text/html,application/xhtml+xml,*/*;q=0.8",
      "sec-fetch-site": isSafe ? "none" : "same-origin",
      origin: isSafe ? undefined : this.#origin,
    };
    const headers = new Map<string, string>();
    for (const [name, value] of [browser, this.headers, given].flatMap((layer) => Object.entries(layer))) {
      if (value === undefined) headers.delete(name.toLowerCase());
      else headers.set(name.toLowerCase(), value);
    }
    return Object.fromEntries(headers);
  }

  #keepCookies({ cookies }: Response): void {
    for (const { name, value, maxAge, expires } of cookies) {
      const isOver = maxAge === undefined ? expires !== undefined && expires <= new Date() : maxAge <= 0;
      if (isOver) this.cookies.delete(name);
      else this.cookies.set(name, value);
    }
  }
}

function asGet(options: RequestOptions): RequestOptions {
  const headers = { "sec-fetch-site": "same-origin", ...options.headers, "content-type": undefined, origin: undefined };
  return { ...options, method: options.method === "HEAD" ? "HEAD" : "GET", body: undefined, headers };
}
