// The two pages that show a whole run: the review and the task list.
import type { Resolution } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import type { Step } from "../definition/wizard.js";
import { answersOf, type Visit } from "../engine/path.js";
import {
  buttonsOf,
  formStateOf,
  type PageFailure,
  renderPage,
  type ShownRun,
  textsOfPage,
  titleOfItem,
  titleOfSection,
  titleOfStep,
} from "./page.js";
import { type AnswerRow, rowsOf, shortened } from "./rows.js";

const SEEN = "wizard-review";
const LONGEST_ANSWER = 1000;

/** Whether the review that was marked `seen` showed the answers as they are now. */
export function isAsSeen(run: ShownRun, seen: string): boolean {
  return run.request.keys.hasMark(fingerprintOf(run), seen, SEEN);
}

/** Changes whenever the answers on the path do. */
function fingerprintOf({ info, path }: ShownRun): string {
  const shown = path.visits.map(({ step, address, items }) => [
    address,
    items.map(({ entry, values = {} }) => [
      Object.keys(values),
      entry.values && entry.stamp === step.stamp ? values : entry,
    ]),
  ]);
  return info.id + JSON.stringify(shown);
}

export function reviewPage(run: ShownRun, failure?: PageFailure): Resolution {
  return { execute: () => renderReview(run, failure) };
}

async function renderReview(run: ShownRun, failure: PageFailure | undefined): Promise<Resolution> {
  const { wizard, request, path } = run;
  const { t } = request.context;
  const steps = [];
  for (const visit of path.visits) {
    const reviewed = await reviewOfStep(run, visit);
    if (reviewed.repeats || reviewed.items[0]?.rows.length) steps.push(reviewed);
  }
  // It travels in a URL, where a plain hash would let short answers be guessed.
  const seen = request.keys.mark(fingerprintOf(run), SEEN);
  const url = run.urlOf(wizard.pages.review, { _seen: seen });
  const { title, text, button } = textsOfPage(request, "review", wizard.review);
  const buttons = buttonsOf(wizard, "finish", button ?? t("awning.wizard.finish"), true);
  const total = path.visits.length + 1;
  return renderPage(wizard, request, {
    view: wizard.review?.view ?? "wizard-review",
    heading: title ?? t("awning.wizard.review.title"),
    text,
    progress: wizard.sections.size ? undefined : { number: total, total, isShown: true },
    data: { answers: answersOf(path), review: { steps, ...buttons } },
    status: failure?.status,
    form: formStateOf(request, url, { errors: failure?.errors, hidden: [["_seen", seen], ...run.hiddenInputs] }),
  });
}

async function reviewOfStep(run: ShownRun, visit: Visit<Step>) {
  const { step, address } = visit;
  const items = [];
  for (const [index, { entry, values }] of visit.items.entries()) {
    items.push({
      title: step.repeat && titleOfItem(run.request, step, index + 1),
      url: run.urlOf(address, { _change: 1, _item: step.repeat && entry.id }),
      rows: (await rowsOf(run, visit, values as Values)).map(shortenedRow),
    });
  }
  const url = run.urlOf(address, { _change: 1 });
  return { name: step.name, title: titleOfStep(run.request, step), repeats: step.repeat !== undefined, url, items };
}

function shortenedRow(row: AnswerRow): AnswerRow & { isShortened: boolean } {
  const parts = row.parts.map((part) => ({ ...part, text: shortened(part.text, LONGEST_ANSWER) }));
  return { ...row, parts, isShortened: row.parts.some(({ text }) => text.length > LONGEST_ANSWER) };
}

export function tasksPage(run: ShownRun, failure?: PageFailure): Resolution {
  return { execute: () => renderTasks(run, failure) };
}

function renderTasks(run: ShownRun, failure: PageFailure | undefined): Resolution {
  const { wizard, request, path } = run;
  const { t } = request.context;
  const sections = [...wizard.sections.keys()].flatMap((name) => {
    const visits = path.visits.filter(({ step }) => step.section === name);
    const first = visits.find(({ isDone }) => !isDone) ?? visits[0];
    if (!first) return [];
    const url = first.isOpen ? run.urlOf(first.address) : undefined;
    const status = statusOf(run, visits);
    return { name, url, status, title: titleOfSection(run, name), statusText: t(`awning.wizard.tasks.${status}`) };
  });
  const event = path.next || wizard.review ? "next" : "finish";
  const button = t(`awning.wizard.${wizard.review && !path.next ? "review.title" : event}`);
  const done = sections.filter(({ status }) => status === "done").length;
  const { title, text } = textsOfPage(request, "tasks");
  return renderPage(wizard, request, {
    view: "wizard-tasks",
    heading: title ?? t("awning.wizard.tasks.title"),
    text,
    data: { tasks: { sections, done, ...buttonsOf(wizard, event, button, false) } },
    status: failure?.status,
    form: formStateOf(request, run.urlOf(wizard.pages.tasks), { errors: failure?.errors, hidden: run.hiddenInputs }),
  });
}

function statusOf({ progress }: ShownRun, visits: readonly Visit[]): "done" | "waiting" | "started" | "new" {
  if (visits.every(({ isDone }) => isDone)) return "done";
  if (!visits[0]?.isOpen) return "waiting";
  const isStarted = visits.some(({ address, items }) => items.length || progress.steps.get(address)?.drafts);
  return isStarted ? "started" : "new";
}
