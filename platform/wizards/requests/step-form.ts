// Fills a step's form, from what the run holds or from a post that was not taken. These resolutions load nothing until
// they are executed, which is after the post's transaction.
import { isResolution, type Resolution, StoredUpload } from "../../actions/controller.js";
import type { FormError } from "../../forms/errors.js";
import { itemOf } from "../../forms/formats.js";
import type { UploadedFile } from "../../forms/input.js";
import { decodeValue, encodeValue } from "../../store/encoding.js";
import { StoreUnavailable } from "../../store/store.js";
import type { KeptFile } from "../../views/page.js";
import type { Step } from "../definition/wizard.js";
import { rootOf } from "../engine/answers.js";
import { answersOf, type Visit } from "../engine/path.js";
import { acceptedEntry, type Entry, shownEntry, type StepState } from "../engine/progress.js";
import type { OtherRun, PageFailure } from "../pages/page.js";
import { reviewPage, tasksPage } from "../pages/review.js";
import { fileUrlOf } from "../pages/rows.js";
import { renderStep, type StepPage } from "../pages/step.js";
import { byInputName, ownNameOf, type StepInputs } from "../pages/under.js";
import { bindEntry, type BoundStep } from "./binding.js";
import type { Run } from "./run.js";

export interface ReturnedPost {
  readonly posted: BoundStep;
  readonly id: number;
  readonly status: number;
  /** The run has not taken the post's new files, so the form holds on to them by token, as any other form does. */
  readonly holdsFiles?: boolean;
  readonly others?: readonly OtherRun[] | undefined;
}

/** The item that a request is about. One that names none is about a new item, unless an old one needs attention. */
export function itemIdOf({ progress, request: { input } }: Run, { step, address, items }: Visit): number {
  if (!step.repeat) return items[0]?.entry.id ?? 0;
  const state = progress.steps.get(address);
  if (step.steps) return state?.problems?.item ?? 0;
  const newId = state?.nextId ?? 0;
  const named = input.text("_item") ?? "";
  if (/^\d+$/.test(named)) return Math.min(Number(named), newId);
  if (!input.isSafe) return newId;
  const changed = state?.done ? undefined : state?.drafts?.find(({ id }) => acceptedEntry(state, id));
  return state?.problems?.item ?? items.find(({ values }) => !values)?.entry.id ?? changed?.id ?? newId;
}

/** Makes a step unanswered again, and keeps the errors for its page to show. */
export function reopenStep(state: StepState, item: number, errors: readonly FormError[]): void {
  state.done = undefined;
  state.problems = { item, errors: encodeValue(errors) };
}

/** A step with what the run holds for it. */
export function stepPage(run: Run, visit: Visit<Step>, failure?: PageFailure): Resolution {
  return {
    async execute() {
      const state = run.progress.steps.get(visit.address);
      const id = (failure && state?.problems?.item) ?? itemIdOf(run, visit);
      const stored = await inputsOfItem(run, visit, id);
      const errors = [...(stored.errors ?? []), ...(failure?.errors ?? [])];
      const inputs = { ...stored, errors, files: filesOfItem(run, visit, id) };
      return renderWithModel(run, visit, { id, inputs, status: failure?.status, isReturned: false, others: undefined });
    },
  };
}

/** A step with the text and the errors of a post. */
export function returnedStepPage(run: Run, visit: Visit<Step>, returned: ReturnedPost): Resolution {
  const { posted, id, status, holdsFiles, others } = returned;
  return {
    async execute() {
      const held = filesOfItem(run, visit, id);
      const inputs = {
        ...inputsOf(posted),
        files: holdsFiles ? await withPostedFiles(run, visit, posted, held) : held,
      };
      return renderWithModel(run, visit, { id, inputs, status, isReturned: true, others });
    },
  };
}

/** The page that has the finish button. */
export function finishingPage(run: Run, failure: PageFailure): Resolution {
  if (run.wizard.review) return reviewPage(run, failure);
  if (run.wizard.sections.size) return tasksPage(run, failure);
  return stepPage(run, run.path.visits.at(-1) as Visit<Step>, failure);
}

export function inputsOf({ bound, locale, errors, rows }: BoundStep): StepInputs {
  bound.restoreBlankedRows?.();
  return { values: bound.values, typed: bound.typed, exact: bound.exact, errors: errors.all, locale, ...rows };
}

