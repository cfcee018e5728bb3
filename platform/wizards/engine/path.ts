import type { Values } from "../../forms/form.js";
import { addAnswers, askedValues } from "./answers.js";
import type { Entry, Progress } from "./progress.js";
import { itemPrefix, prefixOf, type StepNode, type StepTree } from "./steps.js";

export interface VisitItem {
  readonly entry: Entry;
  /** Undefined when the item does not answer all that its step asks. */
  readonly values: Values | undefined;
}

/** A step at one place on a run's path. */
export interface Visit<S extends StepNode = StepNode> {
  readonly step: S;
  readonly address: string;
  /** Every step that it waits for is answered, so its page may be shown. */
  readonly isOpen: boolean;
  readonly isDone: boolean;
  readonly items: readonly VisitItem[];
}

export interface Path<S extends StepNode = StepNode> {
  /**
   * The steps to ask, in order. A loop comes after the steps of its items. Past the first unanswered step, they are
   * those that may yet be asked.
   */
  readonly visits: readonly Visit<S>[];
  /** The first that is not done. */
  readonly next: Visit<S> | undefined;
}

/** Converts an entry that has no stored values for this step. Gives undefined when its text does not fit the step. */
export type ConvertEntry<S> = (step: S, entry: Entry, earlier: Values) => Promise<Values | undefined>;

/**
 * Walks the tree. Answers of a skipped step are hidden from later conditions. The steps of a loop's new item are on the
 * path when the address `opening` lies in it, or when the loop must have an item and has none.
 */
export async function pathOf<S extends StepNode>(
  tree: Pick<StepTree<S>, "steps" | "sections">,
  progress: Progress,
  convert: ConvertEntry<S>,
  opening = "",
): Promise<Path<S>> {
  const visits: Visit<S>[] = [];
  let hasEnded = false;

  /** Visits the steps at the top or in one item. Gives their answers, once all of them are done. */
  async function walk(steps: readonly S[], prefix: string, outer?: Values): Promise<Values | undefined> {
    const own: Values = {};
    // Inside an item, a name means this item's answer first, and then one further out.
    const answers = outer ? { ...outer } : own;
    const unfinished = new Set<string | undefined>();
    for (const step of steps) {
      const address = prefix + step.name;
      if (unfinished.size && isWaiting(tree.sections, step, unfinished)) {
        if (isRuledOut(step, answers)) continue;
        if (!step.end) visits.push({ step, address, isOpen: false, isDone: false, items: [] });
        unfinished.add(step.section);
        continue;
      }
      if (step.when && !step.when.holds(answers)) continue;

      const state = progress.steps.get(address);
      const items: VisitItem[] = [];
      for (const entry of state?.items?.slice(0, step.repeat ? Infinity : 1) ?? []) {
        if (step.steps) items.push({ entry, values: await walk(step.steps, itemPrefix(address, entry.id), answers) });
        else
          items.push(itemOf(step, entry, storedValues(step, entry, answers) ?? (await convert(step, entry, answers))));
        if (hasEnded) return undefined;
      }
      if (step.steps) {
        const newItem = itemPrefix(address, state?.nextId ?? 0);
        if (opening.startsWith(newItem) || (!items.length && step.repeat?.min))
          await walk(step.steps, newItem, answers);
        if (hasEnded) return undefined;
      }
      const isDone = !step.end && state?.done === true && isComplete(step, items);
      visits.push({ step, address, isOpen: true, isDone, items });
      hasEnded = step.end === true;
      if (hasEnded) return undefined;
      if (isDone) addAnswers(own, step, valuesOf(items));
      else unfinished.add(step.section);
      if (outer) Object.assign(answers, own);
    }
    return unfinished.size ? undefined : own;
  }

  await walk(tree.steps, "");
  return { visits, next: visits.find(({ isDone }) => !isDone) };
}

/** The answers that the step at `address` sees. With no address, all the answers of the run. */
export function answersOf({ visits }: Path, address = ""): Values {
  const byPrefix = new Map<string, Values>();
  for (const visit of visits) {
    if (visit.address === address) break;
    const prefix = prefixOf(visit.address);
    if (!visit.isDone || !address.startsWith(prefix)) continue;
    if (!byPrefix.has(prefix)) byPrefix.set(prefix, {});
    addAnswers(byPrefix.get(prefix) as Values, visit.step, valuesOf(visit.items));
  }
  return Object.assign({}, ...byPrefix.values());
}

/** Undefined for a step that is off the path, or not yet reached. */
export function openVisit<S extends StepNode>({ visits }: Path<S>, address: string | undefined): Visit<S> | undefined {
  return visits.find((visit) => visit.isOpen && visit.address === address);
}

function storedValues(step: StepNode, entry: Entry, earlier: Values): Values | undefined {
  return entry.stamp === step.stamp && entry.values ? askedValues(step, entry.values, earlier) : undefined;
}

/** A field that is asked now, but was not on the page then, has no answer yet. */
function itemOf({ questions }: StepNode, entry: Entry, values: Values | undefined): VisitItem {
  const wasAsked =
    values &&
    questions.every(({ name, compute }) => compute || !Object.hasOwn(values, name) || entry.asked.includes(name));
  return { entry, values: wasAsked ? values : undefined };
}

function valuesOf(items: readonly VisitItem[]): Values[] {
  return items.map(({ values }) => values as Values);
}

function isWaiting(sections: StepTree["sections"], step: StepNode, unfinished: Set<string | undefined>): boolean {
  if (unfinished.has(step.section)) return true;
  return [...(sections.get(step.section as string) ?? [])].some((other) => unfinished.has(other));
}

/** Whether the answers so far are enough to tell that a step will not be asked. */
function isRuledOut({ when }: StepNode, answers: Values): boolean {
  return Boolean(when?.reads?.every((name) => Object.hasOwn(answers, name)) && !when.holds(answers));
}

function isComplete({ repeat }: StepNode, items: readonly VisitItem[]): boolean {
  const { min = 1, max = 1 } = repeat ?? {};
  return items.length >= min && items.length <= max && items.every(({ values }) => values);
}
