import type { IncomingMessage, ServerResponse } from "node:http";
import { join } from "node:path";
import polka, { type Middleware as PolkaMiddleware, type Polka } from "polka";
import type { Dispatcher, Reply } from "../actions/transport.js";
import type { Config } from "../config.js";
import type { Log } from "../log.js";
import type { StaticFolder } from "./assets.js";
import { defaultHeaders } from "./default-headers.js";
import { Exchange, type Site } from "./exchange.js";
import { Head } from "./head.js";
import { createMetrics, type Metrics } from "./metrics.js";
import { borrow, mountOf, type Mount } from "./mount.js";
import { Proxies } from "./proxies.js";
import { fromMiddleware, refusal } from "./refusals.js";
import { requestLog } from "./request-log.js";
import { Seals } from "./seals.js";
import { StaticFiles } from "./static-files.js";
import { sweepUploads, Uploads } from "./uploads.js";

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

/** What a request carries through polka. */
interface Visit {
  readonly exchange: Exchange;
  readonly mount: Mount;
  /** Hands the request back to the host. */
  readonly pass: (() => void) | undefined;
}

const VISIT = Symbol("awning.visit");
const SWEEP_INTERVAL = 10 * 60 * 1000;

type Visiting = IncomingMessage & { [VISIT]?: Visit; originalUrl?: string };

const visitOf = (req: Visiting): Visit => req[VISIT]!;

export async function createHandler(options: HandlerOptions): Promise<Handler> {
  const { config } = options;
  const metrics = config.metrics ? await createMetrics() : undefined;
  const site = await createSite(options, metrics);
  const router = createRouter(options, metrics);

  return (req: Visiting, res, next) => {
    const mount = mountOf(req, config.basePath);
    const head = new Head(req, mount.base, site.proxies);
    head.locate(mount.url, config.limits);
    const giveBack = next || "path" in req ? borrow(req) : undefined;
    const pass = (): void => {
      giveBack?.();
      next?.();
    };
    req[VISIT] = { exchange: new Exchange(site, req, res, head), mount, pass: next && pass };
    req.originalUrl ??= req.url;
    req.url = mount.url;
    // Given a third argument, polka would use it in place of its own chain.
    (router.handler as Handler)(req, res);
  };
}

async function createSite(options: HandlerOptions, metrics: Metrics | undefined): Promise<Site> {
  const { config, log, dispatcher, secrets } = options;
  const folder = join(config.dataFolder, "uploads");
  await sweepUploads(folder);
  let sweptAt = Date.now();
  return {
    config,
    log,
    dispatcher,
    proxies: new Proxies(config),
    seals: new Seals(secrets, config.session.absolute),
    defaultHeaders: defaultHeaders(config.headers),
    record: requestLog(log, metrics),
    newUploads() {
      if (Date.now() - sweptAt > SWEEP_INTERVAL) {
        sweptAt = Date.now();
        void sweepUploads(folder);
      }
      return new Uploads(folder, log);
    },
  };
}

/** In order: the probes, static files, the application's middleware, and its actions. */
function createRouter(options: HandlerOptions, metrics: Metrics | undefined): Polka {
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
  return router;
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
