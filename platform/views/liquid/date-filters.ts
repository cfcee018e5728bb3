// Liquid's date filters. Those of liquidjs read and write through the machine's zone even when they are given another,
// so they move a plain date by a day, and a time by an hour around the machine's own change of clocks.
import { toValue } from "liquidjs";
import { printRaw } from "../text.js";

/** An IANA name, or minutes behind UTC as liquidjs counts them. */
type Zone = string | number;

interface ZonedTime {
  readonly instant: number;
  /** Milliseconds ahead of UTC. */
  readonly offset: number;
  /** Its UTC fields are what the zone's clocks show. */
  readonly wall: Date;
  readonly zone: Zone;
}

const DAY = 86_400_000;
const DEFAULT_FORMAT = "%A, %B %-e, %Y at %-l:%M %P %z";
const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const NAMES_ZONE = /(?<![a-z])(?:z|utc?|gmt|[ecmp][sd]t)(?![a-z])|:\d\d(?:\.\d+)?\s*(?:[ap]m\s*)?[+-]\d/i;

export function dateFilters(timeZone: string): Record<string, (value: unknown, ...args: unknown[]) => unknown> {
  const date = (value: unknown, format?: unknown, zone?: unknown): unknown => {
    const time = zonedTimeOf(toValue(value), (toValue(zone) ?? timeZone) as Zone);
    return time ? strftime(time, printRaw(toValue(format) ?? DEFAULT_FORMAT)) : value;
  };
  const inWords = (month: string) => (value: unknown, type?: unknown, style?: unknown) => {
    if (type !== "ordinal") return date(value, `%d ${month} %Y`);
    return date(value, style === "US" ? `${month} %-d%q, %Y` : `%-d%q ${month} %Y`);
  };
  return {
    date,
    date_to_xmlschema: (value) => date(value, "%Y-%m-%dT%H:%M:%S%:z"),
    date_to_rfc822: (value) => date(value, "%a, %d %b %Y %H:%M:%S %z"),
    date_to_string: inWords("%b"),
    date_to_long_string: inWords("%B"),
  };
}

/** A text that names no zone, such as a plain date, is what the zone's clocks show. Anything else is an instant. */
function zonedTimeOf(value: unknown, zone: Zone): ZonedTime | undefined {
  if (value === null || value === undefined) return undefined;
  if (value === "now" || value === "today") return timeAt(Date.now(), zone);
  const isText = typeof value === "string";
  if (typeof value === "number" || typeof value === "bigint" || (isText && /^\d+$/.test(value))) {
    return timeAt(Number(value) * 1000, zone);
  }
  if (!isText) return timeAt(new Date(value as Date).getTime(), zone);

  // PostgreSQL writes a space for the T and an offset without minutes. Date.parse follows a standard for neither.
  const text = value
    .trim()
    .replace(/^(\d{4}-\d\d-\d\d) (?=\d\d:[\d:.]+(?:Z|[+-][\d:]+)?$)/, "$1T")
    .replace(/^[\d-]+T[\d:.]+[+-]\d\d$/, "$&:00");
  if (NAMES_ZONE.test(text)) return timeAt(Date.parse(text), zone);
  const wall = new Date(Number.isNaN(Date.parse(text)) ? NaN : inUtc(text));
  if (Number.isNaN(wall.getTime())) return undefined;
  // Of a time that the clocks repeat, this is the first pass.
  const earlier = offsetAt(wall.getTime() - DAY, zone);
  const offset = offsetAt(wall.getTime() - earlier, zone);
  return { instant: wall.getTime() - offset, offset, wall, zone };
}

/** Date.parse reads a text that names no zone in the machine's. */
function inUtc(text: string): string {
  if (/^\d{4}(?:-\d\d){1,2}$/.test(text)) return text;
  return /^[\d+-]+T[\d:.]+$/i.test(text) ? `${text}Z` : `${text} UTC`;
}

function timeAt(milliseconds: number, zone: Zone): ZonedTime | undefined {
  const instant = new Date(milliseconds).getTime();
  if (Number.isNaN(instant)) return undefined;
  const offset = offsetAt(instant, zone);
  return { instant, offset, wall: new Date(instant + offset), zone };
}

const offsetFormats = new Map<string, Intl.DateTimeFormat>();

