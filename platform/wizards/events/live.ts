import { type ControllerRequest, type Resolution, json, httpError } from "../../actions/controller.js";
import { fillingOfPost } from "../pages/filling.js";
import { buttonsOnly } from "../pages/frame.js";
import { openRun } from "../runs/access.js";
import { checkChoices } from "../runs/checks.js";
import { itemIdOf, readPost } from "../runs/posted.js";
import type { Wizard } from "../wizard.js";

/**
 * Tells the page's script what `next` would say of the fields, and which of them are asked. It stores nothing, and runs
 * no `check`, because one may have an effect.
 */
export async function checkLive(wizard: Wizard, request: ControllerRequest): Promise<Resolution> {
  const run = await openRun(wizard, request);
  if (typeof run === "string" || run.row?.state === "finished") return httpError(404);
  const visit = (await run.findPath()).visitOf(request.input.path.get("_page"));
  if (!visit) return httpError(404);
  const occasion = run.occasionOf(visit.step);
  const reading = await readPost(occasion, run.progress.steps.get(visit.step.name), itemIdOf(run, visit), true);
  await checkChoices(run, occasion, reading);
  request.showForm(buttonsOnly(request, "", { ...fillingOfPost(reading), form: visit.step.form }));
  return json({ errors: request.errorsAsJson(), asked: Object.keys(reading.values) });
}
