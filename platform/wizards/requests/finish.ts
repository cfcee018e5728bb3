import { isResolution, redirectToLocation, type Resolution } from "../../actions/controller.js";
import { Errors, type FormError } from "../../forms/errors.js";
import type { Values } from "../../forms/form.js";
import { localizableError, localizableMessage } from "../../support/message.js";
import { countErrors } from "../analysis/stats.js";
import type { FinishContext } from "../definition/finisher.js";
import type { Step } from "../definition/wizard.js";
import { itemPrefix, prefixOf } from "../engine/steps.js";
import { NestedAnswers, rootOf } from "../engine/answers.js";
import type { Path, Visit } from "../engine/path.js";
import { stateOf } from "../engine/progress.js";
import { quotesForConfirmation } from "../pages/confirmation.js";
import { isAsSeen } from "../pages/review.js";
import { type RunReview, reviewOfRun } from "../submissions/review.js";
import { type AnsweredStep, submissionOf } from "../submissions/submission.js";
import { runFor } from "./access.js";
import { bindEntry, type BoundStep } from "./binding.js";
import { boundList, runChecks } from "./checks.js";
import { type Run, RunChanged } from "./run.js";
import { finishingPage, reopenStep, stepPage } from "./step-form.js";

/** The errors that the finish has found in one item of a step. */
interface RefusedItem {
  readonly visit: Visit<Step>;
  readonly id: number;
  readonly errors: readonly FormError[];
}

/** Thrown to undo the finishers' work. */
class FinishRefused extends Error {}

