import type { Call } from "../../actions/lifecycle/call.js";
import type { Resolution } from "../../actions/declare/context.js";
import { errorsAsJson } from "../../actions/rendering/form-state.js";
import { json } from "../../actions/resolutions/data.js";
import { httpError } from "../../actions/resolutions/http-error.js";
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
export async function checkLive(wizard: Wizard, call: Call): Promise<Resolution> {
  const run = await openRun(wizard, call);
  if (typeof run === "string" || run.row?.state === "finished") return httpError(404);
  const visit = (await run.findPath()).visitOf(call.input.path.get("_page"));
  if (!visit) return httpError(404);
  const occasion = run.occasionOf(visit.step);
  const reading = await readPost(occasion, run.progress.steps.get(visit.step.name), itemIdOf(run, visit), true);
  await checkChoices(run, occasion, reading);
  call.formState = buttonsOnly(call, "", { ...fillingOfPost(reading), form: visit.step.form });
  return json({ errors: errorsAsJson(call), asked: Object.keys(reading.values) });
}
