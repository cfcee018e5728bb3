// Phones, word processors and other keyboards write text that looks like the usual but is not.

const PLAIN = /^[ -~\n\t]*$/;
const HIDDEN = String.raw`\p{Default_Ignorable_Code_Point}\x01-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\ufff9-\ufffc`;
const ONLY_HIDDEN = new RegExp(`^[${HIDDEN}]*$`, "u");
const BLANK = new RegExp(String.raw`^[\s\x85\u2800${HIDDEN}]*$`, "u");
const EVERY_HIDDEN = new RegExp(`[${HIDDEN}]`, "gu");

// Joiners, variation selectors and tags change how an emoji, a Persian word or a Han character looks.
const SHAPING = /[\u180b-\u180f\u{e0020}-\u{e01ef}]|\p{Join_Control}|\p{Variation_Selector}/u;
const SHAPED = /[^\0-\u052f\s\p{Default_Ignorable_Code_Point}]\p{Default_Ignorable_Code_Point}{0,8}$/u;

// NFKC on the whole text would also make 10² into 102.
const OTHER_WIDTH_OR_STYLE = /[\u2024-\u2026\ufb00-\ufdef\ufe50-\ufefc\uff01-\uffee\u{1d400}-\u{1d7ff}]/gu;
const DIGIT = /\p{Nd}/u;

/** Whether the text has no other spelling. */
export function isPlain(text: string): boolean {
  return PLAIN.test(text);
}

/** Whether nothing of the text can be seen. Space counts as something only where it is not trimmed. */
export function isBlank(text: string, trim: boolean): boolean {
  return (trim ? BLANK : ONLY_HIDDEN).test(text);
}

/** The text without the hidden characters that have no effect on how it looks. */
export function withoutHidden(text: string): string {
  if (PLAIN.test(text)) return text;
  return text.replace(EVERY_HIDDEN, (hidden, at: number) => {
    const isKeycap = text[at + 1] === "\u20e3";
    return SHAPING.test(hidden) && (isKeycap || SHAPED.test(text.slice(Math.max(0, at - 18), at))) ? hidden : "";
  });
}

/** Browsers count a line end as one character but send two. */
export function withLineFeeds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** NFC takes quadratic time in a run of combining marks, and no language has a run so long. */
export function composed(text: string): string {
  return /\p{M}{31}/u.test(text) ? text : text.normalize("NFC");
}

const asciiDigits = new Map<string, string>();

// Unicode keeps each script's digits in order from zero, and some sets of ten lie side by side.
function asciiDigit(digit: string): string {
  const known = asciiDigits.get(digit);
  if (known) return known;
  const code = digit.codePointAt(0) ?? 0;
  let zero = code;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--;
  const ascii = String((code - zero) % 10);
  asciiDigits.set(digit, ascii);
  return ascii;
}

/** Replaces each letter of `from` by the one at its place in `to`. */
function swap(from: string, to: string): (text: string) => string {
  const pattern = new RegExp(`[${from}]`, "g");
  return (text) => text.replace(pattern, (letter) => to.charAt(from.indexOf(letter)));
}

// Persian and Arabic keyboards differ in yeh and kaf, and Romanian ones in the mark under s and t.
const [OLDER_LETTERS, NEWER_LETTERS] = ["\u064a\u0643şţŞŢ", "\u06cc\u06a9șțȘȚ"];

/** The mildest first, so that a text is changed no more than its rules need. */
const STEPS: readonly ((text: string) => string)[] = [
  (text) => composed(withoutHidden(text)),
  (text) => text.replace(/[\p{Zs}\u2800]/gu, " ").replace(/[\v\f\x85\u2028\u2029]/g, "\n"),
  (text) => composed(text.replace(EVERY_HIDDEN, "")),
  (text) => text.replace(/(?![0-9])\p{Nd}/gu, asciiDigit),
  // A Japanese keyboard writes a long vowel mark for the hyphen key.
  (text) => text.replace(/[\u2010-\u2015\u2043\u2212\ufe58\ufe63\uff0d]|(?<=\d)[\u30fc\uff70]/g, "-"),
  (text) => text.replace(/[‘’‚‛′´\u02b9\u02bb\u02bc]/g, "'").replace(/[“”„‟″]/g, '"'),
  (text) => composed(text.replace(OTHER_WIDTH_OR_STYLE, (each) => each.normalize("NFKC"))),
  swap("\u3002\u06d4\u060c\u061b\u061f\u066a", "..,;?%"),
  swap(OLDER_LETTERS, NEWER_LETTERS),
  swap(NEWER_LETTERS, OLDER_LETTERS),
];

/** The text, and then each more usual way to write it. */
export function* spellingsOf(text: string): Generator<string> {
  yield text;
  if (PLAIN.test(text)) return;
  let last = text;
  // Each spelling is converted in turn. Only the first can make a long text fit its length, so the rest are spared.
  for (const step of text.length > 10_000 ? STEPS.slice(0, 1) : STEPS) {
    const next = step(last);
    if (next !== last) yield (last = next);
  }
}

/** Equal for two texts that look the same. It is for comparing, not for storing. */
export function normalForm(text: string): string {
  return PLAIN.test(text) ? text : STEPS.reduce((last, step) => step(last), text);
}
