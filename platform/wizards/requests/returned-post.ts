// Posts that are answered without being taken. Nothing here writes to the run.
import {
  applyRowButton,
  type ControllerRequest,
  httpError,
  json,
  placeRows,
  type Resolution,
} from "../../actions/controller.js";
import type { Errors } from "../../forms/errors.js";
import { ROW_ORDER } from "../../forms/row-order.js";
import { StoreUnavailable } from "../../store/store.js";
import { localizableError } from "../../support/message.js";
import type { Step, Wizard } from "../definition/wizard.js";
import { rootOf } from "../engine/answers.js";
import { currentPage } from "../engine/navigation.js";
import type { Visit } from "../engine/path.js";
import { stepAt } from "../engine/steps.js";
import { textsOfRun } from "../pages/answer-texts.js";
import { followUpBlocks } from "../pages/content.js";
import { absencePage, changedFormPage, noticePage } from "../pages/notices.js";
import { formStateOf, type OtherRun, type PageFailure } from "../pages/page.js";
import { tasksPage } from "../pages/review.js";
import { hasLostStep, typedTextOf } from "../pages/typed-text.js";
import { wordingOfStep } from "../pages/wording.js";
import { formOnPage, inputNameOf, ownNameOf, ownNamesOf } from "../pages/under.js";
import { openRun } from "./access.js";
import { bindPost, type BoundStep, errorsOf } from "./binding.js";
import { checkChoices } from "./checks.js";
import { conditionalMembers } from "../definition/conditional-members.js";
import { afterFinish } from "./finish.js";
import { Run } from "./run.js";
import { finishingPage, inputsOf, itemIdOf, returnedStepPage } from "./step-form.js";
import { idIn } from "./tokens.js";

export function postedStep(wizard: Wizard, { input }: ControllerRequest): Step | undefined {
  return stepAt(wizard.steps, input.path.get("_page") ?? "");
}

/** For `sourcePage()`, and for a post that was held over a login or passed a limit of the request. */
export async function renderPost(wizard: Wizard, request: ControllerRequest): Promise<Resolution> {
  const { context, session, input } = request;
  const failure = { status: context.response.status, errors: context.errors.all };
  const page = input.path.get("_page");
  let run;
  try {
    // The database may be back although the session could not be read, and the run would then seem to have expired.
    if (failure.status === 503 && session.ticket && session.owner === undefined)
      throw new StoreUnavailable("The session could not be read.");
    run = await openRun(wizard, request, "show");
  } catch (error) {
    const step = postedStep(wizard, request);
    if (!(error instanceof StoreUnavailable) || !step || !idIn(input.path.get("_run") ?? "")) throw error;
    return returnPost(runOfPostAlone(wizard, request, step), page, failure);
  }
  if (typeof run === "string") return absencePage(wizard, request, run);
  if (run.row?.state === "finished") return afterFinish(run);
  return run.needsLogin ? signInPage(run, failure.errors) : returnPost(await run.findPath(), page, failure);
}

/** Shows the posted page again, with its text and these errors. */
export async function returnPost(
  run: Run,
  page: string | undefined,
  failure: PageFailure,
  others?: readonly OtherRun[],
): Promise<Resolution> {
  const visit = run.visitAt(page);
  const isAtTasks = run.wizard.sections.size > 0 && page === run.wizard.pages.tasks;
  if (isAtTasks) return tasksPage(run, failure);
  const untaken = hasLostStep(run.wizard, run.request) ? typedTextOf(run.wizard, run.request) : [];
  if (untaken.length) return changedFormPage(run, untaken);
  if (!visit) return run.path.next ? run.redirectTo(currentPage(run)) : finishingPage(run, failure);
  const id = itemIdOf(run, visit);
  const bound = await bindPost(run.scopeOf(visit), run.progress.steps.get(visit.address), id, false);
  const errors = errorsOf(
    failure.errors.map((error) => ({ ...error, field: error.field && (ownNameOf(visit.step, error.field) ?? null) })),
  );
  const posted = withPlacedRows(run.request, visit.step, bound, errors);
  return returnedStepPage(run, visit, { posted, id, status: failure.status, holdsFiles: !run.needsLogin, others });
}

