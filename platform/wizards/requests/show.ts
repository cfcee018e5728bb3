// Answers every GET.
import {
  type ControllerRequest,
  httpError,
  isResolution,
  redirectToLocation,
  type Resolution,
  StoredUpload,
  stream,
} from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import { findRun, findRunOfRecord } from "../../store/wizards/runs.js";
import type { Loaded } from "../definition/declare.js";
import type { Step, Wizard } from "../definition/wizard.js";
import { itemEntry, openingAddress } from "../engine/items.js";
import { itemPrefix } from "../engine/steps.js";
import { currentPage } from "../engine/navigation.js";
import { accept, filesOf, readProgress, stateOf } from "../engine/progress.js";
import { confirmationPage } from "../pages/confirmation.js";
import { absencePage, beginUrl, cancelPage, closedPage, noticePage, queryOf, startPage } from "../pages/notices.js";
import { closureOf } from "../pages/opening.js";
import { changeMark, type PageQuery } from "../pages/page.js";
import { reviewPage, tasksPage } from "../pages/review.js";
import { newRun, openRun, resumeRun, runFor } from "./access.js";
import { entryOfValues } from "./binding.js";
import { afterFinish } from "./finish.js";
import { refuseNewRun } from "./limits.js";
import { prefilledValues } from "./prefill.js";
import type { Run } from "./run.js";
import { savedPage } from "./saved-link.js";
import { stepPage } from "./step-form.js";
import { firstExpiryOf, idIn } from "./tokens.js";

export async function show(wizard: Wizard, request: ControllerRequest): Promise<Resolution> {
  const { path } = request.input;
  const [token, page] = [path.get("_run"), path.get("_page")];
  const hasStartPage = wizard.definition.start !== undefined;
  if (token === undefined && hasStartPage && !closureOf(wizard, request)) return startPage(wizard, request);
  if (token === undefined || (token === "start" && hasStartPage)) return start(wizard, request);
  if (token === "cancelled") return absencePage(wizard, request, "cancelled", 200);
  const run = await (token === "resume" ? resumeRun(wizard, request, page ?? "") : openRun(wizard, request));
  if (typeof run === "string") return (await startAgain(wizard, request, token)) ?? absencePage(wizard, request, run);
  if (run.row?.state === "finished") return page === wizard.pages.done ? confirmationPage(run) : afterFinish(run);
  await run.findPath();
  return (token === "resume" ? undefined : pageOf(run, page)) ?? run.redirectTo(currentPage(run));
}

/** Nothing is written for a run until its first post, unless `load` or `prefill` has something to put in it. */
export async function start(wizard: Wizard, request: ControllerRequest): Promise<Resolution> {
  const { session, store, context } = request;
  const closure = closureOf(wizard, request);
  if (closure) return closedPage(wizard, request, closure);
  const { load } = wizard.definition;
  const loaded = load && (await store.outsideTransaction(async () => load(context)));
  if (isResolution(loaded)) return loaded;
  const record = loaded?.record === undefined ? null : String(loaded.record);
  const identity = { wizard: wizard.name, record, user: session.user, owner: session.claim() };
  const draft = record === null ? undefined : await findRunOfRecord(store, identity);
  const run = draft ? runFor(wizard, request, draft.id, draft) : newRun(wizard, request);
  const prefilled = draft || loaded?.answered ? {} : await prefilledValues(wizard, request);
  if ((loaded || Object.keys(prefilled).length) && !draft) {
    const refusal = await refuseNewRun(run);
    if (refusal) return noticePage(wizard, request, refusal.reason, 429, { others: refusal.others });
    run.record = record;
    run.progress.startQuery = queryOf(request);
    fillRun(run, { ...loaded, answers: { ...prefilled, ...loaded?.answers } });
    await store.transaction(() => run.save());
  }
  return run.redirectTo(currentPage(await run.findPath()));
}

function fillRun(run: Run, { answers = {}, answered }: Loaded): void {
  fillSteps(run, run.wizard.steps, "", answers, answered);
  if (answered) run.progress.asksOnlyGaps = true;
}

