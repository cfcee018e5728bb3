import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inject, type InjectOptions, type Response } from "light-my-request";
import { createApp, type App, type AppOptions } from "../app/create-app.js";
import type { SentMail } from "../mail/index.js";
import { entriesOf, multipart, urlencoded, type InputValues } from "./entries.js";
import { Page, type RequestHeaders, type RawResponse, type FollowedRedirect, type RequestOptions } from "./page.js";
import { walk } from "./walk.js";

const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];

export interface TestClientOptions extends AppOptions {
  /** Sent with every request. */
  readonly headers?: RequestHeaders;
}

/**
 * A browser that needs no socket. Given options, it starts an application of its own on a temporary database, which
 * `close` ends. Given an application, it leaves the closing to its owner.
 */
export async function testClient(
  source: App | TestClientOptions,
  more: { headers?: RequestHeaders } = {},
): Promise<Client> {
  if ("handler" in source) return new Client(source, more.headers);

  const { headers, ...options } = source;
  const dataFolder = options.dataFolder ?? (await mkdtemp(join(tmpdir(), "awning-data-")));
  const removeData = async (): Promise<void> => {
    if (options.dataFolder === undefined) await rm(dataFolder, { recursive: true, force: true });
  };
  try {
    // A test must never reach the database that the config file or the environment names.
    const config = { ...options.config, database: options.config?.database ?? join(dataFolder, "awning.sqlite") };
    const app = await createApp({ ...options, dataFolder, config });
    return new Client(app, { ...headers, ...more.headers }, () => app.close().finally(removeData));
  } catch (error) {
    await removeData();
    throw error;
  }
}

/** What each application has sent since its first client was made. */
const sentMail = new WeakMap<App, SentMail[]>();

/** One person's browser. */
export class Client {
  /** By name. What is put here is sent. */
  readonly cookies = new Map<string, string>();
  /** Sent with every request. */
  readonly headers: RequestHeaders;
  readonly #origin: string;
  readonly #close: (() => Promise<void>) | undefined;

  constructor(
    readonly app: App,
    headers: RequestHeaders = {},
    close?: () => Promise<void>,
  ) {
    this.headers = { ...headers };
    this.#origin = new URL(app.config.origin ?? "http://localhost").origin;
    this.#close = close;
    if (sentMail.has(app)) return;
    const sent: SentMail[] = [];
    sentMail.set(app, sent);
    // A bare handler may stand in for an application.
    app.builtIns?.mailer.observers.add((mail) => sent.push(mail));
  }

  /** A second browser on the same application, with no cookies. */
  another({ headers }: { headers?: RequestHeaders } = {}): Client {
    return new Client(this.app, { ...this.headers, ...headers });
  }

  get(url: string, options: RequestOptions = {}): Promise<Page> {
    return this.request(url, options);
  }

  /** Posts exactly these values, with no page before it and so no hidden inputs. */
  post(url: string, values: InputValues = {}, options: RequestOptions = {}): Promise<Page> {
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
  async submit(url: string, button: string, values: InputValues = {}, options: RequestOptions = {}): Promise<Page> {
    return (await this.get(url)).submit(button, values, options);
  }

  /** Answers a wizard's steps and finishes it. It gives the confirmation, or the page at which it had to stop. */
  async walk(start: string | Page, answers: InputValues, options: { until?: string } = {}): Promise<Page> {
    return walk(typeof start === "string" ? await this.get(start) : start, answers, options.until);
  }

  async request(url: string, options: RequestOptions = {}): Promise<Page> {
    const redirects: FollowedRedirect[] = [];
    let response = await this.#send(new URL(url, this.#origin), options);
    while (options.follow !== false && REDIRECTS.includes(response.status) && response.headers.location) {
      const location = String(response.headers.location);
      const next = new URL(location, response.url);
      if (next.origin !== this.#origin) break;
      if (redirects.push({ status: response.status, location }) > MAX_REDIRECTS) {
        throw new Error(`${url} redirects more than ${MAX_REDIRECTS} times, last to ${location}.`);
      }
      if (response.status < 307) options = asGet(options);
      response = await this.#send(next, options);
    }
    return new Page(response, redirects, (...request) => this.request(...request));
  }

  /** Runs the jobs that are due, to their end. With `early`, also those that wait for a time or another attempt. */
  runJobs({ early = false }: { early?: boolean } = {}): Promise<void> {
    return this.app.builtIns.runner.drain(early);
  }

  /** Runs the due jobs, and gives all the mail that the application has sent, oldest first. */
  async mail(): Promise<SentMail[]> {
    await this.runJobs();
    return [...(sentMail.get(this.app) ?? [])];
  }

  /** Ends the application, and removes its data, if this client started it. */
  async close(): Promise<void> {
    await this.#close?.();
  }

  async #send(url: URL, { method = "GET", headers, body }: RequestOptions): Promise<RawResponse> {
    if (url.origin !== this.#origin) throw new Error(`${url.href} is not an address of the application.`);
    const observations = new Map<unknown, RawResponse["observation"]>();
    const stopObserving = this.app.observe((observation) => observations.set(observation.requestId, observation));
    try {
      const injected = await inject((req, res) => this.app.handler(req, res), {
        method: method.toUpperCase() as InjectOptions["method"],
        url: url.href,
        headers: this.#headersFor(method.toUpperCase(), url, headers),
        cookies: this.cookies.size > 0 ? Object.fromEntries(this.cookies) : undefined,
        payload: body === undefined ? undefined : Buffer.from(body),
      });
      this.#keepCookies(injected);
      const observation = observations.get(injected.headers["x-request-id"]);
      return {
        url,
        status: injected.statusCode,
        headers: injected.headers as RawResponse["headers"],
        body: injected.rawPayload,
        observation,
      };
    } finally {
      stopObserving();
    }
  }

  #headersFor(method: string, url: URL, given: RequestHeaders = {}): Record<string, string> {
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
      const isExpired = maxAge === undefined ? expires !== undefined && expires <= new Date() : maxAge <= 0;
      if (isExpired) this.cookies.delete(name);
      else this.cookies.set(name, value);
    }
  }
}

function asGet(options: RequestOptions): RequestOptions {
  const headers = { "sec-fetch-site": "same-origin", ...options.headers, "content-type": undefined, origin: undefined };
  return { ...options, method: options.method === "HEAD" ? "HEAD" : "GET", body: undefined, headers };
}
