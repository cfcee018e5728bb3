const LONGEST_WORD = 40;
// These scripts put no spaces between words, so each character counts as one.
const UNSPACED = /[\p{Ideographic}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/gu;
const WORD = /[\p{L}\p{N}\p{M}]+/gu;

/** The distinct words of a text, without case or accents. Both databases index these, so both find the same bugs. */
export function wordsOf(text: string): string[] {
  const plain = text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .normalize("NFC")
    .replace(UNSPACED, " $& ")
    .toLowerCase()
    .replaceAll("ß", "ss");
  return [...new Set(plain.match(WORD)?.map((word) => word.slice(0, LONGEST_WORD).toWellFormed()))];
}

/** A short description is edited in a text box, which would run its lines together. */
export const oneLine = (text: string): string => text.replace(/[\r\n\t]+/g, " ");