function fillSteps(run: Run, steps: readonly Step[], prefix: string, answers: Values, answered?: boolean): void {
  for (const step of steps) {
    const own = (step.under === undefined ? answers : (answers[step.under] ?? {})) as Values;
    const items = step.repeat ? ((answers[step.name] ?? []) as Values[]) : [own];
    const typed = step.questions.filter(({ compute }) => !compute);
    const isGiven = step.repeat ? step.name in answers : typed.some(({ name }) => name in own);
    if (!isGiven && !(answered && !typed.length)) continue;
    const address = prefix + step.name;
    const state = stateOf(run.progress, address);
    items.forEach((values, id) => {
      accept(state, step.steps ? itemEntry(id) : entryOfValues(run.request, step, values, id));
      if (step.steps) fillSteps(run, step.steps, itemPrefix(address, id), values, answered);
    });
    state.done = answered;
  }
}

/**
 * Word and mail clients follow a link themselves, and give the browser the URL at which they arrived. That names a run
 * of theirs to which nothing was ever posted, so the browser starts one of its own.
 */
async function startAgain(wizard: Wizard, request: ControllerRequest, token: string): Promise<Resolution | undefined> {
  const { session, input, context } = request;
  const query = await queryOfUnusedRun(wizard, request, token);
  if (query === undefined) return undefined;
  const startUrl = beginUrl(wizard, request) + query;
  if (session.owner !== undefined) return redirectToLocation(startUrl);

  // A client that keeps no cookies would be sent round in a circle, so first see whether one comes back.
  if (!input.has("_cookie")) {
    session.claim();
    return redirectToLocation(`${context.request.base}${context.request.url.split("?")[0]}?_cookie=1`);
  }
  if (wizard.definition.load || query) return noticePage(wizard, request, "unknown", 200, { nextUrl: startUrl });
  const run = await newRun(wizard, request).findPath();
  return pageOf(run, currentPage(run));
}

/** The query of the link that started a run. Undefined if the run has been used, or the URL is not where it opened. */
async function queryOfUnusedRun(
  wizard: Wizard,
  request: ControllerRequest,
  token: string,
): Promise<string | undefined> {
  const id = idIn(token);
  if (id === undefined || firstExpiryOf(id) <= Date.now()) return undefined;
  const row = await findRun(request.store, id);
  if (row) return row.state === "open" && row.wizard === wizard.name ? readProgress(row.data).startQuery : undefined;
  const opening = wizard.sections.size ? wizard.pages.tasks : openingAddress(wizard.steps);
  return request.input.path.get("_page") === opening ? "" : undefined;
}

/** Undefined for a page that is not to be shown now. */
function pageOf(run: Run, page = ""): Resolution | undefined {
  const { wizard, row, path, request } = run;
  const { pages, definition } = wizard;
  const visit = run.visitAt(page);
  if (visit) return stepPage(run, visit);
  if (page === pages.review && wizard.review && !path.next) return reviewPage(run);
  if (page === pages.tasks && wizard.sections.size) return tasksPage(run);
  if (page === pages.cancel && definition.cancel !== false) return cancelPage(run, urlBeforeCancel(run));
  if (page === pages.saved && row && definition.save !== false) return savedPage(run);
  if (page.startsWith(`${pages.files}/`)) return download(run, page.slice(pages.files.length + 1));
  const isChanging = request.input.has("_change");
  return isChanging && path.next ? run.redirectTo(path.next.address, changeMark(request)) : undefined;
}

function urlBeforeCancel(run: Run): string {
  const { input } = run.request;
  const from = input.text("_from");
  const isPage = from !== undefined && (run.visitAt(from) || from === run.wizard.pages.review);
  const query: PageQuery = { _item: input.text("_item"), ...changeMark(run.request) };
  return isPage ? run.urlOf(from, query) : run.urlOf(currentPage(run));
}

function download({ progress, request }: Run, id: string): Resolution {
  const file = filesOf(progress).find((each) => each.id === id);
  if (!file) return httpError(404);
  return stream(file.type, new StoredUpload(request.store.files, file), { filename: file.name });
}
