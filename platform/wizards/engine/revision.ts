import { rootOf } from "./answers.js";
import { type Entry, type Progress, stateOf, type StepState } from "./progress.js";
import { itemPrefix, prefixOf, type StepNode, type StepTree } from "./steps.js";

export interface RevisableStep extends StepNode {
  /** How the input of this name reads its text. Undefined when the step has no such input. */
  notationOf(input: string): "sameInEveryLocale" | "byLocale" | undefined;
}

/** A step that the run has been to. `step` is undefined when the definition no longer has it. */
interface VisitedStep {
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

/** Answers move only between the steps of one item, or between those at the top. */
function reviseSteps(steps: readonly RevisableStep[], prefix: string, progress: Progress): void {
  const byAddress = new Map(steps.map((step) => [prefix + step.name, step]));
  const visited = [...progress.steps]
    .filter(([address]) => prefixOf(address) === prefix)
    .map(([address, state]): VisitedStep => ({ step: byAddress.get(address), state, was: { ...state } }));
  for (const [address, step] of byAddress) {
    if (step.steps) {
      const items = progress.steps.get(address)?.items ?? [];
      for (const { id } of items) reviseSteps(step.steps, itemPrefix(address, id), progress);
    } else if (step.repeat) adoptItems(progress, address, step, visited);
    else for (const { name } of step.questions) adoptField(progress, address, step, name, visited);
  }
}

function asks(step: StepNode | undefined, field: string): boolean {
  return step?.questions.some(({ name }) => name === field) ?? false;
}

function adoptItems(progress: Progress, address: string, step: StepNode, visited: readonly VisitedStep[]): void {
  const fits = (entry: Entry): boolean => entry.asked.some((name) => asks(step, name));
  const renamed = visited.find((old) => !old.step && old.was.items?.some(fits));
  if (!renamed || progress.steps.get(address)?.items) return;
  progress.steps.set(address, { ...renamed.was, met: undefined });
  renamed.state.items = undefined;
}

function adoptField(
  progress: Progress,
  address: string,
  step: RevisableStep,
  field: string,
  visited: readonly VisitedStep[],
): void {
  const holds = ({ items }: StepState): boolean => items?.length === 1 && (items[0] as Entry).asked.includes(field);
  const donor = visited.find((old) => !asks(old.step, field) && holds(old.was));
  const [given] = donor?.was.items ?? [];
  const [own] = progress.steps.get(address)?.items ?? [];
  if (!donor || !given || own?.asked.includes(field)) return;
  const joined = withField(step, own ?? { id: 0, locale: given.locale, texts: {}, asked: [] }, given, field);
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
