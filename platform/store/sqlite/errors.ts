import { setTimeout as sleep } from "node:timers/promises";
import { reasonOf } from "../../support/errors.js";
import { StoreUnavailable } from "../store.js";

const BUSY = 5;
const IOERR = 10;
// The rest are LOCKED, NOMEM, READONLY, FULL, CANTOPEN and PROTOCOL.
const OUTAGES = new Set([BUSY, IOERR, 6, 7, 8, 13, 14, 15]);

/** The low byte of an extended result code is its primary code. */
function codeOf(error: unknown): number {
  return ((error as { rawCode?: number } | undefined)?.rawCode ?? 0) & 0xff;
}

export function translated(error: unknown): unknown {
  if (!OUTAGES.has(codeOf(error))) return error;
  return new StoreUnavailable(`SQLite is unavailable: ${reasonOf(error)}`, { cause: error });
}

/** When the disk fails to sync, the commit may yet be found in the log after a restart. */
export function commitError(error: unknown): unknown {
  if (!(error instanceof StoreUnavailable) || codeOf(error.cause) !== IOERR) return error;
  return new StoreUnavailable(`${error.message} Whether the commit took effect is unknown.`, { cause: error.cause });
}

export function isBusy(error: unknown): boolean {
  return error instanceof StoreUnavailable && codeOf(error.cause) === BUSY;
}

/** SQLite's own busy timeout would sleep on the event loop's thread, so it is off and the waiting happens here. */
export async function whenFree<T>(attempt: () => T, deadline: number): Promise<T> {
  for (let tries = 0; ; tries++) {
    try {
      return attempt();
    } catch (error) {
      if (!isBusy(error) || performance.now() >= deadline) throw error;
    }
    await sleep(tries < 500 ? 1 : 10);
  }
}
