import {
  type ControllerRequest,
  type Resolution,
  redirect,
  redirectToLocation,
  Refusal,
} from "../../actions/controller.js";
import type { BUTTONS } from "../definition/fields.js";
import { newRun, openRun } from "../runs/access.js";
import { rootOf } from "../runs/answers.js";
import { firstGap, pageBefore, rightPage } from "../runs/navigation.js";
import type { Visit } from "../runs/path.js";
import { carriesForm } from "../runs/posted.js";
import { stateOf } from "../runs/progress.js";
import { addressOf, type Run } from "../runs/run.js";
import type { Wizard } from "../wizard.js";
import { answerStep } from "./answer.js";
import { finishRun } from "./finish.js";
import { keepTyped, leaveStep, removeFromStep } from "./leave.js";
import { refuseAnotherRun } from "./limit.js";
import { absencePage, afterFinish, start } from "./show.js";

export type Button = (typeof BUTTONS)[number];

/** Answers every button. Posts to one run take turns, on every node. */
export async function post(wizard: Wizard, request: ControllerRequest, button: Button): Promise<Resolution> {
  const { path, body } = request.input;
  if (body.kind === "other") throw new Refusal(415, "refusal.mediaType");
  // Only `load` can say whether, and from what, a run begins.
  if (!path.has("_run") && wizard.definition.load) return start(wizard, request);
  const run = path.has("_run") ? await openRun(wizard, request, { lock: true }) : newRun(wizard, request);
  if (typeof run === "string") return absencePage(wizard, request, run);
  if (run.row?.state === "finished") return afterFinish(run);
  if (button === "cancel") return cancel(run);
  const refusal = run.row ? undefined : await refuseAnotherRun(run);
  if (refusal) return refusal;

  await run.findPath();
  const page = path.has("_run") ? path.get("_page") : rightPage(run);
  const visit = run.visitOf(page) ?? displacedVisit(run, page);
  if (visit && !visit.isOpen) {
    await keepTyped(run, visit);
    await run.save();
    return pressOutsideSteps(await run.findPath(), page, button);
  }
  if (!visit) return pressOutsideSteps(run, page, button);
  const { step } = visit;
  stateOf(run.progress, step.name);
  run.progress.at = step.name;
  if (button === "back" || button === "save") return leaveStep(run, visit, button);
  if (button === "remove") return removeFromStep(run, visit);
  const isStray = button === "finish" && visit.isDone && step.questions.length > 0 && !carriesForm({ request, step });
  if (step.end || (isStray && wizard.review)) return run.redirectTo(rightPage(run));
  return isStray && !run.path.next ? finishRun(run) : answerStep(run, visit, button === "add");
}

/** The step that a page was for, when a deploy has since renamed it or put a new step before it. */
function displacedVisit({ wizard, request, path, progress }: Run, page: string | undefined): Visit | undefined {
  const named = wizard.steps.find(({ name }) => name === page);
  if (named) return progress.at === page ? path.visits.find(({ step }) => step === named) : undefined;
  if (!request.hasSourcePage || Object.values(wizard.pages).includes(page ?? "")) return undefined;
  const posted = [...request.input.body.params.keys()].map(rootOf);
  return path.visits.find(
    ({ step }) => posted.some((name) => Object.hasOwn(step.form.fields, name)) && !progress.steps.get(step.name)?.done,
  );
}

async function pressOutsideSteps(run: Run, page: string | undefined, button: Button): Promise<Resolution> {
  const { wizard, request } = run;
  const { pages, review, sections } = wizard;
  const isAtReview = review !== undefined && page === pages.review;
  const isAtTasks = sections.size > 0 && page === pages.tasks;
  if (button === "save") {
    await run.save();
    return run.redirectTo(pages.saved);
  }
  if (button === "finish" && (review ? isAtReview : isAtTasks) && !run.path.next)
    return finishRun(run, request.input.text("_seen"));
  if (button === "back" && isAtReview && !run.path.next) return run.redirectTo(pageBefore(run) as string);
  return run.redirectTo(isAtTasks || isAtReview ? firstGap(run) : rightPage(run));
}

async function cancel(run: Run): Promise<Resolution> {
  const { wizard, request } = run;
  const target = wizard.definition.cancel;
  if (target === false) return run.redirectTo(rightPage(await run.findPath()));
  await run.close("cancelled");
  return typeof target === "string" ? redirect(target) : redirectToLocation(addressOf(wizard, request, "/cancelled"));
}
