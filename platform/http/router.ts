import type { IncomingMessage, ServerResponse } from "node:http";
import polka, { type Middleware as PolkaMiddleware } from "polka";
import type { Reply } from "../actions/transport.js";
import type { Exchange } from "./exchange.js";
import type { Handler, HandlerOptions } from "./handler.js";
import type { Metrics } from "./metrics.js";
import type { Mount } from "./mount.js";
import { fromMiddleware, refusal } from "./refusals.js";
import { StaticFiles } from "./static-files.js";

/** What a request carries through polka. */
interface Visit {
  readonly exchange: Exchange;
  readonly mount: Mount;
  /** Hands the request back to the host. */
  readonly pass: (() => void) | undefined;
}

const VISIT = Symbol("awning.visit");

type Visiting = IncomingMessage & { [VISIT]?: Visit; originalUrl?: string };

const visitOf = (req: Visiting): Visit => req[VISIT]!;

/** In order: the probes, static files, the application's middleware, and its actions. */
export function createRouter(options: HandlerOptions, metrics: Metrics | undefined): (visit: Visit) => void {
  const { config, middleware, ready } = options;
  const router = polka({
    onNoMatch: (req) => runAction(visitOf(req), options),
    onError: (error, req) => visitOf(req).exchange.refuse(fromMiddleware(error)),
  });
  const probe = (name: string, answer: () => Promise<Reply>): void => {
    router.get(`/_awning/${name}`, async (req) => visitOf(req).exchange.send(await answer()));
  };
  probe("live", async () => plain(200, "live\n"));
  probe("ready", async () => ((await ready().catch(() => false)) ? plain(200, "ready\n") : plain(503, "not ready\n")));
  if (metrics) probe("metrics", async () => plain(200, await metrics.text(), metrics.contentType));

  const files = new StaticFiles(options.statics, config.development, options.dispatcher);
  router.use((req, _res, next) => serveFile(visitOf(req), files, next));
  if (middleware.length > 0) router.use(watchMiddleware, ...(middleware as readonly PolkaMiddleware[]));

  return (visit) => {
    const req: Visiting = visit.exchange.req;
    req[VISIT] = visit;
    req.originalUrl ??= req.url;
    req.url = visit.mount.url;
    // Most requests need nothing of polka, whose parsing and matching would only be done twice.
    if (middleware.length === 0 && !req.url.startsWith("/_awning/")) return answerDirectly(visit, files, options);
    // Given a third argument, polka would use it in place of its own chain.
    (router.handler as Handler)(req, visit.exchange.res);
  };
}

function answerDirectly(visit: Visit, files: StaticFiles, options: HandlerOptions): void {
  try {
    serveFile(visit, files, () => runAction(visit, options));
  } catch (error) {
    visit.exchange.refuse(error);
  }
}

function plain(status: number, body: string, type = "text/plain; charset=utf-8"): Reply {
  return { status, headers: { "content-type": type, "cache-control": "no-store" }, body, cookies: [] };
}

function serveFile(visit: Visit, files: StaticFiles, next: () => void): void {
  const { exchange, mount } = visit;
  if (!mount.inside || exchange.head.pathFault) return turnAway(visit);
  const answering = files.answer(exchange.head);
  if (answering === undefined) return next();
  answering.then(
    (reply) => exchange.send(reply),
    (error: unknown) => exchange.refuse(error),
  );
}

/** What middleware answers by itself has an id and a line in the log too. */
function watchMiddleware(req: IncomingMessage, res: ServerResponse, next: () => void): void {
  const { exchange } = visitOf(req);
  res.setHeader("x-request-id", exchange.head.id);
  res.once("close", () => {
    if (!exchange.taken) exchange.record(res.statusCode);
  });
  next();
}

function runAction(visit: Visit, { config, dispatcher }: HandlerOptions): void {
  const { exchange, mount } = visit;
  const { head, req } = exchange;
  // Middleware may have rewritten the URL.
  if (req.url !== mount.url) head.locate(req.url!, config.limits);
  const responder = head.pathFault ? undefined : dispatcher.route(head);
  if (responder === undefined) turnAway(visit);
  else if (head.queryFault) exchange.refuse(head.queryFault);
  else void exchange.respond(responder);
}

function turnAway({ exchange, pass }: Visit): void {
  const { head } = exchange;
  if (pass === undefined) return exchange.refuse(head.pathFault ?? head.queryFault ?? refusal("notFound"));
  exchange.taken = true;
  pass();
}
