// Calendar days as ISO texts, such as 2026-03-01.

const ISO_DAY = /^(\d{4})-(\d\d)-(\d\d)$/;
const SPAN = /^([+\-−]?)\s*(\d{1,5})\s*(day|week|month|year)s?$/;

const formats = new Map<string, Intl.DateTimeFormat>();

/** The day that the zone's calendars show at an instant. */
export function dayAt(instant: Date, timeZone: string): string {
  let format = formats.get(timeZone);
  if (!format) formats.set(timeZone, (format = new Intl.DateTimeFormat("en-US", { timeZone })));
  const [month, day, year] = format.format(instant).split("/") as [string, string, string];
  return `${year.padStart(4, "0")}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
}

export const todayIn = (timeZone: string): string => dayAt(new Date(), timeZone);

export const isDay = (value: unknown): value is string => typeof value === "string" && ISO_DAY.test(value);

/** Moves a day by a span such as `-3 months`. A day that the month lacks becomes its last. */
export function shiftDay(from: string, span: string): string | undefined {
  const [, sign, digits, unit] = SPAN.exec(span.trim()) ?? [];
  if (!unit) return undefined;
  const count = sign === "" || sign === "+" ? Number(digits) : -Number(digits);
  const [year, month, day] = from.split("-").map(Number) as [number, number, number];
  const date = new Date(0);
  if (unit === "day" || unit === "week") {
    date.setUTCFullYear(year, month - 1, day + count * (unit === "week" ? 7 : 1));
  } else {
    date.setUTCFullYear(year, month + count * (unit === "year" ? 12 : 1), 0);
    date.setUTCDate(Math.min(day, date.getUTCDate()));
  }
  const shifted = date.toISOString().slice(0, 10);
  return isDay(shifted) ? shifted : undefined;
}

/** Reads `today` or `today - 18 years` as a day in that zone. Undefined for any other text. */
export function relativeDay(written: string, timeZone: string): string | undefined {
  const [isRelative, span] = /^today\s*([+\-−].*)?$/.exec(written.trim()) ?? [];
  if (!isRelative) return undefined;
  return span ? shiftDay(todayIn(timeZone), span) : todayIn(timeZone);
}

/** Whole years. In a common year, someone born on 29 February is a year older on 1 March. */
export function ageOn(day: string, born: string): number {
  return Number(day.slice(0, 4)) - Number(born.slice(0, 4)) - Number(day.slice(5) < born.slice(5));
}
