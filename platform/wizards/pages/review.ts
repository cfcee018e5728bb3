// The two pages that show a whole run: the review and the task list.
import type { Resolution } from "../../actions/controller.js";
import type { Values } from "../../forms/form.js";
import type { Step } from "../definition/wizard.js";
import { answersOf, type Visit } from "../engine/path.js";
import { prefixOf } from "../engine/steps.js";
import { type RunTexts, textsOfRun } from "./answer-texts.js";
import { reviewOfItems } from "./loop.js";
import { buttonsOf, formStateOf, type PageFailure, renderPage, type ShownRun, stepCountOf } from "./page.js";
import { type AnswerRow, rowsOf, shortened } from "./rows.js";
import { ownTitleOf, type Texts, textsOfPage, titleOfSection, titleOfStep } from "./texts.js";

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
  const texts = await textsOfRun(run);
  const steps = [];
  for (const visit of path.visits.filter(({ address }) => !prefixOf(address))) {
    const reviewed = await reviewOfStep(run, visit, texts);
    if (reviewed.repeats || reviewed.items[0]?.rows.length) steps.push(reviewed);
  }
  // It travels in a URL, where a plain hash would let short answers be guessed.
  const seen = request.keys.mark(fingerprintOf(run), SEEN);
  const url = run.urlOf(wizard.pages.review, { _seen: seen });
  const { title, text, content, button } = textsOfPage(texts.whole, "review", wizard.review);
  const buttons = buttonsOf(wizard, "finish", button ?? t("awning.wizard.finish"), true);
  return renderPage(wizard, request, {
    view: wizard.review?.view ?? "wizard-review",
    heading: title ?? t("awning.wizard.review.title"),
    text,
    content,
    progress: wizard.sections.size ? undefined : { ...stepCountOf(wizard, undefined), isShown: true },
    data: { answers: answersOf(path), review: { steps, sections: sectionsOf(steps, texts.whole), ...buttons } },
    status: failure?.status,
    form: formStateOf(request, url, { errors: failure?.errors, hidden: [["_seen", seen], ...run.hiddenInputs] }),
  });
}

/** A section that was left and entered again is still one group. Steps that are in none stay where they were asked. */
function sectionsOf<S extends { section: string | undefined }>(steps: readonly S[], texts: Texts): object[] {
  const groups: { name: string | undefined; title: string | undefined; steps: S[] }[] = [];
  for (const step of steps) {
    const { section: name } = step;
    const group = (name === undefined ? groups.slice(-1) : groups).find((each) => each.name === name);
    if (group) group.steps.push(step);
    else groups.push({ name, title: name && titleOfSection(texts, name), steps: [step] });
  }
  return groups;
}

async function reviewOfStep(run: ShownRun, visit: Visit<Step>, runTexts: RunTexts) {
  const { step, address } = visit;
  const texts = runTexts.at(visit);
  const url = run.urlOf(address, { _change: 1 });
  const rows = step.repeat ? [] : await rowsOf(run, visit, visit.items[0]?.values as Values, texts);
  const found = step.repeat
    ? await reviewOfItems(run, visit, runTexts)
    : [{ url, rows: rows.map((row) => ({ ...row, url })) }];
  const items = found.map((item) => ({ ...item, rows: item.rows.map(shortenedRow) }));
  const title = titleOfStep(texts, step);
  const repeats = step.repeat !== undefined;
  const [first, ...others] = items[0]?.rows ?? [];
  // A heading over one row only makes the page longer, unless the row's label needs it.
  const speaksForItself =
    !ownTitleOf(texts, step) || first?.label === title || step.pageForm.fieldAt(first?.name ?? "")?.options.short;
  const heading = repeats || others.length || !speaksForItself ? title : undefined;
  return { name: step.name, section: step.section, title, heading, repeats, url, items };
}

function shortenedRow(row: AnswerRow): AnswerRow & { isShortened: boolean } {
  const parts = row.parts.map((part) => ({ ...part, text: shortened(part.text, LONGEST_ANSWER) }));
  return { ...row, parts, isShortened: row.parts.some(({ text }) => text.length > LONGEST_ANSWER) };
}

export function tasksPage(run: ShownRun, failure?: PageFailure): Resolution {
  return { execute: () => renderTasks(run, failure) };
}

async function renderTasks(run: ShownRun, failure: PageFailure | undefined): Promise<Resolution> {
  const { wizard, request, path } = run;
  const { t } = request.context;
  const texts = (await textsOfRun(run)).whole;
  const sections = [...wizard.sections.keys()].flatMap((name) => {
    const visits = path.visits.filter(({ step }) => step.section === name);
    const first = visits.find(({ isDone }) => !isDone) ?? visits[0];
    if (!first) return [];
    const url = first.isOpen ? run.urlOf(first.address) : undefined;
    const status = statusOf(run, visits);
    return { name, url, status, title: titleOfSection(texts, name), statusText: t(`awning.wizard.tasks.${status}`) };
  });
  const event = path.next || wizard.review ? "next" : "finish";
  const button = t(`awning.wizard.${wizard.review && !path.next ? "review.title" : event}`);
  const done = sections.filter(({ status }) => status === "done").length;
  const { title, text } = textsOfPage(texts, "tasks");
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
