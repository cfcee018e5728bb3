import type { Resolution } from "../../actions/declare/context.js";
import { countOpenRuns, openRunsOf } from "../../store/wizards/runs.js";
import { drawFrame } from "../pages/frame.js";
import { runFor } from "../runs/access.js";
import type { Run } from "../runs/run.js";

/**
 * Holds a session to `limits.runsPerSession` open runs of one wizard. None is dropped to make room: the page lists
 * them, to be finished or cancelled.
 */
export async function refuseAnotherRun({ wizard, call }: Run): Promise<Resolution | undefined> {
  const { store, config } = call.exchange.runtime;
  const owner = call.session.claim();
  if ((await countOpenRuns(store, owner, wizard.name)) < config.limits.runsPerSession) return undefined;
  const others = (await openRunsOf(store, owner, wizard.name))
    .toSorted((a, b) => b.expiresAt - a.expiresAt)
    .map(({ id, expiresAt }) => ({
      url: runFor(wizard, call, id).urlOf(""),
      text: call.t("awning.wizard.tooManyRuns.run", call.format(new Date(expiresAt), { pattern: "medium" })),
    }));
  const [heading, text] = [call.t("awning.wizard.tooManyRuns.title"), call.t("awning.wizard.tooManyRuns.text")];
  return {
    execute: () => drawFrame(wizard, call, { view: "wizard-notice", heading, text, data: { others }, status: 429 }),
  };
}
