import type { IncomingMessage, ServerResponse } from "node:http";
import { join } from "node:path";
import type { Dispatcher } from "../actions/transport.js";
import type { Config } from "../support/config.js";
import type { Log } from "../support/log.js";
import type { StaticFolder } from "./assets.js";
import { defaultHeaders } from "./default-headers.js";
import { Exchange, type Site } from "./exchange.js";
import { Head } from "./head.js";
import { createMetrics, type Metrics } from "./metrics.js";
import { borrow, mountOf } from "./mount.js";
import { Proxies } from "./proxies.js";
import { requestLog } from "./request-log.js";
import { createRouter } from "./router.js";
import { Seals } from "./seals.js";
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

const SWEEP_INTERVAL = 10 * 60 * 1000;

export async function createHandler(options: HandlerOptions): Promise<Handler> {
  const { config } = options;
  const metrics = config.metrics ? await createMetrics() : undefined;
  const site = await createSite(options, metrics);
  const route = createRouter(options, metrics);

  return (req, res, next) => {
    const mount = mountOf(req, config.basePath);
    const head = new Head(req, mount.base, site.proxies);
    head.locate(mount.url, config.limits);
    const giveBack = next || "path" in req ? borrow(req) : undefined;
    const pass = (): void => {
      giveBack?.();
      next?.();
    };
    route({ exchange: new Exchange(site, req, res, head), mount, pass: next && pass });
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
