import { formatter, type FormatContext } from "awning";
import { writePattern } from "../notation/date-pattern.js";
import { STYLES } from "../notation/date-vocabulary.js";
import { instantOf, isoDay, offsetAt, readIso } from "../notation/time.js";
import { writeDay, writeIsoMoment, writeMoment, writeTime } from "../notation/write-date.js";

type Kind = "date" | "time" | "datetime";

const isCalendarDay = (value: unknown): boolean => typeof value === "string" && /^\d{4}-\d\d-\d\d$/.test(value);

/** From a Date, epoch milliseconds in any form, or ISO text. */
function instantFrom(value: unknown, timeZone: string): number | undefined {
  if (typeof value === "string" && !/^-?\d+$/.test(value)) {
    const moment = readIso(value);
    return moment && instantOf(moment, timeZone);
  }
  const isTime = value instanceof Date || ["number", "bigint", "string"].includes(typeof value);
  const instant = isTime ? new Date(Number(value)).getTime() : NaN;
  return Number.isNaN(instant) ? undefined : instant;
}

function write(value: unknown, context: FormatContext, usual: Kind): string {
  const { locale, exact, type, pattern } = context;
  const kind = type === "date" || type === "time" || type === "datetime" ? type : usual;
  // A calendar day is the same day everywhere, so no zone may move it.
  const timeZone = kind === "date" && isCalendarDay(value) ? "UTC" : context.timeZone;
  const instant = instantFrom(value, timeZone);
  if (instant === undefined) return String(value);
  if (exact) return writeExact(instant, timeZone, usual);

  const style = STYLES.find((name) => name === pattern);
  if (pattern && !style && pattern !== "plain") return writePattern(pattern, instant, locale, timeZone);
  if (kind === "date") return writeDay(instant + offsetAt(instant, timeZone), locale, style);
  return (kind === "time" ? writeTime : writeMoment)(instant, locale, timeZone, style);
}

function writeExact(instant: number, timeZone: string, kind: Kind): string {
  if (kind === "date") return isoDay(instant + offsetAt(instant, timeZone));
  const text = writeIsoMoment(instant, timeZone);
  return kind === "time" ? text.slice(text.indexOf("T") + 1) : text;
}

export const date = formatter<unknown>({
  name: "date",
  accepts: isCalendarDay,
  format: (value, context) => write(value, context, "date"),
});

export const datetime = formatter<unknown>({
  name: "datetime",
  // A database gives an instant as a Date or as ISO text.
  accepts: (value) => value instanceof Date || (typeof value === "string" && readIso(value)?.hasTime === true),
  format: (value, context) => write(value, context, "datetime"),
});

export const time = formatter<unknown>({ name: "time", format: (value, context) => write(value, context, "time") });
