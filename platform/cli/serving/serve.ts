import { setImmediate as nextTurn } from "node:timers/promises";
import { type App, createApp } from "../../app/create-app.js";
import { AwningError } from "../../support/errors.js";
import { type ServerPlan, stopRequested } from "./processes.js";

// Requests get 10 s to finish. This is for a service that never finishes closing.
const CLOSING_TIME = 25_000;

/** Serves in this process until a signal asks it to stop. */
export async function serve(plan: ServerPlan, onReady: (url: string, app: App) => void): Promise<void> {
  let report = (error: unknown): void => console.error("A promise was rejected and nothing handled it:", error);
  process.on("unhandledRejection", (error) => report(error));
  const app = await createApp({ ...plan.app, isStandalone: true });
  report = (err) => app.runtime.log.error({ err }, "A promise was rejected and nothing handled it");
  try {
    const stop = stopRequested();
    const { url } = await app.listen(plan.port, plan.host);
    onReady(url, app);
    if (!app.config.development && process.features.inspector) await releaseGarbage();
    await stop;
  } finally {
    await Promise.race([app.close(), overdue()]);
  }
}

function overdue(): Promise<never> {
  const what = `The application had not closed after ${CLOSING_TIME / 1000} s.`;
  const error = new AwningError("AWN_SERVICE_FAILED", what, { fix: "Let each service's close function finish." });
  return new Promise((_, reject) => setTimeout(reject, CLOSING_TIME, error));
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
