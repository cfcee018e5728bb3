import { wholeNumber } from "../arguments.js";
import type { Command, Options } from "../command.js";
import { ADDRESS_OPTIONS, addressOf } from "./address.js";
import type { Site } from "./serve.js";

export const LAUNCH_OPTIONS: Command["options"] = {
  ...ADDRESS_OPTIONS,
  workers: { type: "string", help: "Serve from this many processes, and replace one that dies." },
};

const MOST_WORKERS = 256;

export async function launch(app: Site["app"], options: Options): Promise<number | void> {
  const site = { ...addressOf(options), app };
  const announce = (url: string): void => console.log(`Listening at ${url}`);
  if (options.workers === undefined) return (await import("./serve.js")).serve(site, announce);
  const count = wholeNumber("--workers", String(options.workers), 1, MOST_WORKERS);
  return (await import("./cluster.js")).serveFromWorkers(site, count, announce);
}
