import type { PreparedField } from "./field.js";
import type { PostedRows } from "./form.js";
import type { Row } from "./rows.js";
import { blankRowOf } from "./starting-values.js";

interface Moved {
  readonly list: unknown[];
  readonly item: PreparedField;
  /** The index under which each row was posted. */
  readonly places: readonly number[];
  readonly loadedCount: number;
}

export type Rename = (name: string) => string;

/** Blank rows that one page may be given beyond those that were posted, so that `rows[99999999]` stays cheap. */
const SPARE_ROWS = 200;

export class RowPlaces implements PostedRows {
  readonly #moved = new Map<string, Moved>();
  #room = SPARE_ROWS;
  #restored: Rename | undefined;

  note(name: string, moved: Omit<Moved, "places">, rows: readonly Row[], blankCount: number): void {
    let last = -1;
    const places = rows.map(({ key }) => (last = key === "" ? last + 1 : Number(key)));
    this.#room += blankCount;
    if (last >= rows.length) this.#moved.set(name, { places, ...moved });
  }

  postedName(name: string): string {
    return rename(name, this.#moved);
  }

  restore(): Rename {
    if (this.#restored) return this.#restored;
    const restored = new Map([...this.#moved].filter(([, moved]) => this.#spread(moved)));
    return (this.#restored = (name) => rename(name, restored));
  }

  #spread({ list, item, places, loadedCount }: Moved): boolean {
    const length = Math.max((places.at(-1) as number) + 1, loadedCount);
    const blanks = length - places.length;
    // A handler that took rows out has numbered them anew.
    if (blanks > this.#room || list.length < places.length) return false;
    this.#room -= blanks;
    const rows = list.splice(0);
    while (list.length < length) list.push(blankRowOf(item));
    places.forEach((place, index) => (list[place] = rows[index]));
    list.push(...rows.slice(Math.max(places.length, loadedCount)));
    return true;
  }
}

function rename(name: string, moved: ReadonlyMap<string, Moved>): string {
  if (!moved.size) return name;
  return name.replace(/\[(\d+)\]/g, (segment, index: string, at: number) => {
    const place = moved.get(name.slice(0, at))?.places[Number(index)];
    return place === undefined ? segment : `[${place}]`;
  });
}
