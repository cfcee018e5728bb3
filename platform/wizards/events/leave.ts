import { isDeepStrictEqual } from "node:util";
import type { Resolution } from "../../actions/controller.js";
import { itemOf } from "../../forms/formats.js";
import { stepPage } from "../pages/step.js";
import { entryOf } from "../runs/entries.js";
import { idOfOvertaken, isOvertaken } from "../runs/item-id.js";
import { changeMark, pageBefore } from "../runs/navigation.js";
import type { Visit } from "../runs/path.js";
import { carriesForm, isUntouched, itemIdOf, readPost } from "../runs/posted.js";
import { keepDraft, removeItem, shownEntry, stateOf } from "../runs/progress.js";
import type { Run } from "../runs/run.js";
import { moveOn } from "./move-on.js";

/** `back` and `save`. */
export async function leaveStep(run: Run, visit: Visit, button: "back" | "save"): Promise<Resolution> {
  const page = button === "save" ? run.wizard.pages.saved : (pageBefore(run, visit) ?? visit.step.name);
  return (await keepTyped(run, visit)) ?? moveOn(await run.findPath(), page, changeMark(run.request));
}

/** `remove`, whose value is the item's id. */
export async function removeFromStep(run: Run, visit: Visit): Promise<Resolution> {
  const { step } = visit;
  const refusal = await keepTyped(run, visit);
  if (refusal) return refusal;
  const named = run.request.input.text("remove") ?? "";
  const id = /^\d+$/.test(named) ? Number(named) : itemIdOf(run, visit);
  if (step.repeat) removeItem(stateOf(run.progress, step.name), id);
  return moveOn(await run.findPath(), step.name, changeMark(run.request));
}

/**
 * Keeps what is in the form, unchecked. A step whose answer was altered must be passed again, so that the old answer is
 * never sent in place of the one that the person last saw there. Gives the page again if a file could not be kept.
 */
export async function keepTyped(run: Run, visit: Visit): Promise<Resolution | undefined> {
  const { step, items } = visit;
  const occasion = run.occasionOf(step);
  if (!carriesForm(occasion)) return undefined;
  const state = stateOf(run.progress, step.name);
  const id = isOvertaken(run, visit) ? await idOfOvertaken(run, visit) : itemIdOf(run, visit);
  const reading = await readPost(occasion, state, id, false);
  const accepted = items.find(({ entry }) => entry.id === id);
  const isUnchanged = accepted
    ? !reading.errors.size && isDeepStrictEqual(reading.values, accepted.values)
    : isUntouched(step, reading);
  if (isUnchanged) {
    state.drafts = state.drafts?.filter((draft) => draft.id !== id);
    return undefined;
  }
  keepDraft(
    state,
    await entryOf(occasion, reading, { runId: run.id, id, previous: shownEntry(state, id), isAccepted: false }),
  );
  state.done = undefined;

  const hasLostFile = reading.errors.all.some(
    ({ field }) => field === null || itemOf(step.form.fieldAt(field))?.type === "file",
  );
  if (!hasLostFile) return undefined;
  await run.save();
  return stepPage(run, visit, { reading, id, status: run.request.errorStatus });
}
