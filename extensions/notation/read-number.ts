import { escapeRegExp, fold } from "./characters.js";
import { currencyOf } from "./currencies.js";
import { describeLayout, layoutOf, type NumberLayout } from "./number-layout.js";
import { parseNumeral, type Numeral } from "./numeral.js";
import { remember, rememberPairs } from "./remember.js";

export interface TypedNumber extends Numeral {
  /** Where it came with a currency sign, the decimal places that an amount may have. */
  readonly moneyPlaces?: number;
}

/** The signs that may stand at each end of the digits. */
interface Units {
  readonly before: readonly string[];
  readonly after: readonly string[];
}

const NO_MARKS = /^-?\d+$/;
const POINT_ONLY = /^-?\d+\.\d+$/;

/** Reads a number as a person of that locale types it. A mark in the wrong place is refused, never skipped. */
export function readNumber(text: string, locale: string, unit: "currency" | "percent"): TypedNumber | undefined {
  if (NO_MARKS.test(text) || (POINT_ONLY.test(text) && layoutOf(locale, "decimal").decimal === ".")) {
    return parseNumeral(text);
  }
  return readWithUnits(fold(text), locale, unit, unit === "percent" ? percentSigns(locale) : currencySigns(locale));
}

/** Reads an amount of one currency, by default the locale's. The sign of any other is refused. */
export function readAmount(text: string, locale: string, currency = currencyOf(locale)): Numeral | undefined {
  const typed = fold(text)
    // A dash stands for no pence, as in 12,- and 12.–
    .replace(/(?<=\d)[.,]--?(?=\D*$)/, "")
    // Spaces group digits in any locale.
    .replace(/(?<![\d.,] ?)[1-9]\d{0,2}(?: \d{3}){1,9}(?!\d)/, (digits) => digits.replaceAll(" ", ""));
  return /\de[+-]?\d/.test(typed) ? undefined : readWithUnits(typed, locale, "currency", amountSigns(locale, currency));
}

function readWithUnits(
  folded: string,
  locale: string,
  unit: "currency" | "percent",
  units: Units,
): TypedNumber | undefined {
  const outer = takeSign(withoutBrackets(folded, locale));
  const bare = withoutUnit(outer.rest, units);
  const inner = takeSign(bare);
  if (outer.sign && inner.sign) return undefined;

  // The escudo's sign is its decimal mark.
  const isMoney = unit === "currency" && (bare !== outer.rest || bare.includes("$"));
  const patterns = isMoney ? moneyPatterns(locale) : plainPatterns(locale);
  const match = patterns.find((pattern) => pattern.test(inner.rest))?.exec(inner.rest);
  const [, whole = "", fraction = "", exponent = "0"] = match ?? [];
  if (whole + fraction === "") return undefined;
  const negative = outer.sign + inner.sign === "-";
  const moneyPlaces = isMoney ? Math.max(moneyLayout(locale).places, 2) : 0;
  return { negative, whole: whole.replace(/\D/g, ""), fraction, exponent: Number(exponent), moneyPlaces };
}

/** Moves to the front a minus that is shown by an accountant's brackets or, in a few locales, comes last. */
function withoutBrackets(text: string, locale: string): string {
  if (/^\([^+-]*\)$/.test(text)) return `-${text.slice(1, -1)}`;
  const minusIsLast = text.endsWith("-") && moneyLayout(locale).negative[1].endsWith("-");
  return minusIsLast ? `-${text.slice(0, -1)}` : text;
}

function takeSign(text: string): { sign: string; rest: string } {
  const sign = /^[+-]/.test(text) ? text.charAt(0) : "";
  return { sign, rest: text.slice(sign.length).trim() };
}

function withoutUnit(text: string, { before, after }: Units): string {
  const first = before.find((sign) => text.startsWith(sign));
  if (first) return text.slice(first.length).trim();
  const last = after.find((sign) => text.endsWith(sign));
  return last ? text.slice(0, -last.length).trim() : text;
}

const moneyLayout = (locale: string) => layoutOf(locale, currencyOf(locale));

function signsOf(locale: string, currency: string): string[] {
  return (["symbol", "narrowSymbol", "name"] as const)
    .map((currencyDisplay) => describeLayout(locale, { style: "currency", currency, currencyDisplay }))
    .flatMap(({ unit }) => [fold(unit), fold(unit).replace(/\.$/, "")]);
}

function atEitherEnd(signs: readonly string[]): Units {
  const longestFirst = signs.filter((sign) => sign !== "").sort((a, b) => b.length - a.length);
  return { before: longestFirst, after: longestFirst };
}

const currencySigns = remember((locale) => atEitherEnd(signsOf(locale, currencyOf(locale))));

/** Also the code, the English signs, and "pounds" for "British pounds". */
const amountSigns = rememberPairs((locale, currency) => {
  const english = signsOf("en", currency);
  const noun = english.at(-1)?.split(" ").at(-1) ?? "";
  return atEitherEnd([...signsOf(locale, currency), ...english, noun, noun.replace(/s$/, ""), currency.toLowerCase()]);
});

const percentSigns = remember((locale): Units => {
  const { unit, positive, negative } = layoutOf(locale, "percent");
  const leads = (positive[0] + negative[0]).includes(unit);
  return { before: leads ? [fold(unit)] : [], after: [fold(unit), "%"] };
});

/** Besides its usual marks, a locale may have others for money, and others for ASCII or Arabic digits. */
const plainPatterns = remember((locale) => {
  const usual = layoutOf(locale, "decimal");
  const others = [
    moneyLayout(locale),
    describeLayout(locale, { numberingSystem: "latn" }),
    describeLayout(locale, { numberingSystem: "arab" }),
  ];
  const unambiguous = others.filter(({ decimal, group }) => decimal !== usual.group && group !== usual.decimal);
  return [usual, ...unambiguous].map(digitsPattern);
});

const moneyPatterns = remember((locale) => [digitsPattern(moneyLayout(locale)), ...plainPatterns(locale)]);

function digitsPattern({ decimal, group, lastGroup, otherGroups }: NumberLayout): RegExp {
  const mark = escapeRegExp(fold(group) || " ");
  const grouped = (size: number) => `[1-9]\\d{0,${size - 1}}(?:${mark}\\d{${size}})*${mark}\\d{${lastGroup}}`;
  const whole = `\\d*|${grouped(otherGroups)}|${grouped(lastGroup)}`;
  return new RegExp(`^(${whole})(?:${escapeRegExp(fold(decimal))}(\\d*))?(?:e([+-]?\\d+))?$`);
}
