import type { Resolution } from "../../actions/controller.js";
import { countOpenRuns, openRunsOf } from "../../store/wizards/runs.js";
import { drawFrame } from "../pages/frame.js";
import { runFor } from "../runs/access.js";
import type { Run } from "../runs/run.js";

/**
 * Holds a session to `limits.runsPerSession` open runs of one wizard. None is dropped to make room: the page lists
 * them, to be finished or cancelled.
 */
export async function refuseAnotherRun({ wizard, request }: Run): Promise<Resolution | undefined> {
  const { store, config } = request;
  const owner = request.session.claim();
  if ((await countOpenRuns(store, owner, wizard.name)) < config.limits.runsPerSession) return undefined;
  const others = (await openRunsOf(store, owner, wizard.name))
    .toSorted((a, b) => b.expiresAt - a.expiresAt)
    .map(({ id, expiresAt }) => ({
      url: runFor(wizard, request, id).urlOf(""),
      text: request.context.t(
        "awning.wizard.tooManyRuns.run",
        request.context.format(new Date(expiresAt), { pattern: "medium" }),
      ),
    }));
  const [heading, text] = [
    request.context.t("awning.wizard.tooManyRuns.title"),
    request.context.t("awning.wizard.tooManyRuns.text"),
  ];
  return {
    execute: () => drawFrame(wizard, request, { view: "wizard-notice", heading, text, data: { others }, status: 429 }),
  };
}
