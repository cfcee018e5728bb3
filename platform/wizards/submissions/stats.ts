import type { Store } from "../../store/store.js";
import { readCounts } from "../../store/wizards/counts.js";
import { runsOf } from "../../store/wizards/runs.js";
import type { Wizard } from "../wizard.js";
import { addFacts } from "./facts.js";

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
  const names = [...wizard.steps.map(({ name }) => name), ...(wizard.review ? [wizard.pages.review] : [])];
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
