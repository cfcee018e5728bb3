// Answers every button. A post reads the run, does its work, and writes the run only if no other post has meanwhile.
// No lock is held while the application's code waits.
import {
  type ControllerRequest,
  redirect,
  redirectToLocation,
  Refusal,
  type Resolution,
} from "../../actions/controller.js";
import { isClaimed, waitForClaim } from "../../store/claims.js";
import { StoreUnavailable } from "../../store/store.js";
import type { BUTTONS } from "../definition/fields.js";
import type { Step, Wizard } from "../definition/wizard.js";
import { rootOf } from "../engine/answers.js";
import { removedItemAround } from "../engine/items.js";
import { currentPage, firstGap, pageBefore } from "../engine/navigation.js";
import type { Visit } from "../engine/path.js";
import { filesOf, removeItem, stateOf } from "../engine/progress.js";
import { itemsAround, loopOf, prefixOf, stepAt } from "../engine/steps.js";
import { removedItemPage } from "../pages/loop.js";
import { absencePage, changedFormPage } from "../pages/notices.js";
import { type Closure, closureOf } from "../pages/opening.js";
import { changeMark, wizardUrl } from "../pages/page.js";
import { hasLostStep, movedTextOf, typedTextOf } from "../pages/typed-text.js";
import { newRun, openRun } from "./access.js";
import { answerStep, keepTyped, postedItemId } from "./answer.js";
import { carriesForm } from "./binding.js";
import { afterFinish, finishRun } from "./finish.js";
import { errorOfRefusal, refuseNewRun } from "./limits.js";
import { addItem, leaveLoop, postedAddress, removeNamedItem } from "./loop.js";
import { returnPost, signInPage } from "./returned-post.js";
import { type Run, RunChanged } from "./run.js";
import { asksForMail, mailSavedLink } from "./saved-link.js";
import { start } from "./show.js";
import { stepPage } from "./step-form.js";

/** `askCancel` is `cancel` with the value `ask`, and `language` is a switch of language. */
export type Button = (typeof BUTTONS)[number] | "askCancel" | "language";

/** Each retry means that another post has succeeded, so only a flood of posts to one run gets this far. */
const MAX_ATTEMPTS = 100;

/** `onRun` is told of each run that the post opens, so that its claim can be released after the commit. */
export async function post(
  wizard: Wizard,
  request: ControllerRequest,
  button: Button,
  onRun: (run: Run) => void,
): Promise<Resolution> {
  const { store, input } = request;
  if (input.body.kind === "other") throw new Refusal(415, "refusal.mediaType");
  // Only `load` can say whether, and from what, a run begins. While the wizard is closed, none does.
  if (!input.path.has("_run") && (wizard.definition.load || closureOf(wizard, request))) return start(wizard, request);
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const restore = request.checkpoint();
    const run = input.path.has("_run") ? await openRun(wizard, request, "take") : newRun(wizard, request);
    if (typeof run === "string") return absencePage(wizard, request, run);
    if (run.row?.state === "finished") return afterFinish(run);
    onRun(run);
    const { claim } = run.progress;
    if (claim !== undefined && (await isClaimed(store, claim))) await waitForClaim(store, claim);
    else {
      try {
        return await press(run, button, attempt > 0);
      } catch (error) {
        if (!(await isConflict(run, error))) throw error;
      }
    }
    await run.abandon();
    restore();
  }
  throw new StoreUnavailable("Too many posts are changing one run at once.");
}

/** Another post may also have deleted a file that this one was reading. */
async function isConflict(run: Run, error: unknown): Promise<boolean> {
  return (
    error instanceof RunChanged || (filesOf(run.progress).length > 0 && (await run.hasChanged().catch(() => false)))
  );
}