async function renderWithModel(
  run: Run,
  visit: Visit<Step>,
  page: Omit<StepPage, "answers" | "model">,
): Promise<Resolution> {
  const answers = answersOf(run.path, visit.address);
  const model = await visit.step.definition.model?.(run.contextWith({ form: page.inputs.values, answers }));
  return isResolution(model) ? model : renderStep(run, visit, { ...page, answers, model });
}

async function inputsOfItem(run: Run, visit: Visit<Step>, id: number): Promise<StepInputs> {
  const { step } = visit;
  const state = run.progress.steps.get(visit.address);
  const entry = step.steps ? undefined : shownEntry(state, id);
  const problems = state?.problems?.item === id ? (decodeValue(state.problems.errors) as FormError[]) : [];
  if (!entry) return { values: step.form.blank(), errors: problems };
  const stored = await bindEntry(run.scopeOf(visit), entry, false);
  const isOutdated = state?.done && entry.stamp !== step.stamp && !state.drafts?.includes(entry);
  const asTyped = { ...inputsOf(stored), errors: isOutdated ? await errorsSinceAccepted(run, visit, entry) : problems };
  const { locale } = run.request.context;
  if (entry.locale === locale) return asTyped;

  // After a change of language, numbers and dates are written afresh. Text that never was one stays as it is.
  const { typed } = stored.bound;
  const toRewrite = [...typed.keys()].filter(
    (name) => step.notationOf(name) !== "sameInEveryLocale" && typed.get(name)?.some(Boolean),
  );
  function canRewrite(name: string): boolean {
    const field = step.form.fieldAt(name);
    const value = itemOf(field);
    const hasFormat = value?.kind === "value" && value.fieldType?.format !== undefined;
    return hasFormat && !(stored.errors.has(name) && field?.item);
  }
  if (!toRewrite.every(canRewrite)) return asTyped;
  const kept = [...typed].filter(([name]) => !toRewrite.includes(name) || stored.errors.has(name));
  return { ...asTyped, typed: new Map(kept), locale };
}

/** Tells the person why an answer that was accepted once is asked for again. A new field is simply asked. */
async function errorsSinceAccepted(run: Run, visit: Visit<Step>, entry: Entry): Promise<FormError[]> {
  const { errors } = await bindEntry(run.scopeOf(visit), entry, true);
  return errors.all.filter(({ field }) => field === null || entry.asked.includes(rootOf(field)));
}

function filesOfItem(run: Run, { address }: Visit, id: number): StepInputs["files"] {
  const { files } = shownEntry(run.progress.steps.get(address), id) ?? {};
  const withUrl = (file: KeptFile): KeptFile => ({ ...file, url: fileUrlOf(run, file.id) });
  return files && new Map(Object.entries(files).map(([name, held]) => [name, held.map(withUrl)]));
}

async function withPostedFiles(
  run: Run,
  { step }: Visit<Step>,
  { bound, rows }: BoundStep,
  held: StepInputs["files"],
): Promise<StepInputs["files"]> {
  const listed = new Map<string, readonly KeptFile[]>();
  const sent = new Map<string, UploadedFile[]>();
  for (const [name, uploads] of bound.files) {
    // The run holds its files by name, so the page itself must hold those of a list that it has edited.
    const hasMoved = [...(rows?.rowOrders?.keys() ?? [])].some((list) => name.startsWith(`${list}[`));
    const heldAs = (upload: UploadedFile): KeptFile | undefined =>
      hasMoved ? undefined : held?.get(name)?.find(({ id }) => upload instanceof StoredUpload && upload.id === id);
    listed.set(
      name,
      uploads.flatMap((upload) => heldAs(upload) ?? []),
    );
    sent.set(
      name,
      uploads.filter((upload) => !heldAs(upload)),
    );
  }
  try {
    for (const [input, kept] of await run.request.keepFiles(byInputName(step, sent))) {
      const name = ownNameOf(step, input) as string;
      listed.set(name, [...(listed.get(name) ?? []), ...kept]);
    }
    return listed;
  } catch (error) {
    if (error instanceof StoreUnavailable) return held;
    throw error;
  }
}
