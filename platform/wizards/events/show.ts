import {
  type ControllerRequest,
  isResolution,
  type Resolution,
  StoredUpload,
  httpError,
  redirectToLocation,
  stream,
} from "../../actions/controller.js";
import { findRunOfRecord } from "../../store/wizards/runs.js";
import { drawAbsence, drawConfirmation, drawSaved } from "../pages/notices.js";
import { reviewPage } from "../pages/review.js";
import { stepPage } from "../pages/step.js";
import { tasksPage } from "../pages/tasks.js";
import { type Absence, newRun, openRun, resumeRun, runFor } from "../runs/access.js";
import { fillRun } from "../runs/loading.js";
import { changeMark, rightPage } from "../runs/navigation.js";
import { filesOf } from "../runs/progress.js";
import type { Run } from "../runs/run.js";
import type { Wizard } from "../wizard.js";
import { refuseAnotherRun } from "./limit.js";

/** Answers every GET. */
export async function show(wizard: Wizard, request: ControllerRequest): Promise<Resolution> {
  const { path } = request.input;
  const [token, page] = [path.get("_run"), path.get("_page")];
  if (token === undefined) return start(wizard, request);
  if (token === "cancelled") return { execute: () => drawAbsence(wizard, request, "cancelled", 200) };
  const run = await (token === "resume" ? resumeRun(wizard, request, page ?? "") : openRun(wizard, request));
  if (typeof run === "string") return absencePage(wizard, request, run);
  if (run.row?.state === "finished") {
    return page === wizard.pages.done ? { execute: () => drawConfirmation(run) } : afterFinish(run);
  }
  await run.findPath();
  return (token === "resume" ? undefined : pageOf(run, page)) ?? run.redirectTo(rightPage(run));
}

export function absencePage(wizard: Wizard, request: ControllerRequest, absence: Absence): Resolution {
  return { execute: () => drawAbsence(wizard, request, absence) };
}

/** Where every request for a finished run is sent. */
export function afterFinish(run: Run): Resolution {
  const location = run.row?.location;
  return location ? redirectToLocation(location) : run.redirectTo(run.wizard.pages.done);
}

/** Undefined for a page that is not to be shown now. */
export function pageOf(run: Run, page = ""): Resolution | undefined {
  const { wizard, row, path, request } = run;
  const { pages } = wizard;
  const visit = run.visitOf(page);
  if (visit) return stepPage(run, visit);
  if (page === pages.review && wizard.review && !path.next) return reviewPage(run);
  if (page === pages.tasks && wizard.sections.size) return tasksPage(run);
  if (page === pages.saved && row && wizard.definition.save !== false)
    return { execute: () => drawSaved(run, row.expiresAt) };
  if (page.startsWith(`${pages.files}/`)) return download(run, page.slice(pages.files.length + 1));
  return request.input.has("_change") && path.next
    ? run.redirectTo(path.next.step.name, changeMark(request))
    : undefined;
}

function download({ progress, request }: Run, id: string): Resolution {
  const file = filesOf(progress).find((each) => each.id === id);
  if (!file) return httpError(404);
  return stream(file.type, new StoredUpload(request.store.files, file), { filename: file.name });
}

/** Nothing is written for a run until its first post, unless `load` has something to put in it. */
export async function start(wizard: Wizard, request: ControllerRequest): Promise<Resolution> {
  const loaded = await wizard.definition.load?.(request.context);
  if (isResolution(loaded)) return loaded;
  const { session, store } = request;
  const record = loaded?.record === undefined ? null : String(loaded.record);
  const identity = { wizard: wizard.name, record, user: session.user, owner: session.claim() };
  const draft = record === null ? undefined : await findRunOfRecord(store, identity);
  const run = draft ? runFor(wizard, request, draft.id, draft) : newRun(wizard, request);
  if (loaded && !draft) {
    const refusal = await refuseAnotherRun(run);
    if (refusal) return refusal;
    run.record = record;
    fillRun(run, loaded);
    await store.transaction(() => run.save());
  }
  return run.redirectTo(rightPage(await run.findPath()));
}
