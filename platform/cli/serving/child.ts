// The program of a process that serves for another: a worker of `start --workers`, or the server behind `dev`.
import { AwningError } from "../../support/errors.js";
import { failureLine } from "../failure.js";
import { exit, surviveClosedPipes } from "../output.js";
import type { Report } from "./reports.js";
import { serve, type Site } from "./serve.js";

const tell = (report: Report): Promise<unknown> => new Promise((done) => process.send?.(report, done));

surviveClosedPipes();
// The channel closes however the parent ends, so no child outlives it.
process.on("disconnect", () => process.exit(1));
if (!process.connected) process.exit(1);

try {
  const site = JSON.parse(process.argv[2] as string) as Site;
  await serve(site, (url, { config: { database, actions, extensions } }) => {
    void tell({ awning: "ready", url, database, folders: [...actions, ...extensions] });
  });
  await exit(0);
} catch (error) {
  const { file, line } = error instanceof AwningError ? error : {};
  await tell({ awning: "failed", text: failureLine(error), file, line });
  await exit(1);
}
