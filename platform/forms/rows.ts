import type { PreparedField } from "./field.js";
import { isEmptyParam, Posted } from "./posted.js";
import { type LoadedList, readRowOrder } from "./row-order.js";
import { isRecord, loadedEntries } from "./starting-values.js";

/** One item of a list or map: what was loaded under an index or key, and what was posted under the same one. */
export interface Row {
  readonly key: string;
  readonly loaded: unknown;
  /** The index of `loaded` in its list. */
  readonly origin?: number | undefined;
  readonly posted: Posted | undefined;
}

/** Blank rows that a page may be given beyond those that it posted, so that `rows[99999999]` stays cheap. */
export const SPARE_ROWS = 200;

/** Every loaded and posted entry. A JSON object names all there are. */
export function rowsOfMap(entries: readonly [string, unknown][], posted: Posted | undefined): Row[] {
  const loaded = new Map(entries);
  const keys = new Set([...(posted?.fromJson ? [] : loaded.keys()), ...(posted?.children?.keys() ?? [])]);
  return [...keys].map((key) => ({ key, loaded: loaded.get(key), posted: posted?.children?.get(key) }));
}

/** Every loaded and posted row, in the page's order. A JSON array names all there are. */
export function rowsOfList(loaded: LoadedList, posted: Posted | undefined, fillsGaps = false): Row[] {
  const children = posted?.children ?? new Map<string, Posted>();
  const origins = originsByPlace(loaded, posted);
  const places = new Set([...(posted?.fromJson ? [] : origins.keys()), ...[...children.keys()].map(Number)]);
  const length = [...places].reduce((most, place) => Math.max(most, place + 1), 0);
  if (fillsGaps && length - places.size <= SPARE_ROWS) for (let place = 0; place < length; place++) places.add(place);
  const rows = [...places]
    .sort((a, b) => a - b)
    .map((place): Row => {
      const [key, origin] = [String(place), origins.get(place)];
      // A new row whose inputs send nothing, as radio buttons may, is a blank one.
      if (origin === undefined) return { key, loaded: undefined, posted: children.get(key) ?? new Posted("") };
      return { key, origin, loaded: loaded.rows[origin], posted: children.get(key) };
    });
  return posted ? rows.concat(unnumberedRows(loaded.item, posted)) : rows;
}

/** The index of the loaded row behind each index of the page. */
function originsByPlace(loaded: LoadedList, posted: Posted | undefined): Map<number, number | undefined> {
  if (!posted?.rowOrder) return new Map(loaded.rows.map((_, index) => [index, index]));
  const { origins, unknown } = readRowOrder(posted.rowOrder, loaded, (place) => {
    const row = posted.children?.get(String(place));
    return row !== undefined && saysAnything(loaded.item, row);
  });
  const end = [...(posted.children?.keys() ?? [])].reduce(
    (most, key) => Math.max(most, Number(key) + 1),
    origins.length,
  );
  return new Map([...origins.entries(), ...unknown.map((origin, index) => [end + index, origin] as const)]);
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
