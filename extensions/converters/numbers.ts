import { converter, type ConvertContext, type Converter } from "awning";
import { layoutOf } from "../notation/number-layout.js";
import { expand, isZero, machineText, MAX_DIGITS, parseNumeral, type Numeral } from "../notation/numeral.js";
import { readNumber, type TypedNumber } from "../notation/read-number.js";
import { writeNumber } from "../notation/write-number.js";

type Failure = ReturnType<ConvertContext["fail"]>;

const INVALID = "converter.number.invalidNumber";
const SMALL_WHOLE = /^(?:0|-?[1-9]\d{0,14})$/;
const SMALL_FRACTION = /^-?\d{1,15}\.\d{1,15}$/;

const EXAMPLES = {
  whole: { negative: false, whole: "1234", fraction: "", exponent: 0 },
  fractional: { negative: false, whole: "1234", fraction: "56", exponent: 0 },
  percentage: { negative: false, whole: "0", fraction: "125", exponent: 0 },
} satisfies Record<string, Numeral>;

function read(text: string, { exact, locale }: ConvertContext, unit: "currency" | "percent"): TypedNumber | undefined {
  return exact ? parseNumeral(text) : readNumber(text, locale, unit);
}

function exampleOf(kind: keyof typeof EXAMPLES, { exact, locale }: ConvertContext): string {
  if (exact) return machineText(EXAMPLES[kind]);
  return writeNumber(EXAMPLES[kind], locale, kind === "percentage" ? kind : "number", "decimal");
}

/** Someone who typed digits meant a number, and needs to see the notation. */
function refuse(text: string, context: ConvertContext, kind: keyof typeof EXAMPLES): Failure {
  const looksNumeric = /\p{Nd}/u.test(text) && !/\p{L}/u.test(text);
  if (!looksNumeric) return context.fail(INVALID);
  return context.fail(INVALID, exampleOf(kind, context), { variant: kind === "whole" ? "whole" : "example" });
}

const tooLong = (context: ConvertContext) => context.fail("converter.number.tooManyDigits", MAX_DIGITS);

function readWhole(text: string, context: ConvertContext, onOverflow: () => Failure): bigint | Failure {
  const typed = read(text, context, "currency");
  if (!typed) return refuse(text, context, "whole");
  const numeral = expand(typed);
  if (!numeral) return typed.exponent < 0 ? refuse(text, context, "whole") : onOverflow();
  // $12.00 and JSON's 12.0 are whole. A bare 12.000 may be twelve thousand in another notation.
  const mayHaveZeros = context.exact || numeral.fraction.length <= (typed.moneyPlaces ?? 0);
  if (!mayHaveZeros || !isZero(numeral.fraction)) return refuse(text, context, "whole");
  return BigInt(numeral.negative ? `-${numeral.whole}` : numeral.whole);
}

function ranged<T>(name: string, bits: bigint, toValue: (whole: bigint | string) => T): Converter<T> {
  const [min, max] = [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];
  const [low, high] = [Number(min), Number(max)];
  return converter<T>({
    name,
    convert(text, context) {
      if (SMALL_WHOLE.test(text) && Number(text) >= low && Number(text) <= high) return toValue(text);
      const outOfRange = () => context.fail(`converter.${name}.outOfRange`, min, max);
      const whole = readWhole(text, context, outOfRange);
      if (typeof whole !== "bigint") return whole;
      return whole < min || whole > max ? outOfRange() : toValue(whole);
    },
  });
}

function toDouble(typed: Numeral, places: number, context: ConvertContext): number | Failure {
  const numeral = expand(typed, places);
  if (!numeral) return tooLong(context);
  const value = Number(machineText(numeral));
  const isLost = value === 0 ? !isZero(numeral.fraction) : !Number.isFinite(value);
  return isLost ? context.fail("converter.number.outOfRange") : value;
}

export const byte = ranged("byte", 8n, Number);
export const short = ranged("short", 16n, Number);
export const integer = ranged("integer", 32n, Number);
export const long = ranged("long", 64n, BigInt);

export const bigInteger = converter<bigint>({
  name: "bigInteger",
  convert: (text, context) => readWhole(text, context, () => tooLong(context)),
});

export const number = converter<number>({
  name: "number",
  convert(text, context) {
    if (SMALL_WHOLE.test(text)) return Number(text);
    if (SMALL_FRACTION.test(text) && (context.exact || layoutOf(context.locale, "decimal").decimal === ".")) {
      // Adding 0 turns -0 into 0.
      return Number(text) + 0;
    }
    const typed = read(text, context, "currency");
    return typed ? toDouble(typed, 0, context) : refuse(text, context, "fractional");
  },
});

export const decimal = converter<string>({
  name: "decimal",
  convert(text, context) {
    const typed = read(text, context, "currency");
    if (!typed) return refuse(text, context, "fractional");
    const numeral = expand(typed);
    return numeral ? machineText(numeral) : tooLong(context);
  },
});

export const percentage = converter<number>({
  name: "percentage",
  convert(text, context) {
    const typed = read(text, context, "percent");
    // Moving the point, unlike dividing by 100, adds no binary noise.
    return typed ? toDouble(typed, context.exact ? 0 : -2, context) : refuse(text, context, "percentage");
  },
});
