import { type Command, type CommandOptions, wholeNumber } from "../command.js";
import { surviveFailedWrites } from "../output.js";
import type { ListenAddress, ServerPlan } from "./processes.js";

export const ADDRESS_OPTIONS: Command["options"] = {
  port: { type: "string", help: "The port to listen on; 0 takes a free one. Default: PORT, or 3000." },
  host: { type: "string", help: "The address to listen on. Default: HOST, or 127.0.0.1." },
};

export function addressOf({ port, host }: CommandOptions): ListenAddress {
  const [source, text] = port === undefined ? ["PORT", process.env.PORT || "3000"] : ["--port", String(port)];
  return { port: wholeNumber(source, text, 0, 65535), host: String(host ?? (process.env.HOST || "127.0.0.1")) };
}

export const LAUNCH_OPTIONS: Command["options"] = {
  ...ADDRESS_OPTIONS,
  workers: { type: "string", help: "Serve from this many processes, and replace one that dies." },
};

const MOST_WORKERS = 256;

export async function launch(app: ServerPlan["app"], options: CommandOptions): Promise<number | void> {
  const plan = { ...addressOf(options), app };
  surviveFailedWrites();
  const announce = (url: string): void => console.log(`Listening at ${url}`);
  if (options.workers === undefined) return (await import("./serve.js")).serve(plan, announce);
  const count = wholeNumber("--workers", String(options.workers), 1, MOST_WORKERS);
  return (await import("./cluster.js")).serveFromWorkers(plan, count, announce);
}
