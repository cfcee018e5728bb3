import type { FormError } from "../../forms/errors.js";
import { bareName } from "../../forms/names.js";
import type { Store } from "../../store/store.js";
import { type Counts, readCounts, type RunRow, runsOf } from "../../store/wizards/runs.js";
import { keyOf } from "../../support/message.js";
import type { Step, Wizard } from "../definition/wizard.js";
import { type Progress, readProgress, type StepState } from "../engine/progress.js";
import { everyStep, withoutIds } from "../engine/steps.js";

export interface StepStats {
  readonly step: string;
  readonly arrived: number;
  readonly completed: number;
  /** Runs that were cancelled or expired here. */
  readonly left: number;
  /** Open runs that stand here. */
  readonly waiting: number;
  readonly errors: readonly { readonly field: string | null; readonly key: string; readonly count: number }[];
}

export interface Stats {
  readonly runs: Readonly<Record<"started" | "open" | "finished" | "cancelled" | "expired", number>>;
  readonly steps: readonly StepStats[];
}

/** Without a store, nothing has happened yet. */
export async function statsOf(wizard: Wizard, store: Store | undefined): Promise<Stats> {
  const counts = store ? await readCounts(store, wizard.name) : new Map<string, number>();
  const now = Date.now();
  if (store) for await (const row of runsOf(store, wizard.name)) addFacts(counts, row, now);
  const count = (fact: string): number => counts.get(fact) ?? 0;

  const [open, finished, cancelled, expired] = [count("open"), count("finished"), count("cancelled"), count("expired")];
  const names = [...everyStep(wizard.steps).map(([name]) => name), ...(wizard.review ? [wizard.pages.review] : [])];
  const steps = names.map((step): StepStats => {
    const errors = [...counts].flatMap(([fact, times]) => {
      const [kind, where, field, ...key] = fact.split(" ");
      return kind === "error" && where === step ? [{ field: field || null, key: key.join(" "), count: times }] : [];
    });
    return {
      step,
      arrived: count(`arrived ${step}`),
      completed: step === wizard.pages.review ? finished : count(`completed ${step}`),
      left: count(`left ${step}`),
      waiting: count(`waiting ${step}`),
      errors: errors.sort((a, b) => b.count - a.count),
    };
  });
  return { runs: { started: open + finished + cancelled + expired, open, finished, cancelled, expired }, steps };
}

export type Ending = "open" | "finished" | "cancelled" | "expired";

/** Notes each error by its declared field and its key. Its text is left out, since that may quote an answer. */
export function countErrors(step: Step, state: StepState, errors: readonly FormError[]): void {
  for (const { field, message } of errors) {
    const kind = `${field !== null && step.form.fieldAt(field) ? bareName(field) : ""} ${keyOf(message) ?? "check"}`;
    state.met = { ...state.met, [kind]: (state.met?.[kind] ?? 0) + 1 };
  }
}

/**
 * What one run adds to the statistics: its ending, `arrived STEP`, `completed STEP`, `left STEP`, `waiting STEP` and
 * `error STEP FIELD KEY`. Counting them when they are asked for keeps shared rows out of every request.
 */
export function factsOf({ steps, at }: Progress, ending: Ending): Counts {
  const facts: Counts = new Map([[ending, 1]]);
  for (const [address, { done, met = {} }] of steps) {
    // A run counts once at a step in a loop, however many items it has.
    const step = withoutIds(address);
    facts.set(`arrived ${step}`, 1);
    if (done) facts.set(`completed ${step}`, 1);
    for (const [kind, count] of Object.entries(met)) {
      const fact = `error ${step} ${kind}`;
      facts.set(fact, (facts.get(fact) ?? 0) + count);
    }
  }
  if (at !== undefined && ending !== "finished")
    facts.set(`${ending === "open" ? "waiting" : "left"} ${withoutIds(at)}`, 1);
  return facts;
}

export function addFacts(
  counts: Counts,
  { state, data, expiresAt }: Pick<RunRow, "state" | "data" | "expiresAt">,
  now: number,
): void {
  const facts =
    state === "open"
      ? factsOf(readProgress(data), expiresAt > now ? "open" : "expired")
      : (JSON.parse(data) as [string, number][]);
  for (const [fact, count] of facts) counts.set(fact, (counts.get(fact) ?? 0) + count);
}
