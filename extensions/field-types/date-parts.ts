// What a date and a month share: their boxes, and limits that move with the calendar.
import { type ConvertContext, type FieldRules, relativeDay } from "awning";
import { calendarOf, GREGORIAN } from "../notation/calendar.js";
import { type Limits, rangeOf, startOfShort } from "../notation/century.js";
import { fold } from "../notation/characters.js";
import { ordersOf } from "../notation/date-vocabulary.js";
import { readMonthName } from "../notation/read-date.js";

export type DatePart = "day" | "month" | "year";
export type Failure = ReturnType<ConvertContext["fail"]>;

/** The tokens of `autocomplete` that have one for each box, such as `bday-day`. */
const HAS_PART_TOKENS = /(?:^| )(?:bday|cc-exp)$/;

export function boxesOf<P extends DatePart>(
  names: readonly P[],
  { options: { autocomplete } }: FieldRules,
): { name: P; label: string; attributes: Record<string, unknown> }[] {
  return names.map((name) => ({
    name,
    label: `awning.date.${name}`,
    attributes: {
      inputmode: "numeric",
      autocomplete: HAS_PART_TOKENS.test(autocomplete) ? `${autocomplete}-${name}` : autocomplete === "off" && "off",
      width: name === "year" ? 4 : 2,
    },
  }));
}

export function inLocaleOrder<P extends DatePart>(names: readonly P[], locale: string): P[] {
  const [order = "dmy"] = ordersOf(locale, GREGORIAN).numeric;
  return names.toSorted((a, b) => order.indexOf(a.charAt(0)) - order.indexOf(b.charAt(0)));
}

/** The number in a box, which may have a mark or an ending after it: `3.`, `3rd`, `3月`. */
function numberIn(text: string): string | undefined {
  return /^(\d{1,4}) ?(?:[./-]|st|nd|rd|th|er|[º°年月日년월일])?$/.exec(fold(text))?.[1];
}

/**
 * The start of a day whose year has two digits, in the century that the field's limits allow. Undefined for a field with
 * no limit, where a date of birth could be out by a century.
 */
export function startInShortYear(
  text: string,
  { month, day }: { month: number; day: number },
  locale: string,
  { min, max }: Limits,
): number | undefined {
  const digits = numberIn(text);
  if (digits?.length !== 2 || (min === undefined && max === undefined)) return undefined;
  return startOfShort({ year: Number(digits), month, day }, 0, calendarOf(locale), rangeOf({ min, max }, "UTC"));
}

/** A year of four digits. */
export function readYear(text: string): number | undefined {
  const year = Number(numberIn(text));
  return year >= 1000 ? year : undefined;
}

export function readMonth(text: string, locale: string, calendar: string): number | undefined {
  const month = Number(numberIn(text) ?? readMonthName(text, locale, calendar));
  return month >= 1 && month <= 12 ? month : undefined;
}

export function readDayOfMonth(text: string): number | undefined {
  const day = Number(numberIn(text));
  return day >= 1 && day <= 31 ? day : undefined;
}

/** An error for each box that is empty or could not be read, in the order of the page. */
export function failuresOf<P extends DatePart>(
  texts: Readonly<Record<P, string>>,
  numbers: Readonly<Record<P, number | undefined>>,
  { locale, fail }: ConvertContext,
): Failure[] {
  return inLocaleOrder(Object.keys(numbers) as P[], locale)
    .filter((part) => numbers[part] === undefined)
    .map((part) => fail(`converter.date.${part}${texts[part] ? "Invalid" : "Missing"}`).at(part));
}

/** A limit such as `today - 18 years`, which is worked out for each request. */
export function movingLimit<T>(
  written: unknown,
  valueOf: (day: string, timeZone: string) => T,
): ((context: { timeZone: string }) => T) | undefined {
  if (typeof written !== "string" || !relativeDay(written, "UTC")) return undefined;
  return ({ timeZone }) => valueOf(relativeDay(written, timeZone) as string, timeZone);
}
