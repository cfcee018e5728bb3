import type { Param } from "./input.js";
import type { Plan } from "./plan.js";
import type { Posted } from "./posted.js";
import { isRecord, loadedEntries } from "./starting-values.js";

export function isEmptyParam(plan: Plan, param: Param): boolean {
  if (typeof param !== "string") return false;
  return (plan.kind === "value" && !plan.trim ? param : param.trim()) === "";
}

/** Whether a person put anything into a field or any part of it. An unticked box says nothing. */
export function saysAnything(plan: Plan, posted: Posted): boolean {
  const own = plan.kind === "list" ? plan.item : plan;
  if (posted.mismatch || posted.params.some((param) => !isEmptyParam(own, param))) return true;
  for (const [key, part] of posted.parts ?? []) {
    if (saysAnything(planOfPart(plan, key) as Plan, part)) return true;
  }
  return false;
}

/** Whether anything is left of a loaded value once the inputs in `posted`, all of them empty, are laid over it. */
export function leavesAnything(plan: Plan | undefined, posted: Posted | undefined, loaded: unknown): boolean {
  if (loaded === null || loaded === undefined || loaded === "" || loaded === false) return false;
  // A page cannot fill a file input, so an empty one does not remove a file.
  if (!plan || plan.kind === "file") return true;
  if (plan.kind === "value") return !posted;
  if (plan.kind === "list" && posted && !posted.parts && plan.item.kind !== "file") return false;
  return entriesOf(plan, loaded).some(([key, part]) =>
    leavesAnything(planOfPart(plan, key), posted?.parts?.get(key), part),
  );
}

function entriesOf(plan: Plan, loaded: unknown): [string, unknown][] {
  if (plan.kind !== "object") return loadedEntries(plan, loaded);
  if (!isRecord(loaded)) return [];
  return [...new Set([...plan.members.keys(), ...Object.keys(loaded)])].map((key) => [key, loaded[key]]);
}

function planOfPart(plan: Plan, key: string): Plan | undefined {
  if (plan.kind === "object") return plan.members.get(key);
  return plan.kind === "list" || plan.kind === "map" ? plan.item : undefined;
}
