const LONGEST_WORD = 40;
const WORD = /\p{Ideographic}|(?:(?!\p{Ideographic})[\p{L}\p{N}\p{M}])+/gu;

/** The distinct words of a text, without case or accents. Both databases index these, so both find the same bugs. */
export function wordsOf(text: string): string[] {
  const plain = text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase()
    .replaceAll("ß", "ss");
  return [...new Set(plain.match(WORD)?.map((word) => word.slice(0, LONGEST_WORD).toWellFormed()))];
}

/** A short description is edited in a text box, which would run its lines together. */
export const oneLine = (text: string): string => text.replace(/[\r\n\t]+/g, " ");
