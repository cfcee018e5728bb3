import type { FormError } from "../../forms/errors.js";
import { bareName } from "../../forms/names.js";
import { keyOf } from "../../support/message.js";
import type { Counts } from "../../store/wizards/counts.js";
import type { RunRow } from "../../store/wizards/runs.js";
import { type Progress, readProgress, type StepState } from "../runs/progress.js";
import type { Step } from "../wizard.js";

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
  for (const [step, { done, met = {} }] of steps) {
    facts.set(`arrived ${step}`, 1);
    if (done) facts.set(`completed ${step}`, 1);
    for (const [kind, count] of Object.entries(met)) facts.set(`error ${step} ${kind}`, count);
  }
  if (at !== undefined && ending !== "finished") facts.set(`${ending === "open" ? "waiting" : "left"} ${at}`, 1);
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
