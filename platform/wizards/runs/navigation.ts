import type { ControllerRequest } from "../../actions/controller.js";
import type { Step } from "../wizard.js";
import type { Visit } from "./path.js";
import type { Query, Run } from "./run.js";

/** A change link marks its address, and the mark is carried along until the person is back at the review. */
export function changeMark({ input }: ControllerRequest): Query {
  return input.has("_change") ? { _change: 1 } : {};
}

/** Where a person belongs who asked for a page that is not theirs to see yet. */
export function rightPage({ wizard, path }: Run): string {
  const last = path.visits.at(-1);
  if (wizard.sections.size) return last?.step.end ? last.step.name : wizard.pages.tasks;
  return path.next?.step.name ?? (wizard.review ? wizard.pages.review : (last as Visit).step.name);
}

/** The first unanswered step, or else the page with the finish button. */
export function firstGap(run: Run): string {
  const { wizard, path } = run;
  return path.next?.step.name ?? (wizard.review ? wizard.pages.review : rightPage(run));
}

/** The page after a step. With `skipsAnswered`, the first that needs an answer. */
export function pageAfter(run: Run, name: string, skipsAnswered: boolean): string {
  const { visits } = run.path;
  const index = visits.findIndex(({ step }) => step.name === name);
  const { section } = (visits[index] as Visit).step;
  const following = visits.slice(index + 1).find(({ isDone }) => !skipsAnswered || !isDone);
  return following && following.step.section === section ? following.step.name : rightPage(run);
}

/** The page before a step, or before the review. Undefined for the first. */
export function pageBefore({ wizard, path: { visits } }: Run, visit?: Visit): string | undefined {
  const previous = visits[(visit ? visits.indexOf(visit) : visits.length) - 1];
  const isInSection = visit && previous?.step.section === visit.step.section;
  return wizard.sections.size && !isInSection ? wizard.pages.tasks : previous?.step.name;
}

/** Without a review or a task list, the last step has the finish button. */
export function isFinishingStep({ wizard, path }: Run, name: string): boolean {
  const last = path.visits.at(-1)?.step;
  return !wizard.review && !wizard.sections.size && last?.name === name && !last.end;
}

/** Whether this step's answers may turn out to be the last. Its button must then say that it sends them. */
export function mayFinish({ wizard, path }: Run, { step }: Visit): boolean {
  if (wizard.review || wizard.sections.size) return false;
  const later = path.visits.slice(path.visits.findIndex((visit) => visit.step === step) + 1);
  const mayBeSkipped = ({ when }: Step): boolean =>
    when !== undefined && (when.reads?.some((name) => name === step.name || name in step.form.fields) ?? true);
  return later.every((visit) => mayBeSkipped(visit.step) || (visit.step.when !== undefined && visit !== later[0]));
}
