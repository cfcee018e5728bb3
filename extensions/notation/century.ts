import { dayIn, fullYear, startIn } from "./calendar.js";
import { DAY, offsetAt, readIso, type Day } from "./time.js";

/** A field's `min` and `max`, as they were declared: a Date or ISO text. */
export interface Limits {
  readonly min?: unknown;
  readonly max?: unknown;
  /** The text is from a browser's date input, which pads a short year with zeros. */
  readonly isPadded?: boolean | undefined;
}

/** The same limits as wall times. One that is not set is infinite. */
export interface Range {
  readonly min: number;
  readonly max: number;
  readonly isPadded: boolean;
}

const YEAR = 365.2425 * DAY;
const YEAR_1000 = Date.UTC(1000, 0, 1);
const LONGEST_LIFE = 110 * YEAR;
/** How far from a field's only limit a two-digit year may lie. */
const REACH = 75 * YEAR;

export function rangeOf({ min, max, isPadded = false }: Limits, timeZone: string): Range {
  return { min: wallOf(min, timeZone) ?? -Infinity, max: wallOf(max, timeZone) ?? Infinity, isPadded };
}

function wallOf(limit: unknown, timeZone: string): number | undefined {
  if (limit instanceof Date) return limit.getTime() + offsetAt(limit.getTime(), timeZone);
  const moment = typeof limit === "string" ? readIso(limit) : undefined;
  return moment?.offset === undefined ? moment?.wall : wallOf(new Date(moment.wall - moment.offset), timeZone);
}

/**
 * The start of a day whose year was written with four digits. A browser's date input pads what was typed, so 0090 is
 * the two-digit year 90 and 0199 is unfinished, unless a limit shows that the field is for such early dates.
 * From anywhere else, every year is taken as written.
 */
export function startOfPadded(day: Day, time: number, calendar: string, range: Range | undefined): number | undefined {
  const isEarly = (limit: number) => Number.isFinite(limit) && limit < YEAR_1000;
  if (day.year >= 1000 || !range?.isPadded || isEarly(range.min) || isEarly(range.max)) return startIn(calendar, day);
  return day.year > 0 && day.year < 100 ? startOfShort(day, time, calendar, range) : undefined;
}

/**
 * The start of a day whose year has two digits: in the usual century if the range allows, and else in the one century
 * that it does allow. With several there is no answer. With none it is the usual one, which the limit then refuses.
 */
export function startOfShort(day: Day, time: number, calendar: string, range: Range | undefined): number | undefined {
  const usual = startIn(calendar, { ...day, year: fullYear(day.year, calendar) });
  if (usual === undefined || !range || (usual + time >= range.min && usual + time <= range.max)) return usual;

  // An open end is not endless. Where dates must lie ahead, 25 is a mistake for last year and does not mean 2125.
  const min = Number.isFinite(range.min) ? range.min : Math.min(range.max - REACH, Date.now() - LONGEST_LIFE);
  const max = Number.isFinite(range.max) ? range.max : range.min + REACH;
  const [first, last] = [dayIn(calendar, min).year, dayIn(calendar, max).year];
  const allowed: number[] = [];
  for (let year = first - (first % 100) + day.year; year <= last; year += 100) {
    const start = startIn(calendar, { ...day, year });
    if (start !== undefined && start + time >= min && start + time <= max) allowed.push(start);
  }
  return allowed.length > 1 ? undefined : (allowed[0] ?? usual);
}
