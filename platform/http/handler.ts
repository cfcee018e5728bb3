import type { IncomingMessage, ServerResponse } from "node:http";
import { join } from "node:path";
import polka, { type NextHandler, type Middleware as PolkaMiddleware } from "polka";
import type { Dispatcher, Reply } from "../actions/transport.js";
import type { Config } from "../support/config.js";
import type { Log } from "../support/log.js";
import type { StaticFolder } from "./assets.js";
import { readBody } from "./body.js";
import { createMetrics, requestLog } from "./monitoring.js";
import { Proxies } from "./proxies.js";
import { fromMiddleware, refusal } from "./refusals.js";
import { HttpRequest } from "./request.js";
import { Sender } from "./send.js";
import { SessionCookie } from "./session-cookie.js";
import { StaticFiles } from "./static-files.js";
import { openUploadFolder } from "./uploads.js";

/** Node middleware. With `next`, a URL that the application does not know is passed on. */
export type Handler = (req: IncomingMessage, res: ServerResponse, next?: () => void) => void;

/** Connect-style middleware, run in front of actions. */
export type Middleware = (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => unknown;

export interface HandlerOptions {
  readonly config: Config;
  readonly log: Log;
  readonly dispatcher: Dispatcher;
  /** The first seals, and all unseal. */
  readonly secrets: readonly string[];
  readonly statics: readonly StaticFolder[];
  readonly middleware: readonly Middleware[];
  ready(): Promise<boolean>;
}

/** A request passes through polka to the probes, the static files, the application's middleware and its actions. */
export async function createHandler(options: HandlerOptions): Promise<Handler> {
  const { config, log, dispatcher, middleware } = options;
  const metrics = config.metrics ? await createMetrics() : undefined;
  const record = requestLog(log, metrics);
  const proxies = new Proxies(config);
  const sender = new Sender(config, log, dispatcher, record);
  const sessionCookie = new SessionCookie(config.session, options.secrets);
  const staticFiles = new StaticFiles(options.statics, config.development, sender);
  const newUploads = await openUploadFolder(join(config.dataFolder, "uploads"), log);

  const router = polka({
    onNoMatch: step(notFound),
    onError: (error, req) => sender.refuse(requestOf(req), fromMiddleware(error)),
  });
  router.get("/_awning/live", step(sayLive));
  router.get("/_awning/ready", step(sayReady));
  if (metrics) router.get("/_awning/metrics", step(sendMetrics));
  router.use(step(serveFile));
  if (middleware.length > 0) router.use(step(watchMiddleware), ...(middleware as readonly PolkaMiddleware[]));
  router.use(step(runAction), step(serveIndex));

  function sayLive(request: HttpRequest): Promise<void> {
    return sender.send(request, plainText(200, "live\n"));
  }

  async function sayReady(request: HttpRequest): Promise<void> {
    const isReady = await options.ready().catch(() => false);
    await sender.send(request, isReady ? plainText(200, "ready\n") : plainText(503, "not ready\n"));
  }

  async function sendMetrics(request: HttpRequest): Promise<void> {
    await sender.send(request, plainText(200, await metrics!.text(), metrics!.contentType));
  }

  async function serveFile(request: HttpRequest, next: NextHandler): Promise<void> {
    if (!request.isUnderBase || request.pathError) return notFound(request);
    const file = staticFiles.find(request.rawPath);
    await (file ? staticFiles.serve(request, file) : next());
  }

  /** What middleware answers by itself has an id and a line in the log too. */
  async function watchMiddleware(request: HttpRequest, next: NextHandler): Promise<void> {
    const { res } = request;
    res.setHeader("x-request-id", request.id);
    res.once("close", () => {
      if (!request.isHandled) record(request, res.statusCode);
    });
    await next();
  }

  async function runAction(request: HttpRequest, next: NextHandler): Promise<void> {
    // Middleware may have rewritten the URL.
    request.readUrl(request.req.url!);
    const respond = request.pathError ? undefined : dispatcher.route(request);
    if (respond === undefined) return next();
    if (request.queryError) return sender.refuse(request, request.queryError);

    request.isHandled = true;
    const uploads = newUploads();
    try {
      const body = await readBody(request.req, config.limits, uploads);
      const ticket = await sessionCookie.read(request);
      const reply = await respond(body, ticket);
      await sessionCookie.write(request, ticket, reply);
      await sender.send(request, reply);
    } catch (error) {
      await sender.refuse(request, error);
    } finally {
      await uploads.discard();
    }
  }

  /** A folder's address shows its index.html, unless an action answers there. */
  async function serveIndex(request: HttpRequest, next: NextHandler): Promise<void> {
    const isPage = !request.pathError && request.rawPath.endsWith("/") && ["GET", "HEAD"].includes(request.method);
    const file = isPage ? staticFiles.find(`${request.rawPath}index.html`) : undefined;
    await (file ? staticFiles.serve(request, file) : next());
  }

  async function notFound(request: HttpRequest): Promise<void> {
    const { passToHost, pathError, queryError } = request;
    if (passToHost === undefined) return sender.refuse(request, pathError ?? queryError ?? refusal("notFound"));
    request.isHandled = true;
    passToHost();
  }

  return (req: Routed, res, next) => {
    const giveBack = next || "path" in req ? borrow(req) : undefined;
    const passToHost = (): void => {
      giveBack?.();
      next?.();
    };
    const request = new HttpRequest(req, res, config, proxies, next && passToHost);
    req[REQUEST] = request;
    req.originalUrl ??= req.url;
    req.url = request.url;
    // Given a third argument, polka would use it in place of its own chain.
    (router.handler as Handler)(req, res);
  };
}

const REQUEST = Symbol("awning.request");

type Routed = IncomingMessage & { [REQUEST]?: HttpRequest; originalUrl?: string };

const requestOf = (req: Routed): HttpRequest => req[REQUEST]!;

function step(handle: (request: HttpRequest, next: NextHandler) => Promise<void>): PolkaMiddleware {
  return (req, _res, next) => handle(requestOf(req), next);
}

function plainText(status: number, body: string, type = "text/plain; charset=utf-8"): Reply {
  return { status, headers: { "content-type": type, "cache-control": "no-store" }, body, cookies: [] };
}

const SET_BY_POLKA = ["url", "path", "query", "params", "search", "_parsedUrl"];

/**
 * Lets polka write to a request that belongs to a host, where Express makes `path` and `query` read-only.
 * The function that it returns puts everything back.
 */
function borrow(req: IncomingMessage): () => void {
  const saved = SET_BY_POLKA.map((name) => [name, Object.getOwnPropertyDescriptor(req, name)] as const);
  for (const name of ["path", "query"]) Object.defineProperty(req, name, { writable: true, configurable: true });
  return () => {
    for (const [name, descriptor] of saved) {
      if (descriptor) Object.defineProperty(req, name, descriptor);
      else Reflect.deleteProperty(req, name);
    }
  };
}