const IN_ITEM = /^[^.[]+\[(\d+)\]\.(.+)$/;

/** Checks every answer again, runs the finishers and closes the run. `seen` tells which answers the review showed. */
export async function finishRun(run: Run, seen?: string): Promise<Resolution> {
  const { wizard, request } = run;
  if (seen !== undefined && !isAsSeen(run, seen)) {
    request.context.messages.add(localizableMessage("awning.wizard.review.changed"));
    return run.redirectTo(wizard.pages.review);
  }
  if (wizard.review) stateOf(run.progress, wizard.pages.review);
  const answers = new NestedAnswers();
  const answered: AnsweredStep[] = [];
  for (const visit of run.path.visits) {
    const { step, address, items } = visit;
    const earlier = answers.seenFrom(address);
    const checked = step.steps ? items.map(({ entry }) => answers.ofItem(address, entry.id)) : [];
    if (step.steps) {
      const refusal = await checkAgain(run, visit, await boundList(run, visit, checked), 0, earlier);
      if (refusal) return refusal;
    } else {
      for (const { entry } of items) {
        const item = await bindEntry({ request, step, earlier }, entry, true);
        const refusal = await checkAgain(run, visit, item, entry.id, earlier);
        if (refusal) return refusal;
        checked.push(item.values);
      }
    }
    answers.add(address, step, checked);
    answered.push([visit, checked]);
  }
  const review = await reviewOfRun(run);
  const keepQuotes = await quotesForConfirmation(run);
  // Either way, no other post can finish or change the run from here on. A claim does that without a lock, which a
  // finisher would otherwise hold while it waits.
  await (wizard.hasOwnFinisher ? run.claim() : run.save());
  return runFinishers(run, answers.all, answered, review, keepQuotes);
}

/** Undefined when the item passes its step's checks. */
async function checkAgain(
  run: Run,
  visit: Visit<Step>,
  item: BoundStep,
  id: number,
  earlier: Values,
): Promise<Resolution | undefined> {
  const diversion = await runChecks(run, visit, item, id, earlier);
  const errors = visit.step.steps ? item.errors.all.map((error) => ({ ...error, field: null })) : item.errors.all;
  if (errors.length) return sendBack(run, [{ visit, id, errors }]);
  if (diversion) await run.save();
  return diversion;
}

/** Where every request for a finished run is sent. */
export function afterFinish(run: Run): Resolution {
  const location = run.row?.location;
  return location ? redirectToLocation(location) : run.redirectTo(run.wizard.pages.done);
}

async function runFinishers(
  run: Run,
  answers: Values,
  answered: readonly AnsweredStep[],
  review: RunReview,
  onFinish: () => Promise<void>,
): Promise<Resolution> {
  const { wizard, request } = run;
  const errors = new Errors();
  const submission = submissionOf(run, answered, review);
  const { owner } = request.session;
  let resolution: Resolution | undefined;
  try {
    // A savepoint: when the finishers are undone, the answers that came with this post still stay.
    await request.atomically(async () => {
      // What the finishers queue is erased with the submission.
      Object.assign(request.store.caller() ?? {}, { submission: run.info.reference });
      for (const { finisher, options } of wizard.finishers) {
        const context = run.contextWith<FinishContext>({ form: answers, answers, errors, options, submission });
        const result = await finisher.finish(context);
        if (errors.size) throw new FinishRefused();
        if (isResolution(result)) resolution = result;
      }
      await onFinish();
      await run.close("finished", request.locationOf(resolution));
    });
  } catch (error) {
    if (error instanceof RunChanged) throw error;
    return error instanceof FinishRefused ? answerRefusal(run, errors.all) : answerFailure(run, error);
  }
  // A finisher that ended the session has made the run's URL worthless to this browser.
  return resolution ?? afterFinish(request.session.owner === owner ? run : runFor(wizard, request, run.id));
}

/** Sends the person to the first of the steps whose answers the finish has refused. */
async function sendBack(run: Run, refused: readonly RefusedItem[]): Promise<Resolution> {
  for (const { visit, id, errors } of refused) {
    const state = stateOf(run.progress, visit.address);
    reopenStep(state, id, errors);
    countErrors(visit.step, state, errors);
  }
  run.progress.asksOnlyGaps = true;
  const first = (await run.findPath()).path.next as Visit<Step>;
  const redirect = await run.saveAndGoTo(first.address, { _change: run.wizard.review && 1 });
  const isHere = first.address === run.request.input.path.get("_page");
  return isHere ? stepPage(run, first, { status: 422, errors: [] }) : redirect;
}

/** A finisher's errors go to the steps that asked for their fields. Where there is none, they show by the button. */
async function answerRefusal(run: Run, errors: readonly FormError[]): Promise<Resolution> {
  const placed = errors.map((error) => itemOfError(run.path, error));
  const first = placed.find(Boolean);
  if (!first) {
    await run.save();
    return finishingPage(run, { status: 422, errors });
  }
  const byStep = new Map<Visit, RefusedItem>();
  for (const [index, error] of errors.entries()) {
    const item = placed[index] ?? { ...first, errors: [error] };
    const earlier = byStep.get(item.visit) ?? { ...item, errors: [] };
    // A page shows one item.
    if (earlier.id === item.id) byStep.set(item.visit, { ...earlier, errors: [...earlier.errors, ...item.errors] });
  }
  return sendBack(run, [...byStep.values()]);
}

/** A finisher threw. The run is kept as it was posted, and the person can press the button again. */
async function answerFailure(run: Run, error: unknown): Promise<Resolution> {
  await run.save();
  return {
    execute({ config, log, request }) {
      if (config.development || run.request.hasExceptionHandler(error)) throw error;
      log.error({ requestId: request.id, err: error }, "A wizard's finisher failed");
      const message = localizableError("awning.wizard.failed", request.id);
      return finishingPage(run, { status: 500, errors: [{ field: null, message }] });
    },
  };
}

/** An error is named by its place in the answers, as `postal.town` or `sites[1].rooms[0].area`, or after a list. */
function itemOfError(path: Path<Step>, error: FormError, prefix = ""): RefusedItem | undefined {
  const { field } = error;
  if (field === null) return undefined;
  for (const visit of path.visits.filter(({ address }) => prefixOf(address) === prefix).toReversed()) {
    const { step, address, items } = visit;
    if (step.repeat && rootOf(field) === step.name) {
      const [, index = 0, inner = null] = IN_ITEM.exec(field) ?? [];
      const id = items[Number(index)]?.entry.id;
      if (!step.steps) return { visit, id: id ?? 0, errors: [{ ...error, field: inner }] };
      const within =
        id === undefined ? undefined : itemOfError(path, { ...error, field: inner }, itemPrefix(address, id));
      return within ?? { visit, id: 0, errors: [{ ...error, field: null }] };
    }
    const [item] = items;
    if (!item?.values || (step.under !== undefined && rootOf(field) !== step.under)) continue;
    const own = step.under === undefined ? field : field.slice(step.under.length + 1) || null;
    if (own === null || (rootOf(own) in item.values && step.form.fieldAt(own)))
      return { visit, id: item.entry.id, errors: [{ ...error, field: own }] };
  }
  return undefined;
}
