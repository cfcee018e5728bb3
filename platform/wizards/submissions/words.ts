// What a search compares: words without case or accents.

/** A longer word is found by its start. */
const LONGEST_WORD = 40;
/** These scripts put no spaces between words, so each pair of characters counts as one. */
const UNSPACED = String.raw`\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{scx=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
const PLAIN: Readonly<Record<string, string>> = { ß: "ss", ø: "o", ł: "l", đ: "d", ı: "i", æ: "ae", œ: "oe", ς: "σ" };
let wordPattern: RegExp | undefined;

/** The distinct words of a text. As the terms of a search, each matches the words that it starts. */
export function wordsOf(text: string): string[] {
  const letter = String.raw`[\p{L}\p{M}\p{N}]`;
  wordPattern ??= new RegExp(`((?:(?=[${UNSPACED}])${letter})+)|(?:(?![${UNSPACED}])${letter})+`, "gu");
  const folded = text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]|['’\u00ad]/gu, "")
    .replace(/[ßøłđıæœς]/g, (character) => PLAIN[character] as string)
    .normalize("NFC");
  const words = new Set<string>();
  for (const [word, unspaced] of folded.matchAll(wordPattern)) {
    const characters = [...word];
    if (!unspaced) words.add(characters.slice(0, LONGEST_WORD).join(""));
    else characters.forEach((character, index) => words.add(character + (characters[index + 1] ?? "")));
  }
  return [...words];
}

/**
 * The words by which a text can be found. "O'Brien" is also "brien", and a short text such as a postcode, a phone
 * number or a reference is also found without its spaces and dashes.
 */
export function indexedWordsOf(texts: readonly string[]): string[] {
  const spellings = texts.flatMap((text) => {
    const isCode = text.length <= LONGEST_WORD && /\d|^[A-Z-]+$/.test(text);
    return [text, text.replace(/['’]/g, " "), isCode ? text.replace(/[\s()-]/g, "") : ""];
  });
  return wordsOf([...new Set(spellings)].join(" "));
}
