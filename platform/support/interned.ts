/**
 * The same text, in V8's quickest form, for one that is made at start-up and used by many requests. It is flat, where a
 * slice points into its source. It has one byte a character if it can, where a slice of a file with one dash in it has
 * two, and so would every page that holds it. And as a key, it is found and compared by its address alone.
 */
export function interned(text: string): string {
  return Object.keys({ [JSON.parse(JSON.stringify(text))]: 0 })[0] as string;
}
