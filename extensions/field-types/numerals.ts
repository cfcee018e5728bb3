/** A number in a machine's notation, with no exponent. */
export const NUMERAL = /^(-?)(\d+)(?:\.(\d+))?$/;

/** A numeral's parts, without the zeros that do not change its value. Zero is not negative. */
interface Digits {
  readonly negative: boolean;
  readonly whole: string;
  readonly fraction: string;
}

function digitsOf(numeral: string): Digits {
  const [, sign, padded = "", scaled = ""] = NUMERAL.exec(numeral) ?? [];
  let end = scaled.length;
  while (scaled[end - 1] === "0") end--;
  const whole = padded.replace(/^0+/, "");
  const fraction = scaled.slice(0, end);
  return { negative: sign === "-" && (whole !== "" || fraction !== ""), whole, fraction };
}

/** Whether `left` is less than `right`, at any length and with no rounding. */
export function isLessNumeral(left: string, right: string): boolean {
  const [a, b] = [digitsOf(left), digitsOf(right)];
  if (a.negative !== b.negative) return a.negative;
  return a.negative ? isSmaller(b, a) : isSmaller(a, b);
}

function isSmaller(a: Digits, b: Digits): boolean {
  if (a.whole.length !== b.whole.length) return a.whole.length < b.whole.length;
  return a.whole === b.whole ? a.fraction < b.fraction : a.whole < b.whole;
}

// JSON Schema's `minimum` and `maximum` pass over strings, so a range of numerals has to be said as a pattern.
// Each of these patterns assumes that the text is a well-formed numeral.

const ZERO = String.raw`[0.]*$`;

export function atLeastPattern(limit: string): string {
  const digits = digitsOf(limit);
  if (digits.negative) return `^(?!-${above(digits)})`;
  return isZero(digits) ? `^(?:(?!-)|-${ZERO})` : `^(?:${above(digits)}|${equal(digits)})`;
}

export function atMostPattern(limit: string): string {
  const digits = digitsOf(limit);
  return digits.negative ? `^-(?:${above(digits)}|${equal(digits)})` : `^(?!${above(digits)})`;
}

function isZero({ whole, fraction }: Digits): boolean {
  return whole === "" && fraction === "";
}

function equal({ whole, fraction }: Digits): string {
  return fraction === "" ? String.raw`0*${whole}(?:\.0+)?$` : String.raw`0*${whole}\.${fraction}0*$`;
}

/** Matches the start of an unsigned numeral that is greater. */
function above({ whole, fraction }: Digits): string {
  const longer = String.raw`[1-9]\d{${whole.length}}`;
  const greaterFraction = String.raw`${whole}\.${firstDifference(fraction, "0*[1-9]")}`;
  if (whole === "") return `0*(?:${longer}|${greaterFraction})`;
  const greaterWhole = String.raw`(?=\d{${whole.length}}(?!\d))${firstDifference(whole, "(?!)")}`;
  return `0*(?:${longer}|${greaterWhole}|${greaterFraction})`;
}

/** Matches digits that are greater where they first differ from `digits`, or that go on with `rest`. */
function firstDifference(digits: string, rest: string): string {
  return [...digits].reduceRight(
    (tail, digit) => (digit === "9" ? `9${tail}` : `(?:[${Number(digit) + 1}-9]|${digit}${tail})`),
    rest,
  );
}
