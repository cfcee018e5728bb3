import type { Log } from "../support/log.js";

/** Runs `work` now and again after each pause, never twice at once. The result stops it, and waits for a run to end. */
export function repeat(title: string, pause: number, log: Log, work: () => Promise<unknown>): () => Promise<void> {
  let isStopped = false;
  let timer: NodeJS.Timeout | undefined;

  async function run(): Promise<void> {
    try {
      await work();
    } catch (error) {
      log.warn({ err: error }, `${title} failed, and will be tried again`);
    }
    if (!isStopped) timer = setTimeout(() => (running = run()), pause).unref();
  }

  let running = run();
  return () => {
    isStopped = true;
    clearTimeout(timer);
    return running;
  };
}
