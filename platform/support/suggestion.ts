import { distance } from "fastest-levenshtein";

/** `Did you mean "email"?` when one of `known` is a likely correction of `word`. */
export function didYouMean(word: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let fewestEdits = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of known) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < fewestEdits) [best, fewestEdits] = [candidate, edits];
  }
  return best === undefined ? undefined : `Did you mean "${best}"?`;
}
