// The program of a process that serves for another: a worker of `start --workers`, or the server behind `dev`.
import { AwningError } from "../../problems.js";
import { failureLine } from "../failure.js";
import { exit, surviveClosedPipes } from "../output.js";
import type { Report } from "./reports.js";
import { serve, type Site } from "./serve.js";

const tell = (report: Report): Promise<unknown> => new Promise((done) => process.send?.(report, done));

surviveClosedPipes();
// The channel closes however the parent ends, so no child outlives it.
process.on("disconnect", () => process.exit(1));
try {
  await serve(JSON.parse(process.env.AWNING_SITE as string) as Site, (url) => void tell({ awning: "ready", url }));
  await exit(0);
} catch (error) {
  const { file, line } = error instanceof AwningError ? error : {};
  await tell({ awning: "failed", text: failureLine(error), file, line });
  await exit(1);
}
