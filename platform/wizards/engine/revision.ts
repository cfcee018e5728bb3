import { rootOf } from "./answers.js";
import { itemEntry } from "./items.js";
import { accept, type Entry, type Progress, stateOf, type StepState } from "./progress.js";
import { everyStep, itemPrefix, prefixOf, type StepNode, type StepTree } from "./steps.js";

export interface RevisableStep extends StepNode {
  /** How the input of this name reads its text. Undefined when the step has no such input. */
  notationOf(input: string): "sameInEveryLocale" | "byLocale" | undefined;
}

/** A step that the run has been to. `step` is undefined when the definition no longer has it. */
interface VisitedStep {
  readonly address: string;
  readonly step: StepNode | undefined;
  readonly state: StepState;
  /** The state before any answer was moved. */
  readonly was: StepState;
}

/**
 * Fits a run to a definition that has changed since its last post. An answer whose field has moved to another step, or
 * whose step was renamed, goes with it. Whether an answer is still valid is for the path to find out.
 */
export function revise(tree: Pick<StepTree<RevisableStep>, "steps" | "version">, progress: Progress): void {
  if (progress.version === tree.version) return;
  progress.version = tree.version;
  progress.asksOnlyGaps = true;
  reviseSteps(tree.steps, "", progress);
}

/** Answers move between the steps of one item, or between those at the top. `outer` may also give to these steps. */
function reviseSteps(
  steps: readonly RevisableStep[],
  prefix: string,
  progress: Progress,
  outer: readonly VisitedStep[] = [],
): void {
  const byAddress = new Map(steps.map((step) => [prefix + step.name, step]));
  const visited = [...progress.steps]
    .filter(([address]) => prefixOf(address) === prefix)
    .map(([address, state]): VisitedStep => ({ address, step: byAddress.get(address), state, was: { ...state } }))
    .concat(outer);
  for (const [address, step] of byAddress) {
    if (step.steps) reviseLoop(progress, address, step, visited, steps);
    else if (step.repeat) {
      adoptItems(progress, address, step, visited);
      joinPages(progress, address, step);
    } else
      for (const { name, compute } of step.questions) if (!compute) adoptField(progress, address, step, name, visited);
  }
}

function asks(step: StepNode | undefined, field: string): boolean {
  return step?.questions.some(({ name }) => name === field) ?? false;
}

/** The entries of the steps inside a loop's items, or inside one item. */
function entriesWithin({ steps }: Progress, prefix: string): Entry[] {
  return [...steps].flatMap(([address, { items = [] }]) => (address.startsWith(prefix) ? items : []));
}

/** A repeated step or a loop takes the items of one that is gone, if they answer any of its questions. */
function adoptItems(progress: Progress, address: string, step: StepNode, visited: readonly VisitedStep[]): void {
  if (progress.steps.get(address)?.items) return;
  const fits = (entry: Entry): boolean =>
    entry.asked.some((name) => everyStep([step]).some(([, each]) => asks(each, name)));
  const renamed = visited.find(
    (old) =>
      !old.step && old.state.items && [...old.state.items, ...entriesWithin(progress, `${old.address}/`)].some(fits),
  );
  if (!renamed) return;
  progress.steps.set(address, { ...renamed.was, met: undefined });
  renamed.state.items = undefined;
  for (const [inner, state] of [...progress.steps].filter(([each]) => each.startsWith(`${renamed.address}/`))) {
    progress.steps.delete(inner);
    progress.steps.set(address + inner.slice(renamed.address.length), state);
  }
}

