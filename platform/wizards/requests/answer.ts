// What a post does to its step: `next` and `add` take the form, and the other buttons keep it as a draft.
import { isDeepStrictEqual } from "node:util";
import { type Resolution, StoredUpload } from "../../actions/controller.js";
import { itemOf } from "../../forms/formats.js";
import { encodeValue } from "../../store/encoding.js";
import { localizableError, type Message } from "../../support/message.js";
import { countErrors } from "../analysis/stats.js";
import type { Step } from "../definition/wizard.js";
import { beginItems, limitReached } from "../engine/items.js";
import { firstGap, isFinishingStep, pageAfter } from "../engine/navigation.js";
import type { Visit, VisitItem } from "../engine/path.js";
import { loopOf } from "../engine/steps.js";
import {
  accept,
  acceptedEntry,
  dropDraft,
  type Entry,
  filesOfEntry,
  keepDraft,
  type RunFile,
  shownEntry,
  stateOf,
} from "../engine/progress.js";
import { changeMark } from "../pages/page.js";
import {
  bindEntry,
  bindPost,
  type BoundStep,
  carriesForm,
  entryOf,
  errorsOf,
  isAmong,
  isUntouched,
  mayHaveMoved,
} from "./binding.js";
import { runChecks } from "./checks.js";
import { finishRun } from "./finish.js";
import { checkSize, type Excess } from "./limits.js";
import { type Run, RunChanged } from "./run.js";
import { itemIdOf, reopenStep, returnedStepPage } from "./step-form.js";

/** A bound post, and the item that it is for. */
interface PostedItem {
  readonly posted: BoundStep;
  readonly id: number;
  readonly excess: Excess;
}

/** `next` and `add`: takes the posted item if it is valid, and shows it again if not. */
export async function answerStep(run: Run, visit: Visit<Step>, wantsAnother: boolean): Promise<Resolution> {
  const { step, items } = visit;
  const state = stateOf(run.progress, visit.address);
  const id = await postedItemId(run, visit);
  let posted = await bindPost(run.scopeOf(visit), state, id, true);

  if (step.repeat && !acceptedEntry(state, id)) {
    const isFull = items.length >= step.repeat.max;
    const isNeeded = wantsAnother ? !isFull : items.length < step.repeat.min;
    if (isUntouched(step, posted) && (!isNeeded || isEmptyYetValid(posted))) {
      dropDraft(state, id);
      return goOn(run, visit, wantsAnother);
    }
    const message = isFull && localizableError("awning.wizard.tooMany", step.repeat.max);
    if (message) posted = { ...posted, errors: errorsOf([{ field: null, message }]) };
  }
  const max = limitReached(run.wizard.steps, run.progress, visit.address);
  if (max !== undefined)
    posted = {
      ...posted,
      errors: errorsOf([{ field: null, message: localizableError("awning.wizard.tooMany", max) }]),
    };

  const item = { posted, id, excess: checkSize(run, visit, posted, id) };
  const diversion = await checkItem(run, visit, item);
  if (!diversion && !posted.errors.size) {
    accept(state, await storedEntry(run, visit, item, true));
    return goOn(run, visit, wantsAnother);
  }
  // A refused post leaves the accepted answers in force.
  if (!item.excess.text) await keepAsDraft(run, visit, item);
  countErrors(step, state, posted.errors.all);
  await run.save();
  return diversion ?? refusedPage(run, visit, item);
}

async function keepAsDraft(run: Run, visit: Visit<Step>, item: PostedItem): Promise<void> {
  keepDraft(stateOf(run.progress, visit.address), await storedEntry(run, visit, item, false));
  if (!isUntouched(visit.step, item.posted)) beginItems(run.wizard.steps, run.progress, visit.address);
}

/** When the application's code throws, the text stays as a draft, for the person to come back to. */
async function checkItem(run: Run, visit: Visit<Step>, item: PostedItem): Promise<Resolution | undefined> {
  try {
    return await runChecks(run, visit, item.posted, item.id);
  } catch (error) {
    if (error instanceof RunChanged) throw error;
    await run.request.store.outsideTransaction(async () => {
      await keepAsDraft(run, visit, item);
      await run.commit();
    });
    throw error;
  }
}

/**
 * Keeps what is in the form, unchecked. A step whose answer was altered must be passed again, so that the old answer is
 * never sent in place of the one that the person last saw there. Gives the page again if something could not be kept.
 */
export async function keepTyped(run: Run, visit: Visit<Step>, id: number): Promise<Resolution | undefined> {
  const { step, items } = visit;
  if (!carriesForm(run.request, step)) return undefined;
  const state = stateOf(run.progress, visit.address);
  const posted = await bindPost(run.scopeOf(visit), state, id, false);
  const accepted = items.find(({ entry }) => entry.id === id);
  const isUnchanged = accepted
    ? !posted.errors.size && isDeepStrictEqual(posted.values, accepted.values)
    : isUntouched(step, posted);
  if (isUnchanged) {
    state.drafts = state.drafts?.filter((draft) => draft.id !== id);
    return undefined;
  }
  const item = { posted, id, excess: checkSize(run, visit, posted, id) };
  if (!item.excess.text) await keepAsDraft(run, visit, item);
  state.done = undefined;

  const isLost = (field: string | null): boolean => field === null || !!itemOf(step.form.fieldAt(field))?.isUpload;
  if (!posted.errors.all.some(({ field }) => isLost(field))) return undefined;
  await run.save();
  return refusedPage(run, visit, item);
}

