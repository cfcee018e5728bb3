import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { parse as parseCookies } from "cookie";
import type { Refusal, RequestHead } from "../actions/transport.js";
import type { Config, Limits } from "../support/config.js";
import type { Proxies } from "./proxies.js";
import { refusal, tooLarge } from "./refusals.js";
import { parseQuery } from "./urlencoded.js";

const NO_QUERY = parseQuery("", 0);

// The base goes into links, redirects and a cookie's path, and a host that mounts by pattern lets the client choose it.
const SAFE_BASE = /^(\/[\w.~%!$&()*+,=:@-]+)*$/;

/** One request: Node's objects for it, and its line and headers as the actions see them. */
export class HttpRequest implements RequestHead {
  readonly id: string = randomUUID();
  readonly startedAt = performance.now();
  readonly base: string;
  readonly isUnderBase: boolean;
  /** The path and query below `base`. */
  url = "/";
  rawPath = "/";
  search = "";
  query: RequestHead["query"] = NO_QUERY.params;
  malformedParams: RequestHead["malformedParams"] = NO_QUERY.malformed;
  /** Set when the path cannot be decoded. The error page still needs a path, so `rawPath` is then "/". */
  pathError: Refusal | undefined;
  /** Set when the query passes a limit. */
  queryError: Refusal | undefined;
  /** False while middleware may still answer in Awning's place. */
  isHandled = false;
  readonly #limits: Limits;
  readonly #proxies: Proxies;
  #cookies: Record<string, string | undefined> | undefined;
  #origin: string | undefined;

  constructor(
    readonly req: IncomingMessage,
    readonly res: ServerResponse,
    config: Config,
    proxies: Proxies,
    /** Hands the request back to the server in which the application is mounted. */
    readonly passToHost: (() => void) | undefined,
  ) {
    this.#limits = config.limits;
    this.#proxies = proxies;
    const { base, url, isUnderBase } = mountOf(req, config.basePath);
    this.base = base;
    this.isUnderBase = isUnderBase;
    this.readUrl(url);
  }

  readUrl(url: string): void {
    if (url === this.url) return;
    this.url = url;
    const mark = url.indexOf("?");
    const path = mark === -1 ? url : url.slice(0, mark);
    this.pathError = canDecode(path) ? undefined : refusal("malformedUrl");
    this.rawPath = this.pathError ? "/" : path;
    this.#readQuery(mark === -1 ? "" : url.slice(mark + 1));
  }

  #readQuery(text: string): void {
    const { body, fields } = this.#limits;
    let query = NO_QUERY;
    this.queryError = undefined;
    try {
      if (text.length >= body) throw tooLarge("bodyTooLarge", body);
      if (text !== "") query = parseQuery(text, fields);
    } catch (error) {
      this.queryError = error as Refusal;
    }
    this.search = query === NO_QUERY ? "" : `?${text}`;
    this.query = query.params;
    this.malformedParams = query.malformed;
  }

  get method(): string {
    return this.req.method ?? "GET";
  }

  get origin(): string {
    return (this.#origin ??= this.#proxies.origin(this.req));
  }

  get address(): string {
    return this.#proxies.address(this.req);
  }

  get isSecure(): boolean {
    return this.#proxies.isSecure(this.req);
  }

  header(name: string): string | undefined {
    const value = this.req.headers[name];
    if (typeof value === "string") return value;
    return Array.isArray(value) ? value.join(", ") : undefined;
  }

  cookie(name: string): string | undefined {
    const header = this.req.headers.cookie;
    return header === undefined ? undefined : (this.#cookies ??= parseCookies(header))[name];
  }
}

function canDecode(path: string): boolean {
  if (!path.startsWith("/")) return false;
  try {
    return !path.includes("%") || !decodeURIComponent(path).includes("\0");
  } catch {
    return false;
  }
}

/** The application's base is the path that a host took off the URL, or else `basePath`. */
function mountOf(
  req: IncomingMessage & { originalUrl?: string },
  basePath: string,
): Pick<HttpRequest, "base" | "url" | "isUnderBase"> {
  const url = withoutOrigin(req.url ?? "/");
  const original = req.originalUrl;
  const base = original === undefined || original === req.url ? "" : strippedPrefix(withoutOrigin(original), url);
  if (!SAFE_BASE.test(base)) return { base: "", url, isUnderBase: false };
  if (base !== "" || basePath === "") return { base, url, isUnderBase: true };

  const rest = url.slice(basePath.length);
  if (!url.startsWith(basePath) || !/^([/?]|$)/.test(rest)) return { base: basePath, url, isUnderBase: false };
  return { base: basePath, url: rest.startsWith("/") ? rest : `/${rest}`, isUnderBase: true };
}

/** A request's target may be a whole URL. */
function withoutOrigin(target: string): string {
  return target.startsWith("/") ? target : target.replace(/^https?:\/\/[^/?]*\/?/i, "/");
}

function strippedPrefix(original: string, url: string): string {
  const [whole = ""] = original.split("?", 1);
  const [below = ""] = url.split("?", 1);
  if (whole.endsWith(below)) return whole.slice(0, -below.length);
  return below === "/" ? whole : "";
}
