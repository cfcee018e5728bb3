import { keyOf } from "../types.js";

/** Takes away the apostrophe that keeps a spreadsheet from running text as a formula. */
export const readText = (text: string): string => text.replace(/^'(?=[-=+@\t\r＝＋－＠])/, "");

/** "12.5%", "12,5 %" and "12.5" are 0.125. A bare "0.5" could as well mean a half, so it is refused. */
export function readPercentage(text: string): number | undefined {
  const [, numeral, sign] = /^\+?(\d{1,3}(?:[.,]\d+)?)\s*(%?)$/.exec(text.normalize("NFKC")) ?? [];
  if (numeral === undefined) return undefined;
  // Moving the point in the text keeps 0.07 from becoming 0.07000000000000001.
  const fraction = Number(`${numeral.replace(",", ".")}e-2`);
  return fraction > 1 || (!sign && fraction > 0 && fraction < 0.01) ? undefined : fraction;
}

/** Finds an item by any of its names, in any case. A name that two items share finds neither. */
export function finderOf<T>(
  items: readonly T[],
  namesOf: (item: T) => readonly (string | null)[],
): (text: string) => T | undefined {
  const plain = (name: string): string => keyOf(name).replace(/\s+/g, " ");
  const byName = new Map<string, T | undefined>();
  for (const item of items) {
    for (const name of new Set(namesOf(item).flatMap((each) => (each ? [plain(each)] : [])))) {
      byName.set(name, byName.has(name) ? undefined : item);
    }
  }
  return (text) => byName.get(plain(readText(text)));
}