async function press(run: Run, button: Button, isRetry: boolean): Promise<Resolution> {
  const { request, progress } = run;
  const { path } = request.input;
  progress.startQuery = undefined;
  await run.findPath();
  const page = path.has("_run") ? await postedAddress(run, path.get("_page") ?? "") : currentPage(run);
  const isRemoved = stepAt(run.wizard.steps, page) !== undefined && removedItemAround(progress, page) !== undefined;
  const visit = isRemoved
    ? undefined
    : (run.visitAt(page) ?? (isRetry ? overtakenVisit(run, page) : undefined) ?? displacedVisit(run, page));
  if (run.needsLogin) return keepUntilLogin(run, visit);
  if (button === "cancel") return cancel(run);
  const refusal = run.row ? undefined : await refuseNewRun(run);
  if (refusal) return returnPost(run, page, { status: 429, errors: [errorOfRefusal(refusal)] }, refusal.others);

  if (isRemoved) return removedItemPage(run);
  const outdated = await showUntakenText(run, visit);
  if (outdated) return outdated;
  const closure = ["next", "add", "finish"].includes(button) && closureOf(run.wizard, request);
  if (closure) return keepWhileClosed(run, page, visit, closure);
  if (visit?.isOpen) return pressOnStep(run, visit, button);
  if (visit) {
    await keepTyped(run, visit, await postedItemId(run, visit));
    await run.findPath();
    await run.save();
  } else if (run.isAdopted) await run.save();
  return pressOutsideSteps(run, page, button);
}

async function pressOnStep(run: Run, visit: Visit<Step>, button: Button): Promise<Resolution> {
  const { wizard, request, progress } = run;
  const { step, address } = visit;
  stateOf(progress, address);
  progress.at = address;
  if (step.steps) {
    if (button === "add") return addItem(run, visit);
    if (button === "remove") return removeNamedItem(run, visit);
    if (button === "next" || button === "finish") return leaveLoop(run, visit);
  }
  if (button === "next" || button === "add" || button === "finish") {
    const isBareFinish =
      button === "finish" && visit.isDone && step.questions.length > 0 && !carriesForm(request, step);
    if (step.end || (isBareFinish && wizard.review)) return run.redirectTo(currentPage(run));
    return isBareFinish && !run.path.next ? finishRun(run) : answerStep(run, visit, button === "add");
  }

  const id = await postedItemId(run, visit);
  const named = request.input.text("remove") ?? "";
  const removed = button !== "remove" || !step.repeat ? undefined : /^\d+$/.test(named) ? Number(named) : id;
  // The item goes first, since the typed text may need its room.
  if (removed !== undefined) {
    removeItem(progress, address, removed);
    await run.findPath();
  }
  const returned = removed === id ? undefined : await keepTyped(run, run.visitAt(address) ?? visit, id);
  if (returned) return returned;

  const before = pageBefore(run, run.visitAt(address));
  const sameForm = { ...changeMark(request), _item: step.repeat && !step.steps ? id : undefined };
  await run.findPath();
  if (button === "save") return run.saveAndGoTo(wizard.pages.saved);
  if (button === "back") return run.saveAndGoTo(before ?? address, changeMark(request));
  if (button !== "askCancel") return run.saveAndGoTo(address, button === "remove" ? changeMark(request) : sameForm);
  await run.save();
  return run.redirectTo(wizard.pages.cancel, { _from: address, ...sameForm });
}

async function pressOutsideSteps(run: Run, page: string | undefined, button: Button): Promise<Resolution> {
  const { pages, review, sections } = run.wizard;
  const isAtReview = review !== undefined && page === pages.review;
  const isAtTasks = sections.size > 0 && page === pages.tasks;
  if (button === "save") {
    if (page === pages.saved && asksForMail(run)) return mailSavedLink(run);
    await run.save();
    return run.redirectTo(pages.saved);
  }
  if (button === "askCancel") return run.redirectTo(pages.cancel, { _from: isAtReview ? page : undefined });
  if (button === "language" && Object.values(pages).includes(page ?? "")) return run.redirectTo(page as string);
  if (button === "finish" && (review ? isAtReview : isAtTasks) && !run.path.next)
    return finishRun(run, run.request.input.text("_seen"));
  if (button === "back" && isAtReview && !run.path.next) return run.redirectTo(pageBefore(run) as string);
  return run.redirectTo(isAtTasks || isAtReview ? firstGap(run) : currentPage(run));
}

