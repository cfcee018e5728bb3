import type { ManyField, PreparedField } from "./field.js";
import { isEmptyParam, Posted } from "./posted.js";
import { isRecord, loadedEntries } from "./starting-values.js";

/** One item of a list or map: what was loaded under an index or key, and what was posted under the same one. */
export interface Row {
  readonly key: string;
  readonly loaded: unknown;
  readonly posted: Posted | undefined;
}

/** Every loaded and posted row, a list's in the order of their indexes. A JSON array or object names all there are. */
export function rowsOf(field: ManyField, posted: Posted | undefined, loaded: ReadonlyMap<string, unknown>): Row[] {
  const children = posted?.children ?? new Map<string, Posted>();
  const keys = posted?.fromJson ? [...children.keys()] : [...new Set([...loaded.keys(), ...children.keys()])];
  if (field.kind === "list") keys.sort((a, b) => Number(a) - Number(b));
  const rows = keys.map((key) => ({ key, loaded: loaded.get(key), posted: children.get(key) }));
  return posted ? rows.concat(unnumberedRows(field.item, posted)) : rows;
}

/** Where a page sends both `tags[0]` and `tags`, the second kind follows the first. */
function unnumberedRows(item: PreparedField, { params, exact }: Posted): Row[] {
  return params
    .filter((param) => !isEmptyParam(item, param))
    .map((param) => ({
      key: "",
      loaded: undefined,
      posted: Object.assign(new Posted(""), { params: [param], exact }),
    }));
}

export function isBlankRow(item: PreparedField, { posted, loaded }: Row, validating: boolean): boolean {
  if (!posted) {
    // `load` may give empty rows for a page to show. They are not answers.
    return validating && loaded !== false && !leavesAnything(item, undefined, loaded);
  }
  // In a list of boxes, leaving out an unticked one would move the ticks.
  if (posted.fromJson || (posted.shown && item.isCheckbox)) return false;
  return !saysAnything(item, posted) && !leavesAnything(item, posted, loaded);
}

/** Whether a person put anything into a field or any field within it. An unticked box says nothing. */
export function saysAnything(field: PreparedField, posted: Posted): boolean {
  if (posted.mismatch || posted.unsplit !== undefined) return true;
  if (posted.params.some((param) => !isEmptyParam(field.item ?? field, param))) return true;
  for (const [key, child] of posted.children ?? []) {
    if (saysAnything(childOf(field, key) as PreparedField, child)) return true;
  }
  return false;
}

/** Whether anything is left of a loaded value once the inputs in `posted`, all of them empty, are laid over it. */
export function leavesAnything(field: PreparedField | undefined, posted: Posted | undefined, loaded: unknown): boolean {
  if (loaded === null || loaded === undefined || loaded === "" || loaded === false) return false;
  // A page cannot fill a file input, so an empty one does not remove a file.
  if (!field || field.isUpload) return true;
  if (field.kind === "value") return !posted;
  if (field.kind === "list" && posted && !posted.children && !field.item?.isUpload) return false;
  return entriesOf(field, loaded).some(([key, each]) =>
    leavesAnything(childOf(field, key), posted?.children?.get(key), each),
  );
}

function entriesOf(field: PreparedField, loaded: unknown): [string, unknown][] {
  if (field.kind !== "object") return loadedEntries(field, loaded);
  if (!isRecord(loaded)) return [];
  return [...new Set([...field.members.keys(), ...Object.keys(loaded)])].map((key) => [key, loaded[key]]);
}

function childOf({ item, members }: PreparedField, key: string): PreparedField | undefined {
  return item ?? members.get(key);
}
