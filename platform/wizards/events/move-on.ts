import type { Resolution } from "../../actions/controller.js";
import { stateOf } from "../runs/progress.js";
import type { Query, Run } from "../runs/run.js";

/** Saves the run, and sends the person to a page of it. */
export async function moveOn(run: Run, page: string, query?: Query): Promise<Resolution> {
  const { progress, path } = run;
  const isStep = run.visitOf(page) !== undefined;
  if (isStep || page === run.wizard.pages.review) stateOf(progress, page);
  if (page !== run.wizard.pages.saved) progress.at = page;
  if (!path.next) progress.asksOnlyGaps = true;
  await run.save();
  return run.redirectTo(page, isStep ? query : undefined);
}
