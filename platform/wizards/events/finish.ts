import { isResolution, type Resolution } from "../../actions/controller.js";
import { Errors } from "../../forms/errors.js";
import type { Values } from "../../forms/form.js";
import { localizableMessage } from "../../support/message.js";
import type { FinishContext } from "../submissions/finisher.js";
import { isAsSeen } from "../pages/review.js";
import { runFor } from "../runs/access.js";
import { addAnswers } from "../runs/answers.js";
import { runChecks } from "../runs/checks.js";
import { stateOf } from "../runs/progress.js";
import { readEntry } from "../runs/reading.js";
import type { Run } from "../runs/run.js";
import { type Answered, submissionOf } from "../submissions/submission.js";
import { answerFailure, answerRefusal, sendBack } from "./setback.js";
import { afterFinish } from "./show.js";

/** Thrown to undo the finishers' work. */
class Refused extends Error {}

/** Checks every answer again, runs the finishers and closes the run. `seen` tells which answers the review showed. */
export async function finishRun(run: Run, seen?: string): Promise<Resolution> {
  if (seen !== undefined && !isAsSeen(run, seen)) {
    run.request.context.messages.add(localizableMessage("awning.wizard.review.changed"));
    return run.redirectTo(run.wizard.pages.review);
  }
  if (run.wizard.review) stateOf(run.progress, run.wizard.pages.review);
  const answers: Values = {};
  const answered: Answered[] = [];
  for (const { step, items } of run.path.visits) {
    const occasion = { request: run.request, step, earlier: answers };
    const checked: Values[] = [];
    for (const { entry } of items) {
      const reading = await readEntry(occasion, entry, true);
      const diversion = reading.errors.size ? undefined : await runChecks(run, occasion, reading, entry.id);
      if (reading.errors.size) return sendBack(run, [{ step, id: entry.id, errors: reading.errors.all }]);
      if (diversion) return run.save().then(() => diversion);
      checked.push(reading.values);
    }
    addAnswers(answers, step, checked);
    answered.push([step, checked]);
  }
  return conclude(run, answers, answered);
}

async function conclude(run: Run, answers: Values, answered: readonly Answered[]): Promise<Resolution> {
  const { session } = run.request;
  const errors = new Errors();
  const { owner } = session;
  let resolution: Resolution | undefined;
  try {
    // A savepoint: when the finishers are undone, the answers that came with this post still stay.
    resolution = await run.request.atomically(() => runFinishers(run, answers, answered, errors));
  } catch (error) {
    return error instanceof Refused ? answerRefusal(run, errors.all) : answerFailure(run, error);
  }
  await run.close("finished", run.request.locationOf(resolution));
  // A finisher that ended the session has made the run's address worthless to this browser.
  return resolution ?? afterFinish(session.owner === owner ? run : runFor(run.wizard, run.request, run.id, run.row));
}

async function runFinishers(
  run: Run,
  answers: Values,
  answered: readonly Answered[],
  errors: Errors,
): Promise<Resolution | undefined> {
  const submission = submissionOf(run, answered);
  let resolution: Resolution | undefined;
  for (const { finisher, options } of run.wizard.finishers) {
    const result = await finisher.finish(
      run.contextWith<FinishContext>({ form: answers, answers, errors, options, submission }),
    );
    if (errors.size) throw new Refused();
    if (isResolution(result)) resolution = result;
  }
  return resolution;
}
