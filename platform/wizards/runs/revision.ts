import type { Step, Wizard } from "../wizard.js";
import { withField } from "./entries.js";
import { type Entry, type Progress, stateOf } from "./progress.js";

/**
 * Fits a run to a definition that has changed since its last post. An answer whose field has moved to another step, or
 * whose step was renamed, goes with it. Whether an answer is still valid is for the path to find out.
 */
export function revise(wizard: Wizard, progress: Progress): void {
  if (progress.version === wizard.version) return;
  progress.version = wizard.version;
  progress.asksOnlyGaps = true;
  const steps = new Map(wizard.steps.map((step) => [step.name, step]));
  const before = [...progress.steps].map(([name, state]) => ({ step: steps.get(name), state: { ...state } }));
  for (const step of wizard.steps) {
    const declares = (entry: Entry): boolean => entry.asked.some((name) => name in step.form.fields);
    const renamed = before.find((old) => !old.step && old.state.items?.some(declares));
    if (step.repeat && renamed && !progress.steps.has(step.name)) progress.steps.set(step.name, renamed.state);
    if (step.repeat) continue;
    for (const { name } of step.questions) {
      const donor = before.find(
        (old) =>
          !old.step?.form.fields[name] && old.state.items?.length === 1 && old.state.items[0]?.asked.includes(name),
      );
      if (donor) adopt(progress, step, name, donor.state.items?.[0] as Entry);
    }
  }
}

function adopt(progress: Progress, step: Step, field: string, donor: Entry): void {
  const state = stateOf(progress, step.name);
  const [own] = state.items ?? [];
  if (own?.asked.includes(field)) return;
  const merged = withField(step, own ?? { id: 0, locale: donor.locale, texts: {}, asked: [] }, donor, field);
  if (!merged) return;
  state.items = [{ ...merged, asked: [...merged.asked, field], stamp: undefined, values: undefined }];
  if (!own) state.done = true;
}
