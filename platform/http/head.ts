import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { parse as parseCookies } from "cookie";
import type { Refusal, RequestHead } from "../actions/transport.js";
import type { Limits } from "../support/config.js";
import type { Proxies } from "./proxies.js";
import { refusal, tooLarge } from "./refusals.js";
import { parseUrlencoded } from "./urlencoded.js";

const NO_QUERY: RequestHead["query"] = new Map();

/** A request's line and headers. What few requests need is worked out when it is asked for. */
export class Head implements RequestHead {
  readonly id: string = randomUUID();
  rawPath = "/";
  search = "";
  query = NO_QUERY;
  malformedParams: ReadonlySet<string> = new Set();
  /** Set when the path cannot be read. The error page still needs a head, so `rawPath` is then "/". */
  pathFault: Refusal | undefined;
  queryFault: Refusal | undefined;
  readonly #req: IncomingMessage;
  readonly #proxies: Proxies;
  #cookies: Record<string, string | undefined> | undefined;
  #origin: string | undefined;

  constructor(
    req: IncomingMessage,
    readonly base: string,
    proxies: Proxies,
  ) {
    this.#req = req;
    this.#proxies = proxies;
  }

  /** Reads the path and the query from `url`, which lies below `base`. */
  locate(url: string, limits: Limits): void {
    const mark = url.indexOf("?");
    const path = mark === -1 ? url : url.slice(0, mark);
    this.pathFault = isReadable(path) ? undefined : refusal("malformedUrl");
    this.rawPath = this.pathFault ? "/" : path;
    this.search = mark === -1 || mark === url.length - 1 ? "" : url.slice(mark);
    this.query = NO_QUERY;
    this.queryFault = undefined;
    if (this.search !== "") this.#readQuery(limits);
  }

  get method(): string {
    return this.#req.method ?? "GET";
  }

  get origin(): string {
    return (this.#origin ??= this.#proxies.origin(this.#req));
  }

  get address(): string {
    return this.#proxies.address(this.#req);
  }

  header(name: string): string | undefined {
    const value = this.#req.headers[name];
    if (typeof value === "string") return value;
    return Array.isArray(value) ? value.join(", ") : undefined;
  }

  cookie(name: string): string | undefined {
    const header = this.#req.headers.cookie;
    return header === undefined ? undefined : (this.#cookies ??= parseCookies(header))[name];
  }

  #readQuery(limits: Limits): void {
    try {
      if (this.search.length > limits.body) throw tooLarge("bodyTooLarge", limits.body);
      this.query = parseUrlencoded(this.search.slice(1), limits.fields);
    } catch (error) {
      this.queryFault = (error as Refusal).status === 400 ? refusal("malformedUrl") : (error as Refusal);
      this.search = "";
    }
  }
}

function isReadable(path: string): boolean {
  if (!path.startsWith("/")) return false;
  try {
    return !path.includes("%") || !decodeURIComponent(path).includes("\0");
  } catch {
    return false;
  }
}
