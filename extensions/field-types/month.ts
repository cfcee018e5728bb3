import { type ConvertContext, fieldType } from "awning";
import { calendarOf, calendarOfYear, GREGORIAN } from "../notation/calendar.js";
import type { Limits } from "../notation/century.js";
import { fold } from "../notation/characters.js";
import { remember } from "../notation/remember.js";
import {
  boxesOf,
  failuresOf,
  inLocaleOrder,
  movingLimit,
  readMonth,
  readYear,
  startInShortYear,
} from "./date-parts.js";

const PARTS = ["month", "year"] as const;
const ISO_MONTH = /^(?!0000)\d{4}-(?:0[1-9]|1[0-2])$/;
const BUDDHIST_YEARS_AHEAD = 543;
const MAX_LENGTH = 100;

const isMonth = (text: unknown): text is string => typeof text === "string" && ISO_MONTH.test(text);

/** Only the Buddhist calendar has the Gregorian months. A month of any other is no one Gregorian month. */
function gregorianYear(text: string, locale: string): number | undefined {
  const year = readYear(text);
  if (year === undefined) return undefined;
  const calendar = calendarOfYear(year, locale);
  if (calendar === "buddhist") return year - BUDDHIST_YEARS_AHEAD;
  return calendar === GREGORIAN ? year : undefined;
}

function shortYear(text: string, month = 1, { locale, min, max }: ConvertContext & Limits): number | undefined {
  if (calendarOf(locale) !== GREGORIAN) return undefined;
  const firstDay = (limit: unknown): unknown => limit && `${limit}-01`;
  const start = startInShortYear(text, { month, day: 1 }, locale, { min: firstDay(min), max: firstDay(max) });
  return start === undefined ? undefined : new Date(start).getUTCFullYear();
}

function join(texts: Readonly<Record<"month" | "year", string>>, context: ConvertContext & Limits) {
  const { locale, exact } = context;
  const month = readMonth(texts.month, locale, GREGORIAN);
  const year = exact
    ? readYear(texts.year)
    : (gregorianYear(texts.year, locale) ?? shortYear(texts.year, month, context));
  return month && year ? `${year}-${String(month).padStart(2, "0")}` : failuresOf(texts, { month, year }, context);
}

const longFormat = remember((locale) => {
  const calendar = calendarOf(locale) === "buddhist" ? "buddhist" : GREGORIAN;
  return new Intl.DateTimeFormat(locale, { calendar, month: "long", year: "numeric", timeZone: "UTC" });
});

const inWords = (value: string, locale: string): string =>
  isMonth(value) ? longFormat(locale).format(new Date(`${value}-01`)) : String(value);

export const month = fieldType<string, "month" | "year">({
  name: "month",
  literal: {
    expected: 'a month such as "2026-03", or today, as in "today - 6 months"',
    read: (written) => (isMonth(written) ? written : movingLimit(written, (day) => day.slice(0, 7))),
  },
  parts: (field) => boxesOf(PARTS, field),
  arrange: (locale) => inLocaleOrder(PARTS, locale),
  split: (value) => ({ month: String(Number(value.slice(5, 7))), year: value.slice(0, 4) }),
  join,
  convert(text, context) {
    if (isMonth(text) && (context.exact || calendarOf(context.locale) === GREGORIAN)) return text;
    const typed = text.length > MAX_LENGTH ? "" : fold(text);
    const [, before = "", year = "", after = ""] = /^(.*?)(?<!\d)(\d{4})(?!\d)[年년]?(.*)$/.exec(typed) ?? [];
    const rest = `${before} ${after}`.replace(/ de /, " ").replace(/^[ ./,-]+|[ ./,-]+$/g, "");
    const joined = join({ month: rest, year }, context);
    return typeof joined === "string" ? joined : context.fail("converter.month.invalidMonth");
  },
  format(value, { exact, locale }) {
    if (exact || !isMonth(value)) return String(value);
    const texts = { month: value.slice(5), year: value.slice(0, 4) };
    return inLocaleOrder(PARTS, locale)
      .map((part) => texts[part])
      .join("/");
  },
  review: (value, { locale }) => inWords(value, locale),
  quote: (limit, { locale }) => inWords(limit, locale),
  widget: "parts",
  schema: { type: "string", pattern: ISO_MONTH.source },
});
