import type { ControllerRequest, Resolution, StoredUpload, FormState } from "../../actions/controller.js";
import { StoreUnavailable } from "../../store/store.js";
import type { KeptFile } from "../../views/page.js";
import { keptFilesOf } from "../pages/filling.js";
import { stepPage } from "../pages/step.js";
import { openRun } from "../runs/access.js";
import { rightPage } from "../runs/navigation.js";
import type { Visit } from "../runs/path.js";
import { itemIdOf, readPost } from "../runs/posted.js";
import { shownEntry } from "../runs/progress.js";
import { addErrors, type Reading } from "../runs/reading.js";
import { Run } from "../runs/run.js";
import { idIn } from "../runs/run-id.js";
import type { Step, Wizard } from "../wizard.js";
import { finishingPage } from "./setback.js";
import { absencePage, afterFinish } from "./show.js";

export function stepOf(wizard: Wizard, request: ControllerRequest): Step | undefined {
  return wizard.steps.find(({ name }) => name === request.input.path.get("_page"));
}

/** Shows a post again without taking it: for `sourcePage()`, and for one that was held over a login. */
export async function redraw(wizard: Wizard, request: ControllerRequest): Promise<Resolution> {
  const run = await reopenRun(wizard, request).catch((error: unknown) => withoutStore(wizard, request, error));
  if (typeof run === "string") return absencePage(wizard, request, run);
  if (run.row?.state === "finished") return afterFinish(run);
  if (!run.path.visits.length) await run.findPath();

  const failure = { status: request.context.response.status, errors: request.context.errors.all };
  const visit = run.visitOf(request.input.path.get("_page"));
  if (!visit) return run.path.next ? run.redirectTo(rightPage(run)) : finishingPage(run, failure);
  const id = itemIdOf(run, visit);
  const reading = await readPost(run.occasionOf(visit.step), run.progress.steps.get(visit.step.name), id, false);
  reading.errors.clear();
  addErrors(reading.errors, failure.errors);
  const held = keptFilesOf(run, shownEntry(run.progress.steps.get(visit.step.name), id));
  return stepPage(run, visit, {
    reading,
    id,
    status: failure.status,
    files: await filesToList(request, reading, held),
  });
}

/** The post's new files are held by token, as on any form, until a post that is taken gives them to the run. */
async function filesToList(
  request: ControllerRequest,
  { bound }: Reading,
  held: FormState["files"],
): Promise<FormState["files"]> {
  const files = new Map<string, readonly KeptFile[]>();
  try {
    for (const [name, uploads] of bound.files) {
      const own = held?.get(name)?.filter(({ id }) => uploads.some((file) => (file as StoredUpload).id === id)) ?? [];
      const sent = uploads.filter((file) => !own.some(({ id }) => (file as StoredUpload).id === id));
      files.set(name, [...own, ...((await request.keepFiles(new Map([[name, sent]]))).get(name) ?? [])]);
    }
    return files;
  } catch (error) {
    if (error instanceof StoreUnavailable) return held;
    throw error;
  }
}

/** The database may be back although the session could not be read, and the run would then seem to have expired. */
async function reopenRun(wizard: Wizard, request: ControllerRequest): ReturnType<typeof openRun> {
  const { session } = request;
  const { response } = request.context;
  if (response.status === 503 && session.ticket && session.owner === undefined) {
    throw new StoreUnavailable("The session could not be read.");
  }
  return openRun(wizard, request);
}

/** While the database is away, a step can still be drawn from the post alone, so that its text is not lost. */
function withoutStore(wizard: Wizard, request: ControllerRequest, error: unknown): Run {
  const step = stepOf(wizard, request);
  const token = request.input.path.get("_run") ?? "";
  if (!(error instanceof StoreUnavailable) || !step || !idIn(token)) throw error;
  const run = new Run(wizard, request, token);
  const questions = step.questions.filter(({ name, when }) => !when || request.input.has(name));
  const alone = { ...step, questions: questions.map((question) => ({ ...question, when: undefined })) };
  const visit: Visit = { step: alone, isOpen: true, isDone: false, items: [] };
  const later = wizard.steps.slice(wizard.steps.indexOf(step) + 1).filter(({ end }) => !end);
  run.path = { visits: [visit, ...later.map((other) => ({ ...visit, step: other, isOpen: false }))], next: visit };
  run.progress.steps.set(step.name, { nextId: Number(request.input.text("_item")) || 0 });
  return run;
}
