import { fieldType, type FieldRules } from "awning";
import { layoutOf } from "../notation/number-layout.js";
import { expand, isZero, machineText, type Numeral, parseNumeral } from "../notation/numeral.js";
import { readAmount } from "../notation/read-number.js";
import { writeInStyle } from "../notation/write-number.js";
import { decimal } from "./numbers.js";

type Options = FieldRules["options"];

const EXAMPLE = { negative: false, whole: "1234", fraction: "56", exponent: 0 };

const placesOf = ({ currency }: Options): number => (currency ? layoutOf("en", currency).places : 2);

/** With exactly the currency's decimal places. Undefined where that would round it. */
function amountOf(typed: Numeral | undefined, options: Options): string | undefined {
  const numeral = typed && expand(typed);
  const places = placesOf(options);
  if (!numeral || !isZero(numeral.fraction.slice(places))) return undefined;
  return machineText({ ...numeral, fraction: numeral.fraction.slice(0, places).padEnd(places, "0") });
}

/** The box has the sign beside it, so its own text has none. */
function write(value: unknown, locale: string, options: Options, where: "input" | "text"): string {
  const parsed = parseNumeral(String(value));
  const numeral = parsed && expand(parsed);
  if (!numeral) return String(value);
  const layout = layoutOf(locale, (where === "text" && options.currency) || "decimal");
  const style = {
    layout,
    grouped: where === "text",
    percent: false,
    minPlaces: placesOf(options),
    maxPlaces: Infinity,
  };
  return writeInStyle(numeral, locale, style);
}

function signOf(currency: string): string | undefined {
  const format = new Intl.NumberFormat("en", { style: "currency", currency, currencyDisplay: "narrowSymbol" });
  return format.formatToParts(1).find(({ type }) => type === "currency")?.value;
}

export const money = fieldType<string>({
  name: "money",
  options: { currency: { description: "a three-letter code, such as GBP", type: "string" } },
  check({ currency }, refuse) {
    const known = Intl.supportedValuesOf("currency");
    if (currency === undefined || known.includes(currency)) return;
    const code = currency.toUpperCase();
    const fix = `Write ${known.includes(code) ? code : "its three-letter code, such as GBP"}.`;
    refuse("currency", `has the currency "${currency}", which is not an ISO 4217 code.`, fix);
  },
  literal: {
    expected: 'an amount such as "12.50", with no more decimal places than its currency has',
    read: (written, options) => amountOf(parseNumeral(String(written)), options),
  },
  convert(text, { exact, locale, options, fail }) {
    const typed = exact ? parseNumeral(text) : readAmount(text, locale, options.currency);
    const places = placesOf(options);
    const example = machineText({ ...EXAMPLE, fraction: EXAMPLE.fraction.slice(0, places) });
    const shown = (): string => (exact ? example : write(example, locale, options, "input"));
    if (!typed || !expand(typed)) return fail("converter.money.invalidMoney", shown());
    // 12.000 is no way to write twelve pounds, and may be twelve thousand in another notation.
    const amount = exact || typed.fraction.length <= Math.max(places, 2) ? amountOf(typed, options) : undefined;
    return amount ?? fail("converter.money.tooManyPlaces", shown());
  },
  format: (value, { exact, locale, options }) => (exact ? String(value) : write(value, locale, options, "input")),
  review: (value, { locale, options }) => write(value, locale, options, "text"),
  quote: (limit, { locale, options }) => write(limit, locale, options, "text"),
  compare: decimal.compare,
  comparable: decimal.comparable,
  attributes: ({ options: { currency }, min }) => ({
    // A phone's number pad has no minus key.
    inputmode: !min?.startsWith("-") && "decimal",
    spellcheck: "false",
    prefix: currency && signOf(currency),
    width: 10,
  }),
  schema: decimal.schema,
  publishedSchema: decimal.publishedSchema,
  schemaError: decimal.schemaError,
  localised: decimal.localised,
});
