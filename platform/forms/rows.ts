import { isEmptyParam, leavesAnything, saysAnything } from "./blank-rows.js";
import type { ManyPlan, Plan } from "./plan.js";
import { Posted } from "./posted.js";

/** One item of a list or map: what was loaded under an index or key, and what was posted under the same one. */
export interface Row {
  readonly key: string;
  readonly loaded: unknown;
  readonly posted: Posted | undefined;
}

/** Every loaded and posted row, a list's in the order of their indexes. A JSON array or object names all there are. */
export function rowsOf(plan: ManyPlan, posted: Posted | undefined, loaded: ReadonlyMap<string, unknown>): Row[] {
  const parts = posted?.parts ?? new Map<string, Posted>();
  const keys = posted?.fromJson ? [...parts.keys()] : [...new Set([...loaded.keys(), ...parts.keys()])];
  if (plan.kind === "list") keys.sort((a, b) => Number(a) - Number(b));
  const rows = keys.map((key) => ({ key, loaded: loaded.get(key), posted: parts.get(key) }));
  return posted ? rows.concat(unnumberedRows(plan.item, posted)) : rows;
}

/** Where a page sends both `tags[0]` and `tags`, the second kind follows the first. */
function unnumberedRows(item: Plan, { params, exact }: Posted): Row[] {
  return params
    .filter((param) => !isEmptyParam(item, param))
    .map((param) => ({
      key: "",
      loaded: undefined,
      posted: Object.assign(new Posted(""), { params: [param], exact }),
    }));
}

export function isBlankRow(item: Plan, { posted, loaded }: Row, validating: boolean): boolean {
  if (!posted) {
    // `load` may give empty rows for a page to draw. They are not answers.
    return validating && loaded !== false && !leavesAnything(item, undefined, loaded);
  }
  // In a list of boxes, leaving out an unticked one would move the ticks.
  if (posted.fromJson || (posted.shown && item.field.type === "boolean")) return false;
  return !saysAnything(item, posted) && !leavesAnything(item, posted, loaded);
}