/**
 * The item that a post is for. A form for a new item may name an id that another post has taken since. It repeats that
 * item if it says the same, as a double click does. Otherwise it is one more, and replaces none.
 */
export async function postedItemId(run: Run, visit: Visit<Step>): Promise<number> {
  const state = run.progress.steps.get(visit.address);
  const id = itemIdOf(run, visit);
  if (!visit.step.repeat || !run.request.input.has("_new") || !acceptedEntry(state, id)) return id;
  for (const item of visit.items)
    if (item.entry.id >= id && (await repeatsEntry(run, visit, item))) return item.entry.id;
  return state?.nextId ?? 0;
}

/** Whether the post says the same as an item that the step has. */
export async function repeatsEntry(run: Run, visit: Visit<Step>, { entry, values }: VisitItem): Promise<boolean> {
  const scope = run.scopeOf(visit);
  const posted = await bindPost(scope, run.progress.steps.get(visit.address), entry.id, false);
  const readsAlike = !posted.errors.size && encodeValue(posted.values) === encodeValue(values);
  return readsAlike && haveSameFiles(posted, await bindEntry(scope, entry, false));
}

async function haveSameFiles(one: BoundStep, other: BoundStep): Promise<boolean> {
  for (const [name, files] of one.bound.files) {
    for (const [index, file] of files.entries()) {
      if (!(await isAmong(file, other.bound.files.get(name)?.slice(index, index + 1) ?? []))) return false;
    }
  }
  return true;
}

/** The entry of a post. Its new files go into the store, if the run has room for them. */
async function storedEntry(run: Run, visit: Visit<Step>, item: PostedItem, isAccepted: boolean): Promise<Entry> {
  const { posted, id, excess } = item;
  const previous = shownEntry(run.progress.steps.get(visit.address), id);
  const files: Record<string, RunFile[]> = {};
  for (const [name, uploads] of posted.bound.files) {
    for (const upload of uploads) {
      const held = upload instanceof StoredUpload && filesOfEntry(previous).find((file) => file.id === upload.id);
      if (held || !excess.files) (files[name] ??= []).push(held || (await run.storeFile(upload)));
    }
  }
  // A replacement that was refused must not cost the file that it was to replace.
  for (const [name, held] of Object.entries(previous?.files ?? {})) {
    const kept = held.filter((file) => !run.request.input.texts("_remove").includes(file.id));
    if (!files[name] && posted.errors.has(name) && kept.length && !mayHaveMoved(run.request, visit.step, name))
      files[name] = kept;
  }
  return entryOf(run.scopeOf(visit), posted, { id, files, previous, isAccepted });
}

function refusedPage(run: Run, visit: Visit<Step>, { posted, id, excess }: PostedItem): Resolution {
  const status = excess.text || excess.files ? 413 : run.request.errorStatus;
  return returnedStepPage(run, visit, { posted, id, status, holdsFiles: excess.text && !excess.files });
}

export async function goOn(run: Run, visit: Visit<Step>, wantsAnother: boolean): Promise<Resolution> {
  const { request, progress } = run;
  const { step, address, isDone: wasDone } = visit;
  const state = stateOf(progress, address);
  const staysHere = wantsAnother && step.repeat !== undefined;
  if (!staysHere) {
    const message = countError(step, state.items?.length ?? 0);
    if (message) reopenStep(state, state.nextId ?? 0, [{ field: null, message }]);
    else Object.assign(state, { done: true, problems: undefined });
  }
  if (state.done || state.items?.length) beginItems(run.wizard.steps, progress, address);
  await run.findPath();
  if (staysHere || !run.visitAt(address)?.isDone) return run.saveAndGoTo(address, changeMark(request));
  if (isFinishingStep(run, address)) return finishRun(run);
  // One who changes a whole item is taken through all of its pages.
  if (request.input.text("_change") === "item" && loopOf(address) !== undefined)
    return run.saveAndGoTo(pageAfter(run, address, false), changeMark(request));
  if (request.input.has("_change")) return run.saveAndGoTo(firstGap(run), changeMark(request));
  return run.saveAndGoTo(pageAfter(run, address, !wasDone && progress.asksOnlyGaps === true));
}

export function countError({ repeat }: Step, count: number): Message | undefined {
  if (repeat && count < repeat.min) return localizableError("awning.wizard.tooFew", repeat.min);
  return repeat && count > repeat.max ? localizableError("awning.wizard.tooMany", repeat.max) : undefined;
}

/** Where no field is required, an empty form would pass, but is no item. */
function isEmptyYetValid({ errors, bound }: BoundStep): boolean {
  return !errors.size && [...bound.typed.values()].flat().every((text) => !text.trim());
}
