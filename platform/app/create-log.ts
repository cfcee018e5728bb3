import { pino } from "pino";
import type { Config } from "../support/config.js";
import type { Log } from "../support/log.js";

const MOST_CAUSES = 5;

/** Only these members are logged: a database error's others hold the row that it refused. */
function describe(error: unknown, depth = 0): unknown {
  if (!(error instanceof Error)) return { message: String(error) };
  const { name: type, message, stack, cause, code } = error as NodeJS.ErrnoException;
  return { type, code, message, stack, cause: cause && depth < MOST_CAUSES ? describe(cause, depth + 1) : undefined };
}

/** One JSON line for each entry, on standard output. */
export function createLog({ logLevel }: Config): Log {
  return pino({ level: logLevel, serializers: { err: (error) => describe(error) } }, process.stdout);
}
