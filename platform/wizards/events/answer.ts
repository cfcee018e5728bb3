import type { Resolution } from "../../actions/controller.js";
import { Errors } from "../../forms/errors.js";
import { localizableError, type Message } from "../../support/message.js";
import { stepPage } from "../pages/step.js";
import { countErrors } from "../submissions/facts.js";
import { runChecks } from "../runs/checks.js";
import { entryOf } from "../runs/entries.js";
import { idOfOvertaken, isOvertaken } from "../runs/item-id.js";
import { changeMark, firstGap, isFinishingStep, pageAfter } from "../runs/navigation.js";
import type { Visit } from "../runs/path.js";
import { isUntouched, itemIdOf, readPost } from "../runs/posted.js";
import { accept, acceptedEntry, dropDraft, keepDraft, reopen, shownEntry, stateOf } from "../runs/progress.js";
import type { Reading } from "../runs/reading.js";
import type { Run } from "../runs/run.js";
import type { Step } from "../wizard.js";
import { finishRun } from "./finish.js";
import { moveOn } from "./move-on.js";

/** `next` and `add`: takes the posted item if it is valid, and shows it again if not. */
export async function answerStep(run: Run, visit: Visit, wantsAnother: boolean): Promise<Resolution> {
  const { step, items } = visit;
  const state = stateOf(run.progress, step.name);
  const id = isOvertaken(run, visit) ? await idOfOvertaken(run, visit) : itemIdOf(run, visit);
  const occasion = run.occasionOf(step);
  let reading = await readPost(occasion, state, id, true);

  if (step.repeat && !acceptedEntry(state, id)) {
    const isFull = items.length >= step.repeat.max;
    const isNeeded = wantsAnother ? !isFull : items.length < step.repeat.min;
    if (isUntouched(step, reading) && (!isNeeded || isEmptyYetValid(reading))) {
      dropDraft(state, id);
      return goOn(run, visit, wantsAnother);
    }
    if (isFull) reading = withOnlyError(reading, localizableError("awning.wizard.tooMany", step.repeat.max));
  }

  const diversion = reading.errors.size ? undefined : await runChecks(run, occasion, reading, id);
  const isAccepted = !diversion && !reading.errors.size;
  const entry = await entryOf(occasion, reading, { runId: run.id, id, previous: shownEntry(state, id), isAccepted });
  if (isAccepted) {
    accept(state, entry);
    return goOn(run, visit, wantsAnother);
  }
  // A refused post leaves the accepted answers in force.
  keepDraft(state, entry);
  countErrors(step, state, reading.errors.all);
  await run.save();
  const status = run.request.errorStatus;
  return diversion ?? stepPage(run, visit, { reading, id, status });
}

async function goOn(run: Run, { step, isDone: wasDone }: Visit, wantsAnother: boolean): Promise<Resolution> {
  const { request, progress } = run;
  const state = stateOf(progress, step.name);
  const staysHere = wantsAnother && step.repeat !== undefined;
  if (!staysHere) {
    const shortfall = countError(step, state.items?.length ?? 0);
    if (shortfall) reopen(state, state.nextId ?? 0, [{ field: null, message: shortfall }]);
    else Object.assign(state, { done: true, problems: undefined });
  }
  await run.findPath();
  const visit = run.visitOf(step.name) as Visit;
  if (staysHere || !visit.isDone) return moveOn(run, step.name, changeMark(request));
  if (isFinishingStep(run, step.name)) return finishRun(run);
  if (request.input.has("_change")) return moveOn(run, firstGap(run), changeMark(request));
  return moveOn(run, pageAfter(run, step.name, !wasDone && progress.asksOnlyGaps === true));
}

function countError({ repeat }: Step, count: number): Message | undefined {
  if (repeat && count < repeat.min) return localizableError("awning.wizard.tooFew", repeat.min);
  return repeat && count > repeat.max ? localizableError("awning.wizard.tooMany", repeat.max) : undefined;
}

/** Where no field is required, an empty form would pass, but is no item. */
function isEmptyYetValid({ errors, bound }: Reading): boolean {
  return !errors.size && [...bound.typed.values()].flat().every((text) => !text.trim());
}

function withOnlyError(reading: Reading, message: Message): Reading {
  const errors = new Errors();
  errors.addGlobal(message);
  return { ...reading, errors };
}
