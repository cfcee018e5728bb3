// A run holds a secret under its input's name, which in a list is a position. It must never pass to another row.
import type { Param } from "../../forms/input.js";
import { acceptedEntry, type StepState } from "../engine/progress.js";

type Inputs = readonly (readonly [name: string, params: readonly Param[]])[];

/** Tells whether the rows around an accepted secret still stand, in this post, where they stood then. */
export function secretsInPlace(
  state: StepState | undefined,
  id: number,
  posted: ReadonlyMap<string, readonly Param[]>,
): (name: string) => boolean {
  const { texts = {} } = acceptedEntry(state, id) ?? {};
  const draft = state?.drafts?.find((entry) => entry.id === id);
  const known = new Map<string, boolean>();

  function hasMoved(list: string): boolean {
    if (draft?.editedLists?.includes(list)) return true;
    const before = rowsOf(list, Object.entries(texts));
    // A draft's page closes the gap that an emptied row leaves.
    const drafted = rowsOf(list, Object.entries(draft?.texts ?? {}));
    const last = [...drafted.keys()].reduce((most, place) => Math.max(most, place), -1);
    if ([...before.keys()].some((place) => place < last && !drafted.has(place))) return true;
    // The page may be older than an edit that was made in another tab.
    const members = new Set(Object.keys(texts).map(withoutPlaces));
    const now = rowsOf(
      list,
      [...posted].filter(([name]) => members.has(withoutPlaces(name))),
    );
    const held = new Set(before.values());
    return [...now].some(([place, row]) => row !== before.get(place) && held.has(row) && !isCopy(row));

    function isCopy(row: string): boolean {
      return [...before].some(([place, each]) => each === row && now.get(place) === row);
    }
  }

  return (name) =>
    [...name.matchAll(/\[\d+\]/g)].every(({ index }) => {
      const list = name.slice(0, index);
      if (!known.has(list)) known.set(list, hasMoved(list));
      return !known.get(list);
    });
}

const withoutPlaces = (name: string): string => name.replace(/\[\d+\]/g, "[]");

/** The text of each row that has any, by its place. */
function rowsOf(list: string, inputs: Inputs): Map<number, string> {
  const rows = new Map<number, string[]>();
  for (const [name, params] of inputs) {
    const [, place, member] = (name.startsWith(list) && /^\[(\d+)\](.*)$/.exec(name.slice(list.length))) || [];
    const typed = params.filter((param) => typeof param === "string" && param.trim());
    if (place && typed.length)
      rows.set(Number(place), [...(rows.get(Number(place)) ?? []), JSON.stringify([member, typed])]);
  }
  return new Map([...rows].map(([place, members]) => [place, members.sort().join()]));
}
