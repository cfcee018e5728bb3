/** A number in a machine's notation, with no exponent. */
export const NUMERAL = /^(-?)(\d+)(?:\.(\d+))?$/;

const SCIENTIFIC = /^(-?)(\d+)(?:\.(\d+))?e([+-]?\d{1,3})$/i;

/** A numeral's parts, without the zeros that do not change its value. Zero is not negative. */
export interface Digits {
  readonly negative: boolean;
  readonly whole: string;
  readonly fraction: string;
}

export function digitsOf(numeral: string): Digits {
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

/** Writes `1.5e3` as `1500`. Any other text is returned as it is. */
export function withoutExponent(text: string): string {
  const match = SCIENTIFIC.exec(text);
  if (!match) return text;
  const [, sign, whole = "", fraction = "", exponent] = match;
  const digits = whole + fraction;
  const point = whole.length + Number(exponent);
  if (point <= 0) return `${sign}0.${"0".repeat(-point)}${digits}`;
  if (point >= digits.length) return sign + digits.padEnd(point, "0");
  return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
}
