import { setImmediate as nextTurn } from "node:timers/promises";

/**
 * Gives back the 30 MB or so that loading leaves behind, which V8 would keep for as long as the server stays idle.
 * The session is inside this process and opens no port. It is the only way to ask V8 to shrink its heap.
 */
export async function releaseMemory(): Promise<void> {
  if (!process.features.inspector) return;
  const { Session } = await import("node:inspector/promises");
  const session = new Session();
  session.connect();
  await session.post("HeapProfiler.collectGarbage");
  // Disconnecting while V8 is still delivering the answer would deadlock.
  await nextTurn();
  session.disconnect();
}
