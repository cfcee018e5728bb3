import { setImmediate as nextTurn } from "node:timers/promises";
import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";

const LARGEST_YOUNG_GENERATION = 12 * 1024 * 1024;
const CHECK_PAUSE = 1000;

/** V8 sizes its heap for the machine's memory, and a server's requests leave little alive. Call it once loaded. */
export async function keepHeapSmall(): Promise<void> {
  const ownFlags = [...process.execArgv, process.env.NODE_OPTIONS].join(" ");
  // Other releases of V8 may not know these flags, or not read them once running.
  if (process.versions.node.startsWith("20.") && !/semi.space|heap.growing/.test(ownFlags)) {
    setFlagsFromString("--heap-growing-percent=30");
    limitYoungGeneration();
  }
  if (process.features.inspector) await releaseGarbage();
}

/** Its largest size is fixed when the process starts, but the factor by which it grows is not. */
function limitYoungGeneration(): void {
  let wasFull = false;
  setInterval(() => {
    const young = getHeapSpaceStatistics().find(({ space_name: name }) => name === "new_space");
    const isFull = (young?.space_size ?? 0) >= LARGEST_YOUNG_GENERATION;
    if (isFull !== wasFull) setFlagsFromString(`--semi-space-growth-factor=${isFull ? 1 : 2}`);
    wasFull = isFull;
  }, CHECK_PAUSE).unref();
}

/** Gives back the 30 MB or so that loading leaves behind. The session is inside this process and opens no port. */
async function releaseGarbage(): Promise<void> {
  const { Session } = await import("node:inspector/promises");
  const session = new Session();
  session.connect();
  await session.post("HeapProfiler.collectGarbage");
  // Disconnecting while V8 is still delivering the answer could deadlock.
  await nextTurn();
  session.disconnect();
}
