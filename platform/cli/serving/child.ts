// The program of a process that serves for another: a worker of `start --workers`, or the server behind `dev`.
import { resolve } from "node:path";
import { loadConfig } from "../../app/config.js";
import { findFolders } from "../../app/loading/folders.js";
import { AwningError } from "../../support/errors.js";
import { exit, failureLine, surviveClosedPipes, surviveFailedWrites } from "../output.js";
import type { ChildReport, ServerPlan } from "./processes.js";
import { serve } from "./serve.js";

const plan = JSON.parse(process.argv[2] as string) as ServerPlan;

async function tell(report: ChildReport): Promise<void> {
  // A mistake in a pack is mended in the pack's folder, so `dev` needs the folders after a failure too.
  const folders = plan.app.development ? await sourceFolders().catch(() => []) : [];
  await new Promise((done) => process.send?.({ ...report, folders }, done));
}

async function sourceFolders(): Promise<string[]> {
  const config = await loadConfig(plan.app);
  const named = [...config.actions, ...config.extensions].map((folder) => resolve(config.root, folder));
  return [...named, ...findFolders(config, () => {}).map(({ path }) => path)];
}

surviveClosedPipes();
surviveFailedWrites();
// The channel closes however the parent ends, so no child outlives it.
process.on("disconnect", () => process.exit(1));
if (!process.connected) process.exit(1);

try {
  await serve(plan, (url, { config: { database } }) => void tell({ awning: "ready", url, database }));
  await exit(0);
} catch (error) {
  const { file, line } = error instanceof AwningError ? error : {};
  await tell({ awning: "failed", text: failureLine(error), file, line });
  await exit(1);
}
