import type { Readable } from "node:stream";
import type { Params } from "../forms/input.js";
import type { Awaitable } from "../support/awaitable.js";

/** What the session cookie holds, sealed. */
export interface Ticket {
  readonly id: string;
  /** Stays the same when a login gives the session a new id. */
  readonly owner: string;
  /** Epoch milliseconds. */
  readonly issuedAt: number;
}

export interface CookieOptions {
  /** In seconds. 0 deletes the cookie. */
  readonly maxAge?: number;
  /** True unless said otherwise. */
  readonly httpOnly?: boolean;
  readonly sameSite?: "lax" | "strict" | "none";
}

/** A request's line and headers, free of Node's types. */
export interface RequestHead {
  readonly id: string;
  readonly method: string;
  /** The path that the application is mounted under: "" or like "/apply". */
  readonly base: string;
  /** Below `base`, still percent-encoded, and known to decode. */
  readonly rawPath: string;
  /** "" or like "?a=1". */
  readonly search: string;
  readonly query: ReadonlyMap<string, readonly string[]>;
  /**
   * The query's parameters that cannot be decoded, because of a stray `%` or broken UTF-8. They are not in `query`.
   * Whatever would read one must refuse the request, and not take the parameter for absent.
   */
  readonly malformedParams: ReadonlySet<string>;
  /** The scheme and host that the browser used, and its address, after the trusted proxies. */
  readonly origin: string;
  readonly address: string;
  /** `name` is in lower case. */
  header(name: string): string | undefined;
  cookie(name: string): string | undefined;
}

export interface Body {
  readonly kind: "none" | "form" | "json" | "other";
  readonly params: Params;
  readonly json?: Readonly<Record<string, unknown>> | undefined;
  /** Set to `limits.upload` when files were dropped for passing it. */
  readonly passedLimit?: number | undefined;
  /** Set when a form could not be taken whole. Its `params` may be shown again, but must never be acted on. */
  readonly cutShort?: CutShort | undefined;
}

/**
 * What is missing from a form that passed a limit, timed out, or had files that could not be written. The body's
 * `params` hold its text fields in order, with no gaps, up to some point. An absent name may have been sent after it.
 */
export interface CutShort {
  /** The status and the message for the person. */
  readonly reason: Refusal;
  /** The fields whose text lacks its end. It is cut between characters. */
  readonly shortened: ReadonlySet<string>;
  /** The fields that came with a file. No file is kept. */
  readonly droppedFiles: ReadonlySet<string>;
}

export interface Reply {
  status: number;
  /** Names are in lower case. */
  readonly headers: Record<string, string>;
  body: string | Uint8Array | Readable | null;
  readonly cookies: { readonly name: string; readonly value: string; readonly options: CookieOptions }[];
  /** A new session cookie; null deletes it; undefined leaves it. */
  ticket?: Ticket | null | undefined;
  /** To be allowed by the content security policy. */
  nonce?: string | undefined;
  /** The action's name, for the log and the metrics. Its path may hold secrets. */
  action?: string | undefined;
  event?: string | null | undefined;
  /** Call once the body is sent or the client has gone. It never throws. */
  finish?: (() => Awaitable<void>) | undefined;
}

/** A request that is refused before it reaches an action. `key` names the cause in the bundles. */
export class Refusal extends Error {
  override readonly name: string = "Refusal";

  constructor(
    readonly status: number,
    readonly key: string,
    readonly params: readonly unknown[] = [],
  ) {
    super(key);
  }
}

/** Answers a request for which a route was found. It never rejects. */
export type Responder = (body: Body, ticket: Ticket | undefined) => Promise<Reply>;

/** The actions, as `http` sees them. */
export interface Dispatcher {
  route(head: RequestHead): Responder | undefined;
  /** The error page, or JSON, for a Refusal. Anything else is logged and answered as a 500. It never throws. */
  refuse(head: RequestHead, error: unknown): Awaitable<Reply>;
}