/** Acts on a row button, and keeps the rows of a page that has used one where the person sees them. */
function withPlacedRows(request: ControllerRequest, step: Step, posted: BoundStep, errors: Errors): BoundStep {
  const { input, config } = request;
  const { form } = step;
  const rowButton = request.rowButton && { ...request.rowButton, list: ownNameOf(step, request.rowButton.list) ?? "" };
  const { bound } = posted;
  if (!rowButton && !input.has(ROW_ORDER)) return { ...posted, errors };
  const { listLength } = config.limits;
  const pressed = rowButton && applyRowButton(rowButton, form, { bound, errors: posted.errors, listLength });
  const all = pressed ? errorsOf([...errors.all, ...posted.errors.all]) : errors;
  const rows = { form, bound, values: bound.values, errors: all, pressed };
  const placed = placeRows(rows, { blankRows: "always", keepsSpareRows: true });
  return { ...posted, bound: placed.bound, errors: all, rows: placed.state };
}

/** Asks for a login. The page has the posted text and nothing of the run, since anyone may be at the keyboard. */
export async function signInPage({ wizard, request }: Run, errors: PageFailure["errors"] = []): Promise<Resolution> {
  const step = postedStep(wizard, request);
  const { base, url } = request.context.request;
  if (!step || hasLostStep(wizard, request))
    return noticePage(wizard, request, "signedOut", 403, { nextUrl: base + url, typed: typedTextOf(wizard, request) });
  // The application's view and functions expect the earlier answers.
  const definition = { ...step.definition, view: undefined, model: undefined, options: undefined };
  const run = Object.assign(runOfPostAlone(wizard, request, { ...step, definition }), { needsLogin: true });
  const error = { field: null, message: localizableError("awning.wizard.signedOut.error") };
  return returnPost(run, request.input.path.get("_page"), { status: 403, errors: [error, ...errors] });
}

/** A run that knows only the posted step, for when the stored one cannot or must not be read. */
function runOfPostAlone(wizard: Wizard, request: ControllerRequest, step: Step): Run {
  const { input } = request;
  const address = input.path.get("_page") as string;
  const run = new Run(wizard, request, input.path.get("_run") as string);
  const posted = new Set(ownNamesOf(step, [...input.body.params.keys(), ...(input.shown ?? [])]).map(rootOf));
  const questions = step.questions
    .filter(({ name, when, compute }) => !compute && (!when || posted.has(name)))
    .map((question) => ({ ...question, when: undefined }));
  const visit: Visit<Step> = { step: { ...step, questions }, address, isOpen: true, isDone: false, items: [] };
  // The later steps keep the button from saying that it submits.
  const later = wizard.steps
    .slice(wizard.steps.findIndex(({ name }) => name === address.split("/")[0]) + 1)
    .filter(({ end }) => !end);
  const ahead = later.map((other) => ({ ...visit, step: other, address: other.name, isOpen: false }));
  run.path = { visits: [visit, ...ahead], next: visit };
  run.progress.steps.set(address, { nextId: Number(input.text("_item")) || 0 });
  run.isPartial = true;
  return run;
}

/**
 * Tells the page's script what `next` would say of the fields, and which of them are asked. It runs no `check`, because
 * one may have an effect.
 */
export async function validateFields(wizard: Wizard, request: ControllerRequest): Promise<Resolution> {
  const run = await openRun(wizard, request);
  if (typeof run === "string" || run.row?.state === "finished") return httpError(404);
  const visit = (await run.findPath()).visitAt(request.input.path.get("_page"));
  if (!visit) return httpError(404);
  const posted = await bindPost(run.scopeOf(visit), run.progress.steps.get(visit.address), itemIdOf(run, visit), true);
  await checkChoices(run, visit, posted);
  const wording = wordingOfStep((await textsOfRun(run)).at(visit), visit.step);
  request.showForm(formStateOf(request, "", { ...formOnPage(visit.step, inputsOf(posted)), wording }));
  const members = conditionalMembers(visit.step).map(({ field }) => field.bareName);
  const asked = [
    ...Object.keys(posted.values).map((name) => inputNameOf(visit.step, name)),
    ...members.filter((name) => !posted.bound.unasked?.includes(name)).map((name) => inputNameOf(visit.step, name)),
    ...followUpBlocks(visit.step, run.scopeOf(visit).earlier, posted.values),
  ];
  // The page may have blank rows, which binding left out.
  const nameOnPage = (name: string): string => {
    const own = ownNameOf(visit.step, name);
    return own === undefined ? name : inputNameOf(visit.step, posted.bound.rows?.postedName(own) ?? own);
  };
  const errors = request.errorsAsJson().map((error) => ({ ...error, field: error.field && nameOnPage(error.field) }));
  return json({ errors, asked });
}
