import { AwningError } from "awning";
import { unquote } from "./characters.js";
import { rememberPairs } from "./remember.js";
import { offsetAt, writeOffset } from "./time.js";

interface Subject {
  readonly instant: number;
  readonly offset: number;
  /** Its UTC fields are the wall time. */
  readonly wall: Date;
  readonly locale: string;
  readonly timeZone: string;
}

const formatOf = rememberPairs(
  (locale, options) => new Intl.DateTimeFormat(locale, { calendar: "gregory", ...JSON.parse(options) }),
);

function nameOf(type: string, options: Intl.DateTimeFormatOptions, { instant, locale, timeZone }: Subject): string {
  const parts = formatOf(locale, JSON.stringify({ timeZone, ...options })).formatToParts(instant);
  return parts.find((part) => part.type === type)?.value ?? "";
}

const pad = (number: number, width: number) => String(number).padStart(width, "0");
const widthOf = (count: number) => (count >= 4 ? "long" : "short");

function month(subject: Subject, count: number, standsAlone: boolean): string {
  if (count <= 2) return pad(subject.wall.getUTCMonth() + 1, count);
  const inDate = nameOf("month", { month: widthOf(count), day: "numeric" }, subject);
  if (!standsAlone && !/^\p{Nd}+$/u.test(inDate)) return inDate;
  return formatOf(subject.locale, JSON.stringify({ timeZone: "UTC", month: widthOf(count) })).format(subject.wall);
}

function isoOffset({ offset }: Subject, count: number): string {
  if (offset === 0) return "Z";
  const text = writeOffset(offset);
  return count >= 3 ? text : text.replace(count === 1 ? /:00$|:/ : ":", "");
}

const LETTERS: Readonly<Record<string, (subject: Subject, count: number) => string>> = {
  G: (subject, count) => nameOf("era", { era: widthOf(count) }, subject),
  y: ({ wall }, count) => pad(count === 2 ? wall.getUTCFullYear() % 100 : wall.getUTCFullYear(), count),
  M: (subject, count) => month(subject, count, false),
  L: (subject, count) => month(subject, count, true),
  d: ({ wall }, count) => pad(wall.getUTCDate(), count),
  E: (subject, count) => nameOf("weekday", { weekday: widthOf(count) }, subject),
  a: (subject) => nameOf("dayPeriod", { hour: "numeric", hour12: true }, subject),
  H: ({ wall }, count) => pad(wall.getUTCHours(), count),
  k: ({ wall }, count) => pad(wall.getUTCHours() || 24, count),
  h: ({ wall }, count) => pad(wall.getUTCHours() % 12 || 12, count),
  K: ({ wall }, count) => pad(wall.getUTCHours() % 12, count),
  m: ({ wall }, count) => pad(wall.getUTCMinutes(), count),
  s: ({ wall }, count) => pad(wall.getUTCSeconds(), count),
  S: ({ wall }, count) => pad(wall.getUTCMilliseconds(), 3).padEnd(count, "0").slice(0, count),
  z: (subject, count) => nameOf("timeZoneName", { timeZoneName: widthOf(count) }, subject),
  Z: ({ offset }) => writeOffset(offset).replaceAll(":", ""),
  X: isoOffset,
};

function refuse(letters: string, pattern: string): never {
  throw new AwningError("AWN_BAD_TEMPLATE", `"${letters.charAt(0)}" means nothing in the date pattern "${pattern}".`, {
    fix: `Use short, medium, long, full, or the letters ${Object.keys(LETTERS).join(" ")}. Put other text in 'quotes'.`,
  });
}

/** Fills a pattern such as `yyyy-MM-dd HH:mm`. Names are the locale's; the calendar is Gregorian and digits ASCII. */
export function writePattern(
  pattern: string,
  instant: number,
  locale: string,
  timeZone: string,
  onUnknown: (letters: string, pattern: string) => string = refuse,
): string {
  const offset = offsetAt(instant, timeZone);
  const subject = { instant, offset, wall: new Date(instant + offset), locale, timeZone };
  return pattern.replace(/'(?:[^']|'')*'|([a-zA-Z])\1*/g, (piece, letter: string | undefined) => {
    if (letter === undefined) return unquote(piece);
    return LETTERS[letter]?.(subject, piece.length) ?? onUnknown(piece, pattern);
  });
}
