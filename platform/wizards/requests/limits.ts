// What one visitor can make the server keep: how many runs, and how much in each.
import type { FormError } from "../../forms/errors.js";
import { StoredUpload } from "../../actions/controller.js";
import type { UploadedFile } from "../../forms/input.js";
import { openRunsOf } from "../../store/wizards/runs.js";
import { localizableError, scopedError } from "../../support/message.js";
import type { Step } from "../definition/wizard.js";
import { isInOptionalItem } from "../engine/items.js";
import type { Visit } from "../engine/path.js";
import { filesOfEntry, type RunSize, shownEntry, sizeOf, sizeOfEntry, sizeOfItem } from "../engine/progress.js";
import type { OtherRun } from "../pages/page.js";
import { runFor } from "./access.js";
import type { BoundStep } from "./binding.js";
import type { Run } from "./run.js";

export interface RunRefusal {
  /** Picks the texts under `awning.wizard`. */
  readonly reason: "tooManyRuns" | "tooManyStarts";
  /** None is dropped to make room. They are listed, to be finished or cancelled. */
  readonly others?: readonly OtherRun[];
}

/** Holds a session to `limits.runsPerSession` open runs of one wizard, and an address to `limits.runsPerAddress`. */
export async function refuseNewRun({ wizard, request }: Run): Promise<RunRefusal | undefined> {
  const { store, config, session, context } = request;
  const open = await openRunsOf(store, session.claim(), wizard.name);
  if (open.length < config.limits.runsPerSession)
    return (await request.countAgainstAddress()) ? undefined : { reason: "tooManyStarts" };
  const others = open
    .toSorted((a, b) => b.expiresAt - a.expiresAt)
    .map(({ id, expiresAt }) => ({
      url: runFor(wizard, request, id).urlOf(""),
      text: context.t("awning.wizard.tooManyRuns.run", context.format(new Date(expiresAt), { pattern: "medium" })),
    }));
  return { reason: "tooManyRuns", others };
}

export function errorOfRefusal({ reason }: RunRefusal): FormError {
  return { field: null, message: localizableError(`awning.wizard.${reason}.error`) };
}

/** Which of `limits.runText` and `limits.runFiles` a post would pass. */
export type Excess = Readonly<Record<keyof RunSize, boolean>>;

/** Adds an error to the post for each limit that it would take the run past. */
export function checkSize(run: Run, { step, address }: Visit<Step>, { bound, errors }: BoundStep, id: number): Excess {
  const { runText, runFiles } = run.request.config.limits;
  const state = run.progress.steps.get(address);
  const files = [...bound.files].map(([name, uploads]) => [name, uploads.map((file) => file.toJSON())]);
  const posted = sizeOfEntry({ texts: Object.fromEntries(bound.typed), files: Object.fromEntries(files) });
  // Most runs are far too small to need measuring. A character is at most three bytes.
  if (!posted.files && posted.text + 3 * (run.row?.data.length ?? 0) <= runText) return { text: false, files: false };
  const [total, replaced] = [sizeOf(run.progress), sizeOfItem(state, id)];
  const hasOtherDraft = state?.drafts?.some((draft) => draft.id !== id);
  const isNeeded =
    (state?.items?.length ?? 0) < (step.repeat?.min ?? 1) &&
    !hasOtherDraft &&
    !isInOptionalItem(run.wizard.steps, run.progress, address);

  function passes(measure: keyof RunSize, limit: number): boolean {
    // A run that was stored under higher limits must still be able to give the answers that it lacks.
    if (total[measure] > limit && isNeeded) return false;
    const growth = posted[measure] - replaced[measure];
    return growth > 0 && total[measure] + growth > limit;
  }

  const excess = { text: passes("text", runText), files: passes("files", runFiles) };
  if (excess.text) errors.addGlobal(localizableError("awning.wizard.tooMuchText", { format: "bytes", value: runText }));
  if (!excess.files) return excess;
  const held = new Set(filesOfEntry(shownEntry(state, id)).map((file) => file.id));
  const isNew = (file: UploadedFile): boolean => !(file instanceof StoredUpload && held.has(file.id));
  for (const [name, uploads] of bound.files) {
    const names = uploads.filter(isNew).map((file) => file.name);
    const limit = { format: "bytes", value: runFiles };
    if (names.length) errors.add(name, scopedError("awning.wizard", "tooManyFiles", names.join(", "), limit));
  }
  return excess;
}
