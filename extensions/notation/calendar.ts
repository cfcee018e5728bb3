import { remember } from "./remember.js";
import { DAY, dayAt, startOf, type Day } from "./time.js";

export const GREGORIAN = "gregory";

/** Calendars that count years from one era and have twelve numbered months. Every locale's default is among them. */
const COUNTABLE = /^(buddhist|persian|indian|islamic.*)$/;

/** The calendar in which a locale's dates are read and written. */
export const calendarOf = remember((locale) => {
  const { calendar } = new Intl.DateTimeFormat(locale).resolvedOptions();
  return COUNTABLE.test(calendar) ? calendar : GREGORIAN;
});

const numericFormat = remember((calendar) => new Intl.DateTimeFormat("en-US", { calendar, timeZone: "UTC" }));

export function dayIn(calendar: string, wall: number): Day {
  if (calendar === GREGORIAN) return dayAt(wall);
  const parts = numericFormat(calendar).formatToParts(wall);
  const numberOf = (type: string) => Number(parts.find((part) => part.type === type)?.value);
  return { year: numberOf("year"), month: numberOf("month"), day: numberOf("day") };
}

const FIRST_DAY = Date.parse("0001-01-01") / DAY;
const LAST_DAY = Date.parse("9999-12-31") / DAY;
const rank = ({ year, month, day }: Day) => (year * 100 + month) * 100 + day;

/** The wall time at which a day of that calendar begins. Intl only converts the other way, so this searches. */
export function startIn(calendar: string, day: Day): number | undefined {
  if (calendar === GREGORIAN) return startOf(day);
  let [low, high] = [FIRST_DAY, LAST_DAY];
  while (low <= high) {
    const middle = Math.floor((low + high) / 2);
    const difference = rank(dayIn(calendar, middle * DAY)) - rank(day);
    if (difference === 0) return middle * DAY;
    if (difference < 0) low = middle + 1;
    else high = middle - 1;
  }
  return undefined;
}

export function thisYear(calendar: string): number {
  return dayIn(calendar, Date.now()).year;
}

/** The year with these last two digits that lies from 79 years ago to 20 years ahead. */
export function fullYear(twoDigits: number, calendar: string): number {
  const latest = thisYear(calendar) + 20;
  return latest - ((latest - twoDigits) % 100);
}

/** People who have another calendar use the Gregorian too. A year belongs to the one in which it is nearer to now. */
export function calendarOfYear(year: number, locale: string): string {
  const own = calendarOf(locale);
  if (own === GREGORIAN) return own;
  return Math.abs(year - thisYear(own)) < Math.abs(year - thisYear(GREGORIAN)) ? own : GREGORIAN;
}
