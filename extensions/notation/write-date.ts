import { calendarOf, calendarOfYear, dayIn, fullYear, GREGORIAN } from "./calendar.js";
import { fold, localDigits } from "./characters.js";
import type { STYLES } from "./date-vocabulary.js";
import { remember, rememberPairs } from "./remember.js";
import { dayAt, instantsAt, isoDay, offsetAt, writeOffset } from "./time.js";

type DateStyle = (typeof STYLES)[number];
type Part = Intl.DateTimeFormatPart;

/** The key is a date style, a time style and a zone, with spaces between. Either style may be empty. */
const formatOf = rememberPairs((locale, key) => {
  const [dateStyle, timeStyle, timeZone] = key.split(" ").map((option) => option || undefined);
  const options = { calendar: calendarOf(locale), dateStyle, timeStyle, timeZone };
  return new Intl.DateTimeFormat(locale, options as Intl.DateTimeFormatOptions);
});

/** The short style's parts for a day whose month and day have one digit, which shows whether they are padded. */
const shortTemplate = remember((locale) => {
  const parts = formatOf(locale, "short  UTC").formatToParts(Date.parse("2026-01-02"));
  return parts.map(({ type, value }) => ({ type, value, width: fold(value).length }));
});

/** With no style, it is the short one with the year in full. */
export function writeDay(wall: number, locale: string, style?: DateStyle): string {
  if (!isReadable(wall, locale)) return isoDay(wall);
  if (!style && calendarOf(locale) === GREGORIAN) return fillShortTemplate(wall, locale);
  const parts = formatOf(locale, `${style ?? "short"}  UTC`).formatToParts(wall);
  return join(withSafeYear(parts, wall, locale, style));
}

// This is the form of every input, and it is several times as fast as Intl.
function fillShortTemplate(wall: number, locale: string): string {
  const day = dayAt(wall);
  let text = "";
  for (const { type, value, width } of shortTemplate(locale)) {
    const isField = type === "year" || type === "month" || type === "day";
    text += isField ? String(day[type]).padStart(type === "year" ? 4 : width, "0") : value;
  }
  return localDigits(text, locale);
}

/** With no style, it is the short one with the year in full, and with any seconds and milliseconds. */
export function writeMoment(instant: number, locale: string, timeZone: string, style?: DateStyle): string {
  const offset = offsetAt(instant, timeZone);
  const wall = instant + offset;
  if (!isReadable(wall, locale)) return writeIsoMoment(instant, timeZone);
  const parts = formatOf(locale, `${style ?? "short"} ${style ?? fittingStyle(wall)} ${timeZone}`).formatToParts(
    instant,
  );
  const text = join(withSafeYear(style ? parts : withMilliseconds(parts, wall, locale), wall, locale, style));
  const namesZone = style === "long" || style === "full";
  return namesZone || isFirst(instant, wall, timeZone) ? text : `${text} GMT${writeOffset(offset)}`;
}

export function writeTime(instant: number, locale: string, timeZone: string, style?: DateStyle): string {
  return join(formatOf(locale, ` ${style ?? "short"} ${timeZone}`).formatToParts(instant));
}

/** The value of a `datetime-local` input. Only the second pass of a repeated time needs, and gets, an offset. */
export function writeIsoMoment(instant: number, timeZone: string): string {
  const offset = offsetAt(instant, timeZone);
  const text = new Date(instant + offset).toISOString().replace(/(?:(?::00)?\.000)?Z$/, "");
  if (isFirst(instant, instant + offset, timeZone)) return text;
  return text.replace(/T\d\d:\d\d$/, "$&:00") + writeOffset(offset);
}

const isFirst = (instant: number, wall: number, timeZone: string) => instantsAt(wall, timeZone)[0] === instant;
const fittingStyle = (wall: number) => (wall % 60_000 === 0 ? "short" : "medium");

/** Whether the year, written in the locale's calendar, would be taken for a year of that calendar. */
function isReadable(wall: number, locale: string): boolean {
  const calendar = calendarOf(locale);
  const { year } = dayIn(calendar, wall);
  return year >= 1 && year <= 9999 && calendarOfYear(year, locale) === calendar;
}

/** A year keeps two digits only where the style asks for that and they read back as the same year. */
function withSafeYear(parts: Part[], wall: number, locale: string, style: DateStyle | undefined): Part[] {
  const calendar = calendarOf(locale);
  const { year } = dayIn(calendar, wall);
  if (style && fullYear(year % 100, calendar) === year) return parts;
  const value = localDigits(String(year).padStart(4, "0"), locale);
  return parts.map((part) => (part.type === "year" ? { ...part, value } : part));
}

function withMilliseconds(parts: Part[], wall: number, locale: string): Part[] {
  const milliseconds = new Date(wall).getUTCMilliseconds();
  if (milliseconds === 0) return parts;
  const fraction = localDigits(`.${String(milliseconds).padStart(3, "0")}`, locale);
  return parts.map((part) => (part.type === "second" ? { ...part, value: part.value + fraction } : part));
}

// Intl's own `format` also replaces the narrow space before PM, which many fonts lack.
function join(parts: Part[]): string {
  return parts.map(({ value }) => value.replaceAll("\u202f", " ")).join("");
}
