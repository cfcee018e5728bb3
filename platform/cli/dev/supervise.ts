import type { IncomingMessage, ServerResponse } from "node:http";
import { join, resolve } from "node:path";
import { rootOf } from "../../app/config.js";
import type { Limits } from "../../support/config.js";
import { listen } from "../../app/index.js";
import { surviveFailedWrites } from "../output.js";
import { type ListenAddress, stopRequested } from "../serving/processes.js";
import { sendFailure } from "./failure-page.js";
import { relay } from "./relay.js";
import { Reloader } from "./reloader.js";
import { Restarter } from "./restarter.js";
import { Watcher } from "./watcher.js";

// The application applies its own limits. These are only loose enough not to come first.
const LIMITS = { headersTimeout: 60_000, idleTimeout: 60_000, requestTimeout: 3_600_000 } as Limits;

// The application reads these from the disk for each request. Whether index.html exists decides a route.
const STATIC_FILE = /^(layouts\/)?public\/(?!index\.html$)/;

/** Keeps the port, and serves it from a child process that is replaced whenever its code, views or texts change. */
export async function supervise(folder: string, address: ListenAddress): Promise<void> {
  const root = rootOf(folder);
  surviveFailedWrites();
  const stop = stopRequested();
  const reloader = new Reloader();

  async function answer(req: IncomingMessage, res: ServerResponse): Promise<void> {
    if (reloader.answer(req, res)) return;
    const outcome = await restarter.outcome();
    const script = reloader.scriptFor(req);
    if (outcome.awning === "failed") return sendFailure(res, outcome, root, script);
    relay(req, res, outcome.url, script).catch(() => {
      sendFailure(res, { text: "The application stopped before it answered. See the terminal." }, root, script);
    });
  }

  const server = await listen((req, res) => void answer(req, res), { ...address, limits: LIMITS, grace: 1000 });
  const watcher = new Watcher(root, (file) => {
    if (file.endsWith(".css")) reloader.restyle();
    else if (STATIC_FILE.test(file)) reloader.reload();
    else void restarter.restart(file);
  });
  watcher.ignore(resolve(process.env.AWNING_DATA || join(root, "data")));
  const app = { root, development: true, announce: server.url };
  const restarter = new Restarter({ port: 0, host: "127.0.0.1", app }, (outcome, changed) => {
    reloader.reload();
    if (outcome.awning === "ready") watcher.ignore(outcome.database);
    watcher.watch(outcome.folders);
    if (outcome.awning === "failed") return console.error(outcome.text);
    if (changed) console.log(`Reloaded after a change to ${changed}`);
  });

  watcher.watch();
  void restarter.outcome().then((outcome) => {
    const basePath = outcome.awning === "ready" ? new URL(outcome.url).pathname.replace(/\/$/, "") : "";
    console.log(`Listening at ${server.url}${basePath}`);
  });
  await stop;
  watcher.close();
  reloader.close();
  await Promise.all([server.close(), restarter.stop()]);
}
