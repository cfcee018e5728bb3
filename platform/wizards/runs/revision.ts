import type { Step, Wizard } from "../wizard.js";
import { withField } from "./entries.js";
import { type Entry, type Progress, stateOf, type StepState } from "./progress.js";

/** A step that the run has been to. `step` is undefined when the definition no longer has it. */
interface Old {
  readonly step: Step | undefined;
  readonly state: StepState;
  /** The state before any answer was moved. */
  readonly was: StepState;
}

/**
 * Fits a run to a definition that has changed since its last post. An answer whose field has moved to another step, or
 * whose step was renamed, goes with it. Whether an answer is still valid is for the path to find out.
 */
export function revise(wizard: Wizard, progress: Progress): void {
  if (progress.version === wizard.version) return;
  progress.version = wizard.version;
  progress.asksOnlyGaps = true;
  const steps = new Map(wizard.steps.map((step) => [step.name, step]));
  const before = [...progress.steps].map(([name, state]): Old => ({ step: steps.get(name), state, was: { ...state } }));
  for (const step of wizard.steps) {
    if (step.repeat) adoptItems(progress, step, before);
    else for (const { name } of step.questions) adoptField(progress, step, name, before);
  }
}

function adoptItems(progress: Progress, step: Step, before: readonly Old[]): void {
  const fits = (entry: Entry): boolean => entry.asked.some((name) => name in step.form.fields);
  const renamed = before.find((old) => !old.step && old.was.items?.some(fits));
  if (!renamed || progress.steps.get(step.name)?.items) return;
  progress.steps.set(step.name, { ...renamed.was, met: undefined });
  renamed.state.items = undefined;
}

function adoptField(progress: Progress, step: Step, field: string, before: readonly Old[]): void {
  const holds = ({ items }: StepState): boolean => items?.length === 1 && (items[0] as Entry).asked.includes(field);
  const donor = before.find((old) => !old.step?.form.fields[field] && holds(old.was));
  const [given] = donor?.was.items ?? [];
  const [own] = progress.steps.get(step.name)?.items ?? [];
  if (!donor || !given || own?.asked.includes(field)) return;
  const joined = withField(step, own ?? { id: 0, locale: given.locale, texts: {}, asked: [] }, given, field);
  if (!joined) return;

  const state = stateOf(progress, step.name);
  state.items = [{ ...joined, asked: [...joined.asked, field], stamp: undefined, values: undefined }];
  if (!own) state.done = donor.was.done;
  // If the field ever moves back, it is the answer from its new place that must count.
  donor.state.items = donor.state.items?.map((entry) => ({
    ...entry,
    asked: entry.asked.filter((name) => name !== field),
  }));
}
