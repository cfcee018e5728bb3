import { remember } from "./remember.js";

// A "wall time" is what a clock and calendar show, held as the epoch milliseconds at which UTC shows the same.

export const DAY = 86_400_000;

export interface Day {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** What a text says. */
export interface Moment {
  readonly wall: number;
  readonly hasTime: boolean;
  /** Milliseconds ahead of UTC, where the text tells. */
  readonly offset?: number | undefined;
}

const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[t ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(z|[+-]\d\d(?::?\d\d){0,2})?)?$/i;

/** The wall time at which a Gregorian day begins. Undefined if there is no such day. */
export function startOf({ year, month, day }: Day): number | undefined {
  const date = new Date(0);
  const wall = date.setUTCFullYear(year, month - 1, day);
  return year >= 1 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? wall : undefined;
}

export function dayAt(wall: number): Day {
  const date = new Date(wall);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

/** Milliseconds since midnight. Undefined if no clock shows that. */
export function timeOfDay(hour: number, minute = "0", second = "0", fraction = ""): number | undefined {
  if (hour > 23 || Number(minute) > 59 || Number(second) > 59) return undefined;
  return ((hour * 60 + Number(minute)) * 60 + Number(second)) * 1000 + Number(fraction.slice(0, 3).padEnd(3, "0"));
}

/** Reads `2026-03-01`, a `datetime-local` input's value, or RFC 3339. */
export function readIso(text: string): Moment | undefined {
  const match = ISO.exec(text);
  if (!match) return undefined;
  const [, year, month, day, hour, minute, second, fraction, zone] = match;
  const start = startOf({ year: Number(year), month: Number(month), day: Number(day) });
  const time = hour === undefined ? 0 : timeOfDay(Number(hour), minute, second, fraction);
  const offset = zone === undefined ? undefined : readOffset(zone);
  if (start === undefined || time === undefined || (zone && offset === undefined)) return undefined;
  return { wall: start + time, hasTime: hour !== undefined, offset };
}

export function isoDay(wall: number): string {
  return new Date(wall).toISOString().slice(0, -"T00:00:00.000Z".length);
}

/** Reads `-5`, `+05:30` or `+0530`. A text with no sign, such as `Z`, is UTC. */
export function readOffset(text: string): number | undefined {
  if (!/[+-]/.test(text)) return 0;
  const [, sign, hours, minutes, seconds] = /([+-])(\d\d?)(?:[:.]?(\d\d))?(?:[:.]?(\d\d))?$/.exec(text) ?? [];
  const size = hours === undefined ? undefined : timeOfDay(Number(hours), minutes, seconds);
  return size && sign === "-" ? -size : size;
}

/** Writes `+05:30`, with seconds only for the local mean times of the past. */
export function writeOffset(offset: number): string {
  const clock = new Date(Math.abs(offset)).toISOString().slice(11, 19);
  return (offset < 0 ? "-" : "+") + clock.replace(/:00$/, "");
}

const offsetFormat = remember((timeZone) => new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" }));

export function offsetAt(instant: number, timeZone: string): number {
  if (timeZone === "UTC") return 0;
  const text = offsetFormat(timeZone).format(instant);
  return readOffset(text.slice(text.indexOf("GMT"))) ?? 0;
}

/** When the zone's clocks show `wall`, earliest first: never if they skip it, twice if they go back over it. */
export function instantsAt(wall: number, timeZone: string): number[] {
  const offsets = new Set([offsetAt(wall - DAY, timeZone), offsetAt(wall + DAY, timeZone)]);
  return [...offsets].filter((offset) => offsetAt(wall - offset, timeZone) === offset).map((offset) => wall - offset);
}

/** Undefined for a time that the zone skips. Of a repeated time it is the first, unless an offset says otherwise. */
export function instantOf({ wall, hasTime, offset }: Moment, timeZone: string): number | undefined {
  if (offset !== undefined) return wall - offset;
  const [first] = instantsAt(wall, timeZone);
  // Where the clocks skip midnight, the day begins as they change.
  return first ?? (hasTime ? undefined : wall - offsetAt(wall - DAY, timeZone));
}
