import { itemOf } from "../../forms/formats.js";
import type { FormState } from "../../actions/controller.js";
import { rootOf } from "../runs/answers.js";
import { isPortable } from "../runs/entries.js";
import { type Entry, problemsOf, shownEntry, type StepState } from "../runs/progress.js";
import { type Occasion, type Reading, readEntry } from "../runs/reading.js";
import type { Run } from "../runs/run.js";
import { fileUrlOf } from "./summary.js";

export type Filling = Pick<FormState, "values" | "typed" | "exact" | "errors" | "locale">;

export function fillingOfPost({ bound, locale, errors }: Reading): Filling {
  bound.restoreBlankedRows?.();
  return { values: bound.values, typed: bound.typed, exact: bound.exact, errors: errors.all, locale };
}

/** What the form of a stored item shows. */
export async function fillingOfItem(
  run: Run,
  occasion: Occasion,
  state: StepState | undefined,
  id: number,
): Promise<Filling> {
  const { step, request } = occasion;
  const entry = shownEntry(state, id);
  const problems = problemsOf(state, id);
  if (!entry) return { values: step.form.blank(), errors: problems };
  const reading = await readEntry(occasion, entry, false);
  const isOutdated = state?.done && entry.stamp !== step.stamp && !state.drafts?.includes(entry);
  const errors = isOutdated ? await errorsSinceAccepted(occasion, entry) : problems;
  const asTyped = { ...fillingOfPost(reading), errors };
  if (entry.locale === request.context.locale) return asTyped;

  // After a change of language, numbers and dates are written afresh. Text that never was one stays as it is.
  const { typed } = reading.bound;
  const toRewrite = [...typed.keys()].filter(
    (name) => !isPortable(step.form.fieldAt(name)) && typed.get(name)?.some(Boolean),
  );
  const canRewrite = (name: string): boolean =>
    run.wizard.formatted.has(itemOf(step.form.fieldAt(name))?.type ?? "") &&
    !(reading.errors.has(name) && step.form.fieldAt(name)?.item);
  if (!toRewrite.every(canRewrite)) return asTyped;
  const kept = [...typed].filter(([name]) => !toRewrite.includes(name) || reading.errors.has(name));
  return { ...asTyped, typed: new Map(kept), locale: request.context.locale };
}

export function keptFilesOf(run: Run, entry: Entry | undefined): FormState["files"] {
  if (!entry?.files) return undefined;
  const named = Object.entries(entry.files);
  return new Map(
    named.map(([name, files]) => [name, files.map((file) => ({ ...file, url: fileUrlOf(run, file.id) }))]),
  );
}

/** Tells the person why an answer that was accepted once is asked for again. A new field is simply asked. */
async function errorsSinceAccepted(occasion: Occasion, entry: Entry): Promise<Filling["errors"]> {
  const { errors } = await readEntry(occasion, entry, true);
  return errors.all.filter(({ field }) => field === null || entry.asked.includes(rootOf(field)));
}
