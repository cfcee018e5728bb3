import { remember } from "./remember.js";

const PLAIN = /^[!-~]*$/;
const DIGIT = /\p{Nd}/u;

/** Turns full-width letters, digits and signs into the usual ones. NFKC on the whole text would make 10² into 102. */
export function narrow(text: string): string {
  if (PLAIN.test(text)) return text;
  return text.replace(/[\uff01-\uff5e\uffe0-\uffe6]/g, (wide) => wide.normalize("NFKC"));
}

/** One spelling for each digit, space, dash and apostrophe, in lower case and without invisible marks. */
export function fold(text: string): string {
  if (PLAIN.test(text)) return text.toLowerCase();
  // NFC takes quadratic time in a run of combining marks, and no language has a run so long.
  return narrow(/\p{M}{31}/u.test(text) ? text : text.normalize("NFC"))
    .replace(/\p{Cf}/gu, "")
    .replace(/(?![0-9])\p{Nd}/gu, asciiDigit)
    .replace(/\s+/g, " ")
    .replace(/[\u2010-\u2013\u2212\ufe63]/g, "-")
    .replace(/[\u2018\u2019\u02bc]/g, "'")
    .replace(/[\u066a\ufe6a]/g, "%")
    .toLowerCase()
    .trim();
}

// Unicode keeps each script's digits in order from zero, and some sets of ten lie side by side.
function asciiDigit(digit: string): string {
  const code = digit.codePointAt(0) ?? 0;
  let zero = code;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--;
  return String((code - zero) % 10);
}

const digitsOf = remember((locale) => {
  const format = new Intl.NumberFormat(locale);
  return Array.from({ length: 10 }, (_, digit) => format.format(digit));
});

/** Rewrites ASCII digits in the locale's numbering system. */
export function localDigits(text: string, locale: string): string {
  const digits = digitsOf(locale);
  return digits[0] === "0" ? text : text.replace(/\d/g, (digit) => digits[Number(digit)] ?? digit);
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

/** The text of a pattern's quoted part, in which `''` is an apostrophe. */
export function unquote(quoted: string): string {
  return quoted === "''" ? "'" : quoted.slice(1, -1).replaceAll("''", "'");
}
