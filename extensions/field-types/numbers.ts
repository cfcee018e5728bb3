import { type ConvertContext, fieldType, type FieldRules, type FieldType } from "awning";
import * as formatters from "../formatters/numbers.js";
import { layoutOf } from "../notation/number-layout.js";
import { expand, isZero, machineText, MAX_DIGITS, parseNumeral, type Numeral } from "../notation/numeral.js";
import { readNumber, type TypedNumber } from "../notation/read-number.js";
import { writeNumber } from "../notation/write-number.js";
import { atLeastPattern, atMostPattern, isLessNumeral, NUMERAL } from "./numerals.js";

type Traits<T> = Partial<Omit<Extract<FieldType<T>, { parts?: undefined; upload?: undefined }>, "name" | "convert">>;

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

function toDouble(typed: Numeral, places: number, context: ConvertContext): number | Failure {
  const numeral = expand(typed, places);
  if (!numeral) return tooLong(context);
  const value = Number(machineText(numeral));
  const isLost = value === 0 ? !isZero(numeral.fraction) : !Number.isFinite(value);
  return isLost ? context.fail("converter.number.outOfRange") : value;
}

function numeralOf(written: unknown): string | undefined {
  if (!["string", "number", "bigint"].includes(typeof written)) return undefined;
  const text = String(written);
  const scientific = /^-?\d.*e/i.test(text) ? parseNumeral(text) : undefined;
  const expanded = scientific && expand(scientific);
  if (expanded) return machineText(expanded);
  return NUMERAL.test(text) ? text : undefined;
}

function bigintOf(written: unknown): bigint | undefined {
  if (typeof written === "number" && !Number.isSafeInteger(written)) return undefined;
  const numeral = numeralOf(written);
  return numeral === undefined || numeral.includes(".") ? undefined : BigInt(numeral);
}

function numberSchema(type: string, min: unknown, max: unknown): Record<string, unknown> {
  const [minimum, maximum] = [Number(min), Number(max)];
  return { type, ...(Number.isFinite(minimum) && { minimum }), ...(Number.isFinite(maximum) && { maximum }) };
}

/** A JSON number, or a string for more digits than a client's numbers hold. */
function numeralSchema(type: string, pattern: string, min: unknown, max: unknown): Record<string, unknown> {
  const allOf = [
    ...(min === undefined ? [] : [{ pattern: atLeastPattern(String(min)) }]),
    ...(max === undefined ? [] : [{ pattern: atMostPattern(String(max)) }]),
  ];
  return { anyOf: [numberSchema(type, min, max), { type: "string", pattern, ...(allOf.length > 0 && { allOf }) }] };
}

/** What every type of number has. `keypad` is the one for a phone. */
function numeric<T>(keypad: "numeric" | "decimal"): Traits<T> {
  return {
    format: formatters.number.format,
    review(_, { format, options: { mask, min, max } }) {
      const isCodeOrYear = mask !== undefined || (Number(min) >= 1000 && Number(max) <= 9999);
      return format(isCodeOrYear ? undefined : "decimal");
    },
    quote: (limit) => limit,
    // A phone's number pads have no minus key.
    attributes: ({ min }: FieldRules<T>) => ({ inputmode: min !== undefined && Number(min) >= 0 && keypad, size: 14 }),
    schema: { type: "number" },
    localised: (text) => !/^(-?\d+)?$/.test(text),
    overridable: true,
  };
}

const FRACTIONAL: Traits<number> = {
  ...numeric("decimal"),
  literal: { expected: "a number", read: (written) => (Number.isFinite(written) ? (written as number) : undefined) },
  publishedSchema: ({ min, max }) => numberSchema("number", min, max),
};

const WHOLE_NUMERAL = String.raw`^-?\d+$`;