function offsetAt(instant: number, zone: Zone): number {
  if (typeof zone === "number") return -zone * 60_000;
  if (zone === "UTC") return 0;
  // Intl ignores the case of a name, and a template may take the name from a visitor.
  const key = String(zone).toLowerCase();
  const format =
    offsetFormats.get(key) ?? new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" });
  offsetFormats.set(key, format);
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT(.)(\d+):(\d+)(?::(\d+))?/.exec(format.format(instant)) ?? [];
  return (sign === "+" ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

function dayOfYear(wall: Date): number {
  return Math.round((wall.getTime() - new Date(wall).setUTCMonth(0, 1)) / DAY) + 1;
}

/** The days before the year's first `firstDay` are week 0. */
function weekOfYear(wall: Date, firstDay: number): number {
  return Math.floor((dayOfYear(wall) + 6 - ((wall.getUTCDay() - firstDay + 7) % 7)) / 7);
}

/** An ISO week belongs to the year of its Thursday. */
function thursdayOf(wall: Date): Date {
  return new Date(wall.getTime() + (4 - (wall.getUTCDay() || 7)) * DAY);
}

function offsetText({ offset }: ZonedTime, flags: string): string {
  const clock = new Date(Math.abs(offset)).toISOString().slice(11, 16);
  return (offset < 0 ? "-" : "+") + (flags.includes(":") ? clock : clock.replace(":", ""));
}

type Directive = [width: number, write: (wall: Date, time: ZonedTime, flags: string, width: number) => unknown];

const shorthand = (format: string): Directive => [0, (_wall, time) => strftime(time, format)];
const lastTwoDigits = (year: number): number => ((year % 100) + 100) % 100;
const PADDED_WITH_SPACES = "aAbBceklpPDFrRT";

const DIRECTIVES: Readonly<Record<string, Directive>> = {
  a: [0, (wall) => WEEKDAYS[wall.getUTCDay()]?.slice(0, 3)],
  A: [0, (wall) => WEEKDAYS[wall.getUTCDay()]],
  b: [0, (wall) => MONTHS[wall.getUTCMonth()]?.slice(0, 3)],
  B: [0, (wall) => MONTHS[wall.getUTCMonth()]],
  c: shorthand("%x, %X"),
  C: [2, (wall) => Math.floor(wall.getUTCFullYear() / 100)],
  d: [2, (wall) => wall.getUTCDate()],
  D: shorthand("%m/%d/%y"),
  e: [2, (wall) => wall.getUTCDate()],
  F: shorthand("%Y-%m-%d"),
  g: [2, (wall) => lastTwoDigits(thursdayOf(wall).getUTCFullYear())],
  G: [4, (wall) => thursdayOf(wall).getUTCFullYear()],
  h: shorthand("%b"),
  H: [2, (wall) => wall.getUTCHours()],
  I: [2, (wall) => wall.getUTCHours() % 12 || 12],
  j: [3, dayOfYear],
  k: [2, (wall) => wall.getUTCHours()],
  l: [2, (wall) => wall.getUTCHours() % 12 || 12],
  L: [3, (wall) => wall.getUTCMilliseconds()],
  m: [2, (wall) => wall.getUTCMonth() + 1],
  M: [2, (wall) => wall.getUTCMinutes()],
  n: [0, () => "\n"],
  N: [
    0,
    (_wall, time, _flags, width) =>
      strftime(time, "%L")
        .padEnd(width || 9, "0")
        .slice(0, width || 9),
  ],
  p: [0, (wall) => (wall.getUTCHours() < 12 ? "AM" : "PM")],
  P: [0, (wall) => (wall.getUTCHours() < 12 ? "am" : "pm")],
  q: [
    0,
    (wall) => (Math.floor(wall.getUTCDate() / 10) !== 1 && ["", "st", "nd", "rd"][wall.getUTCDate() % 10]) || "th",
  ],
  r: shorthand("%I:%M:%S %p"),
  R: shorthand("%H:%M"),
  s: [0, (_wall, { instant }) => Math.floor(instant / 1000)],
  S: [2, (wall) => wall.getUTCSeconds()],
  t: [0, () => "\t"],
  T: shorthand("%H:%M:%S"),
  u: [0, (wall) => wall.getUTCDay() || 7],
  U: [2, (wall) => weekOfYear(wall, 0)],
  V: [2, (wall) => Math.ceil(dayOfYear(thursdayOf(wall)) / 7)],
  w: [0, (wall) => wall.getUTCDay()],
  W: [2, (wall) => weekOfYear(wall, 1)],
  x: shorthand("%-m/%-d/%-Y"),
  X: shorthand("%-I:%M:%S %p"),
  y: [2, (wall) => lastTwoDigits(wall.getUTCFullYear())],
  Y: [4, (wall) => wall.getUTCFullYear()],
  z: [0, (_wall, time, flags) => offsetText(time, flags)],
  Z: [0, (_wall, time, flags) => (typeof time.zone === "string" ? time.zone : offsetText(time, flags))],
  "%": [0, () => "%"],
};

function strftime(time: ZonedTime, format: string): string {
  const pattern = /%([-_0^#:]*)(\d*)[EO]?(.)/g;
  return format.replace(pattern, (written, flags: string, digits: string, letter: string) => {
    const directive = DIRECTIVES[letter];
    if (!directive) return written;
    let text = String(directive[1](time.wall, time, flags, Number(digits)));
    if (flags.includes("^")) text = text.toUpperCase();
    else if (flags.includes("#")) text = /[a-z]/.test(text) ? text.toUpperCase() : text.toLowerCase();

    const width = flags.includes("-") ? 0 : Number(digits) || directive[0];
    const hasSpaces = flags.includes("_") || (!flags.includes("0") && PADDED_WITH_SPACES.includes(letter));
    if (hasSpaces) return text.padStart(width);
    return text.startsWith("-") ? `-${text.slice(1).padStart(width - 1, "0")}` : text.padStart(width, "0");
  });
}