function reviseLoop(
  progress: Progress,
  address: string,
  loop: RevisableStep,
  visited: readonly VisitedStep[],
  siblings: readonly StepNode[],
): void {
  const steps = loop.steps ?? [];
  const isPlain = ({ address: old, was }: VisitedStep): boolean =>
    was.items?.length === 1 && !entriesWithin(progress, `${old}/`).length;
  adoptItems(
    progress,
    address,
    loop,
    visited.filter((old) => !isPlain(old)),
  );
  const state = progress.steps.get(address);
  if (!state?.items) {
    // Questions that were asked once have moved into a new loop, so their answers are its first item.
    const id = state?.nextId ?? 0;
    const hasLeft = (field: string): boolean => !siblings.some((step) => asks(step, field));
    const donors = visited.filter(isPlain).map((old) => {
      const items = old.was.items?.map((entry) => ({ ...entry, asked: entry.asked.filter(hasLeft) }));
      return { ...old, was: { ...old.was, items } };
    });
    reviseSteps(steps, itemPrefix(address, id), progress, donors);
    if (entriesWithin(progress, itemPrefix(address, id)).length) accept(stateOf(progress, address), itemEntry(id));
    return;
  }
  for (const entry of state.items) {
    // While the step repeated on one page, each item's answers were in this entry.
    const onePage: StepState = { items: [entry], done: true };
    const donors = entry.asked.length ? [{ address, step: undefined, state: onePage, was: { ...onePage } }] : [];
    reviseSteps(steps, itemPrefix(address, entry.id), progress, donors);
    if (donors.length) state.items = state.items.map((each) => (each === entry ? (onePage.items?.[0] ?? each) : each));
  }
}

/** A loop has become a step that repeats on one page. */
function joinPages(progress: Progress, address: string, step: RevisableStep): void {
  const state = progress.steps.get(address);
  if (!state?.items) return;
  state.items = state.items.map((item) => {
    let entry = item;
    for (const page of entriesWithin(progress, itemPrefix(address, item.id))) {
      for (const field of page.asked.filter((name) => asks(step, name) && !entry.asked.includes(name))) {
        const joined = withField(step, { ...entry, locale: entry.locale || page.locale }, page, field);
        if (joined) entry = { ...joined, asked: [...joined.asked, field], stamp: undefined, values: undefined };
      }
    }
    return entry;
  });
  // If it ever becomes a loop again, it is the answers from this page that must count.
  for (const inner of progress.steps.keys()) if (inner.startsWith(`${address}/`)) progress.steps.delete(inner);
}

function adoptField(
  progress: Progress,
  address: string,
  step: RevisableStep,
  field: string,
  visited: readonly VisitedStep[],
): void {
  // A home address must not become a postal one, just because both have a `town`.
  const holds = ({ items = [] }: StepState): boolean =>
    items.length === 1 && items.every(({ asked, under }) => asked.includes(field) && under === step.under);
  const donor = visited.find((old) => !asks(old.step, field) && holds(old.was));
  const [given] = donor?.was.items ?? [];
  const [own] = progress.steps.get(address)?.items ?? [];
  if (!donor || !given || own?.asked.includes(field)) return;
  const joined = withField(
    step,
    own ?? { id: 0, locale: given.locale, texts: {}, asked: [], under: step.under },
    given,
    field,
  );
  if (!joined) return;

  const state = stateOf(progress, address);
  state.items = [{ ...joined, asked: [...joined.asked, field], stamp: undefined, values: undefined }];
  if (!own) state.done = donor.was.done;
  // If the field ever moves back, it is the answer from its new place that must count.
  donor.state.items = donor.state.items?.map((entry) => ({
    ...entry,
    asked: entry.asked.filter((name) => name !== field),
  }));
}

/** `entry` with what `donor` holds for one field. Undefined if the entry's locale would misread that. */
export function withField(step: RevisableStep, entry: Entry, donor: Entry, field: string): Entry | undefined {
  const partOf = <T>(all: Readonly<Record<string, T>> = {}): Record<string, T> =>
    Object.fromEntries(Object.entries(all).filter(([name]) => rootOf(name) === field && step.notationOf(name)));
  const texts = partOf(donor.texts);
  const exact = donor.exact?.filter((name) => name in texts) ?? [];
  const isSafe = (name: string): boolean => exact.includes(name) || step.notationOf(name) === "sameInEveryLocale";
  if (donor.locale !== entry.locale && !Object.keys(texts).every(isSafe)) return undefined;
  return {
    ...entry,
    texts: { ...entry.texts, ...texts },
    exact: [...(entry.exact ?? []), ...exact],
    secrets: unlessEmpty({ ...entry.secrets, ...partOf(donor.secrets) }),
    files: unlessEmpty({ ...entry.files, ...partOf(donor.files) }),
  };
}

export function unlessEmpty<T extends object>(record: T): T | undefined {
  return Object.keys(record).length ? record : undefined;
}
