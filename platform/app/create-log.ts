import { pino } from "pino";
import type { Config } from "../support/config.js";
import type { Log } from "../support/log.js";

const MOST_CAUSES = 5;
/** How much may wait in memory for a reader that has stopped reading. */
const LARGEST_BACKLOG = 8 * 1024 * 1024;

const ignore = (): void => {};

/**
 * One JSON line for each entry, on standard output. Serving matters more than its log: an entry that cannot be written
 * is dropped, and the first one that can is followed by a count of those.
 */
export function createLog({ logLevel }: Config): Log {
  const { stdout } = process;
  let dropped = 0;
  let mayEndInMidLine = false;

  function write(line: string): void {
    if (stdout.writableLength > LARGEST_BACKLOG) return void dropped++;
    const reported = dropped;
    dropped = 0;
    stdout.write(mayEndInMidLine ? `\n${line}` : line, (error) => {
      mayEndInMidLine = Boolean(error);
      if (!error) return void (reported && log.error({ dropped: reported }, "Log entries could not be written"));
      dropped += reported + 1;
      // The stream emits the error next, and with no listener that would end the process.
      if (!stdout.listeners("error").includes(ignore)) stdout.on("error", ignore);
    });
  }

  const log = pino({ level: logLevel, serializers: { err: (error) => describe(error) } }, { write });
  return log;
}

/** Only these members are logged: a database error's others hold the row that it refused. */
function describe(error: unknown, depth = 0): unknown {
  if (!(error instanceof Error)) return { message: String(error) };
  const { name: type, message, stack, cause, code } = error as NodeJS.ErrnoException;
  return { type, code, message, stack, cause: cause && depth < MOST_CAUSES ? describe(cause, depth + 1) : undefined };
}
