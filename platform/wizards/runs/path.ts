import type { Values } from "../../forms/form.js";
import { isPromise, type MaybePromise } from "../../support/maybe-promise.js";
import type { Step, Wizard } from "../wizard.js";
import { addAnswers, askedValues } from "./answers.js";
import type { Entry, Progress } from "./progress.js";

export interface Item {
  readonly entry: Entry;
  /** Undefined when the entry no longer answers what the step asks. */
  readonly values: Values | undefined;
}

export interface Visit {
  readonly step: Step;
  /** Every step that it waits for is answered, so its page may be shown. */
  readonly isOpen: boolean;
  readonly isDone: boolean;
  readonly items: readonly Item[];
}

export interface Path {
  /** The steps to ask, in order. Past the first unanswered one, they are those that may yet be asked. */
  readonly visits: readonly Visit[];
  /** The first that is not done. */
  readonly next: Visit | undefined;
}

/** The values of an entry that holds none of its own for this step, or undefined when it does not fit the step. */
export type Reread = (step: Step, entry: Entry, earlier: Values) => MaybePromise<Values | undefined>;

const NO_ITEMS: readonly never[] = [];

/** Answers of a skipped step are hidden from later conditions. */
export async function pathOf(wizard: Wizard, progress: Progress, reread: Reread): Promise<Path> {
  const visits: Visit[] = [];
  const answers: Values = {};
  const unfinished = new Set<string | undefined>();
  for (const step of wizard.steps) {
    if (unfinished.size && isWaiting(wizard, step, unfinished)) {
      if (isRuledOut(step, answers)) continue;
      if (!step.end) visits.push({ step, isOpen: false, isDone: false, items: NO_ITEMS });
      unfinished.add(step.section);
      continue;
    }
    if (step.when && !step.when.holds(answers)) continue;

    const state = progress.steps.get(step.name);
    const items: Item[] = [];
    for (const entry of state?.items ?? NO_ITEMS) {
      const found =
        entry.stamp === step.stamp && entry.values
          ? askedValues(step, entry.values, answers)
          : reread(step, entry, answers);
      const values = isPromise(found) ? await found : found;
      items.push({ entry, values: values && wasAsked(entry, values) ? values : undefined });
      if (!step.repeat) break;
    }
    const isDone = !step.end && state?.done === true && isComplete(step, items);
    visits.push({ step, isOpen: true, isDone, items });
    if (step.end) break;
    if (isDone) addAnswers(answers, step, valuesOf(items));
    else unfinished.add(step.section);
  }
  return { visits, next: visits.find(({ isDone }) => !isDone) };
}

/** The answers of the steps that are done, up to the given one. */
export function answersOf({ visits }: Path, before?: Step): Values {
  const answers: Values = {};
  for (const { step, isDone, items } of visits) {
    if (step === before) break;
    if (isDone) addAnswers(answers, step, valuesOf(items));
  }
  return answers;
}

function valuesOf(items: readonly Item[]): Values[] {
  return items.map(({ values }) => values as Values);
}

function isWaiting({ sections }: Wizard, { section }: Step, unfinished: ReadonlySet<string | undefined>): boolean {
  return unfinished.has(section) || [...(sections.get(section as string) ?? [])].some((other) => unfinished.has(other));
}

/** Whether the answers so far are enough to tell that a step will not be asked. */
function isRuledOut({ when }: Step, answers: Values): boolean {
  return Boolean(when?.reads?.every((name) => Object.hasOwn(answers, name)) && !when.holds(answers));
}

function wasAsked(entry: Entry, values: Values): boolean {
  for (const name in values) if (!entry.asked.includes(name)) return false;
  return true;
}

function isComplete({ repeat }: Step, items: readonly Item[]): boolean {
  const { min = 1, max = 1 } = repeat ?? {};
  return items.length >= min && items.length <= max && items.every(({ values }) => values);
}
