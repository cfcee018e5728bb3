/** A number as its decimal digits, so that none is lost on the way. */
export interface Numeral {
  readonly negative: boolean;
  readonly whole: string;
  readonly fraction: string;
  readonly exponent: number;
}

/** The most digits on either side of the point. It keeps the cost of 1e999999999 at nothing. */
export const MAX_DIGITS = 1000;

const MACHINE = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/** Reads machine notation, such as `-1234.5` or `1e-7`. */
export function parseNumeral(text: string): Numeral | undefined {
  const match = MACHINE.exec(text);
  if (!match) return undefined;
  const [, sign, whole = "", fraction = "", exponent = "0"] = match;
  return { negative: sign === "-", whole, fraction, exponent: Number(exponent) };
}

/** The numeral times ten to the power of `places`, with no exponent or leading zero. Undefined if that is too long. */
export function expand({ negative, whole, fraction, exponent }: Numeral, places = 0): Numeral | undefined {
  const shift = exponent + places;
  const digits = (whole + fraction).replace(/^0+/, "");
  const scale = fraction.length - shift;
  if (digits === "" && scale <= 0) return { negative: false, whole: "0", fraction: "", exponent: 0 };
  if (scale > MAX_DIGITS || digits.length - scale > MAX_DIGITS) return undefined;
  return withScale(negative, scale < 0 ? digits + "0".repeat(-scale) : digits, Math.max(scale, 0));
}

function withScale(negative: boolean, digits: string, scale: number): Numeral {
  const padded = digits.padStart(scale + 1, "0");
  const point = padded.length - scale;
  return {
    negative: negative && !isZero(digits),
    whole: padded.slice(0, point),
    fraction: padded.slice(point),
    exponent: 0,
  };
}

/** An expanded numeral times a hundred. */
export function inHundredths({ negative, whole, fraction }: Numeral): Numeral {
  const padded = fraction.padEnd(2, "0");
  return withScale(negative, (whole + padded).replace(/^0+/, ""), padded.length - 2);
}

export function isZero(digits: string): boolean {
  return !/[1-9]/.test(digits);
}

/** Rounds an expanded numeral to at most `places`. A half goes to the even neighbour. */
export function round(numeral: Numeral, places: number): Numeral {
  const { negative, whole, fraction } = numeral;
  if (fraction.length <= places) return numeral;
  const kept = BigInt(whole + fraction.slice(0, places));
  const dropped = fraction.slice(places);
  const half = "5".padEnd(dropped.length, "0");
  const goesUp = dropped > half || (dropped === half && kept % 2n === 1n);
  return withScale(negative, String(goesUp ? kept + 1n : kept), places);
}

/** An expanded numeral in machine notation. */
export function machineText({ negative, whole, fraction }: Numeral): string {
  return (negative ? "-" : "") + whole + (fraction && `.${fraction}`);
}
