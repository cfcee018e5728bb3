import type { Resolution } from "../../actions/controller.js";
import type { FormError } from "../../forms/errors.js";
import { localizableError } from "../../support/message.js";
import type { Failure } from "../pages/frame.js";
import { reviewPage } from "../pages/review.js";
import { stepPage } from "../pages/step.js";
import { tasksPage } from "../pages/tasks.js";
import { countErrors } from "../submissions/facts.js";
import { rootOf } from "../runs/answers.js";
import type { Visit } from "../runs/path.js";
import { reopen, stateOf } from "../runs/progress.js";
import type { Run } from "../runs/run.js";
import type { Step } from "../wizard.js";
import { moveOn } from "./move-on.js";

interface Rejection {
  readonly step: Step;
  readonly id: number;
  readonly errors: readonly FormError[];
}

const IN_ITEM = /^[^.[]+\[(\d+)\]\.(.+)$/;

/** Sends the person to the first of the steps whose answers the finish has refused. */
export async function sendBack(run: Run, rejections: readonly Rejection[]): Promise<Resolution> {
  for (const { step, id, errors } of rejections) {
    const state = stateOf(run.progress, step.name);
    reopen(state, id, errors);
    countErrors(step, state, errors);
  }
  run.progress.asksOnlyGaps = true;
  const visit = (await run.findPath()).path.next as Visit;
  const redirect = await moveOn(run, visit.step.name, { _change: run.wizard.review && 1 });
  return visit.step.name === run.request.input.path.get("_page")
    ? stepPage(run, visit, { status: 422, errors: [] })
    : redirect;
}

/** A finisher's errors go to the steps that asked for their fields. Where there is none, they show by the button. */
export async function answerRefusal(run: Run, errors: readonly FormError[]): Promise<Resolution> {
  const placed = errors.map((error) => placeOf(run, error));
  const first = placed.find(Boolean);
  if (!first) {
    await run.save();
    return finishingPage(run, { status: 422, errors });
  }
  const rejections = new Map<Step, Rejection>();
  placed.forEach((place = { ...first, errors: [] }, index) => {
    const earlier = rejections.get(place.step) ?? { ...place, errors: [] };
    const own = place.errors.length ? place.errors : [errors[index] as FormError];
    if (earlier.id === place.id) rejections.set(place.step, { ...earlier, errors: [...earlier.errors, ...own] });
  });
  return sendBack(run, [...rejections.values()]);
}

/** A finisher threw. The run is kept as it was posted, and the person can press the button again. */
export async function answerFailure(run: Run, error: unknown): Promise<Resolution> {
  const { config, log, request } = run.request.context;
  await run.save();
  return {
    execute() {
      if (config.development || run.request.hasExceptionHandler(error)) throw error;
      log.error({ requestId: request.id, err: error }, "A wizard's finisher failed");
      const message = localizableError("awning.wizard.failed", request.id);
      return finishingPage(run, { status: 500, errors: [{ field: null, message }] });
    },
  };
}

export function finishingPage(run: Run, failure: Failure): Resolution {
  if (run.wizard.review) return reviewPage(run, failure);
  return run.wizard.sections.size ? tasksPage(run, failure) : stepPage(run, run.path.visits.at(-1) as Visit, failure);
}

/** An error in a repeated step is named like `stewards[1].stewardName`, or after the step. */
function placeOf({ path }: Run, error: FormError): Rejection | undefined {
  const { field } = error;
  if (field === null) return undefined;
  for (const { step, items } of path.visits.toReversed()) {
    if (step.repeat && rootOf(field) === step.name) {
      const [, index = 0, inner = null] = IN_ITEM.exec(field) ?? [];
      return { step, id: items[Number(index)]?.entry.id ?? 0, errors: [{ ...error, field: inner }] };
    }
    const [item] = items;
    if (item?.values && rootOf(field) in item.values && step.form.fieldAt(field))
      return { step, id: item.entry.id, errors: [error] };
  }
  return undefined;
}