/** The posted step, when another post has taken it off the path while this one was under way. Its text is still kept. */
function overtakenVisit({ wizard }: Run, address = ""): Visit<Step> | undefined {
  const step = stepAt(wizard.steps, address);
  return step && { step, address, isOpen: false, isDone: false, items: [] };
}

/** The step that a page was for, when a deploy has since renamed it or put a new step before it. */
function displacedVisit({ wizard, request, path, progress }: Run, page = ""): Visit<Step> | undefined {
  if (stepAt(wizard.steps, page)) return path.visits.find(({ address }) => address === page && progress.at === page);
  if (!request.hasSourcePage || Object.values(wizard.pages).includes(page)) return undefined;
  const posted = [...request.input.body.params.keys()].map(rootOf);
  const idsOf = (address: string): string => String(itemsAround(address).map(({ id }) => id));
  const isLoopRenamed = !stepAt(wizard.steps, loopOf(page) ?? "");
  const isInSameItem = (address: string): boolean =>
    isLoopRenamed ? idsOf(address) === idsOf(page) : prefixOf(address) === prefixOf(page);
  return path.visits.find(
    ({ step, address }) =>
      isInSameItem(address) &&
      posted.some((name) => Object.hasOwn(step.pageForm.fields, name)) &&
      !progress.steps.get(address)?.done,
  );
}

/** After a deploy, a page may bring text that its step cannot take. That is shown back, and the rest is a draft. */
async function showUntakenText(run: Run, visit: Visit<Step> | undefined): Promise<Resolution | undefined> {
  const { wizard, request } = run;
  const isLost = hasLostStep(wizard, request);
  if (!isLost && !run.isRevised) return undefined;
  const taker = visit?.step.steps ? undefined : visit;
  const typed = taker ? movedTextOf(wizard, request, taker.step) : typedTextOf(wizard, request);
  if (!typed.length) return undefined;
  const returned = taker && (await keepTyped(run, taker, await postedItemId(run, taker)));
  await run.findPath();
  if (!returned && (taker || run.isAdopted)) await run.save();
  return changedFormPage(run, returned ? typedTextOf(wizard, request).concat(isLost ? [] : typed) : typed);
}

/** Nothing is taken or sent, but the page's text and files are kept, to be copied or for a later opening. */
async function keepWhileClosed(
  run: Run,
  page: string | undefined,
  visit: Visit<Step> | undefined,
  { error }: Closure,
): Promise<Resolution> {
  const returned = visit && (await keepTyped(run, visit, await postedItemId(run, visit)));
  if (returned) return returned;
  await run.findPath();
  await run.save();
  const failure = { status: 403, errors: [{ field: null, message: error }] };
  const shown = run.visitAt(visit?.address);
  return shown ? stepPage(run, shown, failure) : returnPost(run, page, failure);
}

/** The draft is there however the person comes back after the login. */
async function keepUntilLogin(run: Run, visit: Visit<Step> | undefined): Promise<Resolution> {
  if (visit) {
    await keepTyped(run, visit, await postedItemId(run, visit));
    await run.save();
  }
  return signInPage(run);
}

async function cancel(run: Run): Promise<Resolution> {
  const { wizard, request } = run;
  const target = wizard.definition.cancel;
  if (target === false) return run.redirectTo(currentPage(run));
  // Even a cancelled run is a row. Past the limit there is none, and nothing to delete.
  if (run.row || (await request.countAgainstAddress())) await run.close("cancelled");
  return typeof target === "string" ? redirect(target) : redirectToLocation(wizardUrl(wizard, request, "/cancelled"));
}
