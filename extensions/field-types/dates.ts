import { type ConvertContext, fieldType } from "awning";
import * as formatters from "../formatters/dates.js";
import { calendarOf, calendarOfYear, dayIn, GREGORIAN, startIn } from "../notation/calendar.js";
import type { Limits } from "../notation/century.js";
import { readDay, readMoment, readTypedIso } from "../notation/read-date.js";
import { DAY as ONE_DAY, instantOf, isoDay } from "../notation/time.js";
import { writeDay, writeIsoMoment, writeMoment } from "../notation/write-date.js";
import { boxesOf, type DatePart, failuresOf, inLocaleOrder, movingLimit } from "./date-parts.js";
import { readDayOfMonth, readMonth, readYear, startInShortYear } from "./date-parts.js";

const INVALID = "converter.date.invalidDate";

/** Late in the month and the day, so that the order of the fields and the kind of clock can be seen. */
const exampleWall = () => Date.UTC(new Date().getUTCFullYear(), 11, 31, 14, 30);

function refuse(text: string, { fail }: ConvertContext, example: string): ReturnType<ConvertContext["fail"]> {
  return /\p{Nd}/u.test(text) ? fail(INVALID, example, { variant: "example" }) : fail(INVALID);
}

/** What chooses the century of a short year. No person typed a JSON body or an encrypted value. */
function limitsOf({ json, inDateInput, options, min, max }: ConvertContext & Limits): Limits | undefined {
  return json || options.encrypted ? undefined : { min, max, isPadded: inDateInput };
}

const DAY = String.raw`(?!0000)\d{4}-\d\d-\d\d`;
const HOUR = String.raw`(?:[01]\d|2[0-3]):[0-5]\d`;
const DAY_SCHEMA = { type: "string", format: "date", pattern: `^${DAY}$` };
const INSTANT_SCHEMA = {
  type: "string",
  format: "date-time",
  pattern: String.raw`^${DAY}T${HOUR}:[0-5]\d(?:\.\d+)?(?:Z|[+-]${HOUR})$`,
};

const WRITTEN_INSTANT = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)$/;

function isDay(text: unknown): text is string {
  return typeof text === "string" && /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text);
}

function writtenInstant(written: unknown): Date | undefined {
  const isText = typeof written === "string" && isDay(WRITTEN_INSTANT.exec(written)?.[1]);
  const instant = isText || written instanceof Date ? new Date(written as string | Date) : undefined;
  return Number.isNaN(instant?.getTime()) ? undefined : instant;
}

/** These two keywords are ajv-formats'. Other validators pass over them. */
function timeRange(min: string | undefined, max: string | undefined): object {
  return { ...(min && { formatMinimum: min }), ...(max && { formatMaximum: max }) };
}

const PARTS = ["day", "month", "year"] as const;

export const date = fieldType<string, DatePart>({
  name: "date",
  literal: {
    expected: 'a day such as "2026-03-01", or today, as in "today - 18 years"',
    read: (written) => (isDay(written) ? written : movingLimit(written, (day) => day)),
  },
  parts: (field) => boxesOf(PARTS, field),
  arrange: (locale) => inLocaleOrder(PARTS, locale),
  split(value, { exact, locale }) {
    // `load` may give a day as a Date.
    const wall = new Date(value).getTime();
    if (Number.isNaN(wall)) return {};
    const own = dayIn(calendarOf(locale), wall);
    const isReadable = !exact && calendarOfYear(own.year, locale) === calendarOf(locale);
    const { day, month, year } = isReadable ? own : dayIn(GREGORIAN, wall);
    return { day: String(day), month: String(month), year: String(year) };
  },
  join(texts, context) {
    const { exact, locale, fail } = context;
    const year = readYear(texts.year);
    const calendar = exact ? GREGORIAN : year ? calendarOfYear(year, locale) : calendarOf(locale);
    const [day, month] = [readDayOfMonth(texts.day), readMonth(texts.month, locale, calendar)];
    const short = exact
      ? undefined
      : startInShortYear(texts.year, { month: month ?? 1, day: day ?? 1 }, locale, context);
    if (day && month && short !== undefined) return isoDay(short);
    if (!day || !month || !year) return failuresOf(texts, { day, month, year: year ?? short }, context);
    const wall = startIn(calendar, { day, month, year });
    return wall === undefined ? fail("converter.date.noSuchDay") : isoDay(wall);
  },
  convert(text, context) {
    const { exact, locale } = context;
    const limits = limitsOf(context);
    const iso = exact ? readTypedIso(text, "UTC", limits) : undefined;
    // A browser without a date picker lets the person type, and they write as their locale does.
    const wall = iso && !iso.hasTime ? iso.wall : readDay(text, locale, limits);
    if (wall !== undefined) return isoDay(wall);
    return refuse(text, context, exact ? isoDay(exampleWall()) : writeDay(exampleWall(), locale));
  },
  format: formatters.date.format,
  review: (_, { format }) => format("long"),
  quote: (value) => ({ format: "date", value }),
  attributes: { type: "date" },
  schema: DAY_SCHEMA,
  publishedSchema: ({ min, max }) => ({ ...DAY_SCHEMA, ...timeRange(min, max) }),
  schemaError: "validation.json.notDate",
  localised: (text) => !/^(\d{4}-\d\d-\d\d)?$/.test(text),
  overridable: true,
});

export const datetime = fieldType<Date>({
  name: "datetime",
  literal: {
    expected: 'a Date or a text such as "2026-03-01T09:00:00Z", or today, as in "today + 2 weeks"',
    read: (written, _, option) =>
      writtenInstant(written) ??
      // A day that is the limit is allowed whole.
      movingLimit(written, (day, timeZone) => {
        const startOf = (wall: number) => instantOf({ wall, hasTime: false }, timeZone) as number;
        return new Date(option === "max" ? startOf(Date.parse(day) + ONE_DAY) - 1 : startOf(Date.parse(day)));
      }),
  },
  convert(text, context) {
    const { exact, locale, timeZone } = context;
    const limits = limitsOf(context);
    const iso = exact ? readTypedIso(text, timeZone, limits) : undefined;
    const moment = iso ?? readMoment(text, locale, timeZone, limits);
    if (!moment) {
      return refuse(
        text,
        context,
        exact ? writeIsoMoment(exampleWall(), "UTC") : writeMoment(exampleWall(), locale, "UTC"),
      );
    }
    const instant = instantOf(moment, timeZone);
    return instant === undefined ? context.fail("converter.datetime.skippedTime", timeZone) : new Date(instant);
  },
  format: formatters.datetime.format,
  review: (_, { format }) => format("medium"),
  quote: (value) => ({ format: "datetime", value }),
  attributes: { type: "datetime-local" },
  schema: INSTANT_SCHEMA,
  publishedSchema: ({ min, max }) => ({ ...INSTANT_SCHEMA, ...timeRange(min?.toISOString(), max?.toISOString()) }),
  schemaError: "validation.json.notDatetime",
  localised: true,
  overridable: true,
});