const BIG: Traits<bigint> = {
  ...numeric("numeric"),
  literal: { expected: "a whole number, in quotes if it has over 15 digits", read: bigintOf },
  quote: (limit) => ({ format: "decimal", value: String(limit) }),
  schema: numeralSchema("number", WHOLE_NUMERAL, undefined, undefined),
  schemaError: "validation.json.notNumeral",
};

/** Reads a whole number of so many bits, and gives the narrower of its range and a field's. */
function ranged<T extends number | bigint>(name: string, bits: bigint, toValue: (whole: bigint | string) => T) {
  const [least, most] = [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];
  const [low, high] = [Number(least), Number(most)];
  return {
    convert(text: string, context: ConvertContext): T | Failure {
      if (SMALL_WHOLE.test(text) && Number(text) >= low && Number(text) <= high) return toValue(text);
      const outOfRange = (): Failure => context.fail(`converter.${name}.outOfRange`, least, most);
      const whole = readWhole(text, context, outOfRange);
      if (typeof whole !== "bigint") return whole;
      return whole < least || whole > most ? outOfRange() : toValue(whole);
    },
    range: ({ min, max }: FieldRules<T>): [unknown, unknown] => [
      min !== undefined && min > least ? min : least,
      max !== undefined && max < most ? max : most,
    ],
  };
}

function smallWhole(name: string, bits: bigint): FieldType<number> {
  const { convert, range } = ranged<number>(name, bits, Number);
  return fieldType<number>({
    ...numeric("numeric"),
    name,
    literal: {
      expected: "a whole number",
      read: (written) => (Number.isSafeInteger(written) ? (written as number) : undefined),
    },
    convert,
    publishedSchema: (field) => numberSchema("integer", ...range(field)),
  });
}

export const byte = smallWhole("byte", 8n);
export const short = smallWhole("short", 16n);
export const integer = smallWhole("integer", 32n);

const LONG = ranged<bigint>("long", 64n, BigInt);

export const long = fieldType<bigint>({
  ...BIG,
  name: "long",
  convert: LONG.convert,
  publishedSchema: (field) => numeralSchema("integer", WHOLE_NUMERAL, ...LONG.range(field)),
});

export const bigInteger = fieldType<bigint>({
  ...BIG,
  name: "bigInteger",
  convert: (text, context) => readWhole(text, context, () => tooLong(context)),
  publishedSchema: ({ min, max }) => numeralSchema("integer", WHOLE_NUMERAL, min, max),
});

export const number = fieldType<number>({
  ...FRACTIONAL,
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

export const decimal = fieldType<string>({
  ...numeric("decimal"),
  name: "decimal",
  literal: { expected: 'a numeral such as "0.10"', read: numeralOf },
  convert(text, context) {
    const typed = read(text, context, "currency");
    if (!typed) return refuse(text, context, "fractional");
    const numeral = expand(typed);
    return numeral ? machineText(numeral) : tooLong(context);
  },
  quote: (value) => ({ format: "decimal", value }),
  compare(left, right) {
    const [a, b] = [String(left), String(right)];
    return Number(isLessNumeral(b, a)) - Number(isLessNumeral(a, b));
  },
  // Liquid would order two decimals as texts.
  comparable: (value) => (typeof value === "string" ? Number(value) : value),
  schema: numeralSchema("number", NUMERAL.source, undefined, undefined),
  publishedSchema: ({ min, max }) => numeralSchema("number", NUMERAL.source, min, max),
  schemaError: "validation.json.notNumeral",
});

export const percentage = fieldType<number>({
  ...FRACTIONAL,
  name: "percentage",
  convert(text, context) {
    const typed = read(text, context, "percent");
    // Moving the point, unlike dividing by 100, adds no binary noise.
    return typed ? toDouble(typed, context.exact ? 0 : -2, context) : refuse(text, context, "percentage");
  },
  format: formatters.percentage.format,
  quote: (value) => ({ format: "percentage", value }),
  // To a machine, 1 is 100%.
  localised: true,
});
