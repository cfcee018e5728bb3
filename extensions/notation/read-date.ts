import { calendarOf, calendarOfYear, GREGORIAN, startIn, thisYear } from "./calendar.js";
import { rangeOf, startOfPadded, startOfShort, type Limits, type Range } from "./century.js";
import { fold } from "./characters.js";
import { bareLettersOf, looseVocabularyOf, ordinalEndings } from "./date-spellings.js";
import { clockPatternOf, lettersOf, ordersOf, timeLeadOf, vocabularyOf, type Word } from "./date-vocabulary.js";
import { rememberPairs } from "./remember.js";
import { instantsAt, readIso, readOffset, timeOfDay, type Moment } from "./time.js";

interface Reader {
  readonly locale: string;
  readonly range: Range | undefined;
}

type Token = Word | { readonly kind: "number"; readonly digits: string; readonly isOrdinal?: boolean };
/** The hour, minute, second and fraction, as far as they were typed. */
type Clock = readonly (string | undefined)[];

/** Twice the longest date and time that any locale writes. */
const MAX_LENGTH = 300;
const AVERAGE_MONTH = 2_629_746_000;
const COLON_CLOCK = /(?<![\d:]|\d\.)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,3}))?)?(?![\d:])/;
const OFFSET =
  /(?<![a-z])(?:gmt|utc)(?:[+-]\d\d?(?:[:.]?\d\d){0,2})?(?![a-z\d])|(?<=:\d\d ?(?:[ap]m )?)(?:[+-]\d\d:?\d\d|z)$/;

/**
 * Reads a day as a person of that locale types it, to its wall time. `limits` choose the century of a short year.
 * Without them, a year such as 0090 is taken as written.
 */
export function readDay(text: string, locale: string, limits?: Limits): number | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const folded = fold(text);
  const reader = { locale, range: limits && rangeOf(limits, "UTC") };
  const moment = isIso(folded, locale) ? readTypedIso(folded, "UTC", limits) : readWords(folded, undefined, reader);
  return moment?.hasTime ? undefined : moment?.wall;
}

/** Reads a day with or without a time, and with or without an offset or the name of `timeZone`. */
export function readMoment(text: string, locale: string, timeZone: string, limits?: Limits): Moment | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const folded = fold(text);
  const reader = { locale, range: limits && rangeOf(limits, timeZone) };
  const iso = isIso(folded, locale) ? readTypedIso(folded, timeZone, limits) : undefined;
  return iso ?? readWithOffset(folded, reader) ?? readWithZoneName(folded, reader, timeZone);
}

/** Reads ISO text as a browser's date input sends it, where the year 0090 is what became of a typed 90. */
export function readTypedIso(text: string, timeZone: string, limits?: Limits): Moment | undefined {
  if (!limits || !/^0\d{3}-/.test(text)) return readIso(text);
  // 2000 was a leap year, so it has every day.
  const moment = readIso(`2000${text.slice(4)}`);
  if (!moment) return undefined;
  const [year = 0, month = 0, day = 0] = text.slice(0, 10).split("-").map(Number);
  const time = moment.wall - Date.UTC(2000, month - 1, day);
  const start = startOfPadded({ year, month, day }, time, GREGORIAN, rangeOf(limits, timeZone));
  return start === undefined ? undefined : { ...moment, wall: start + time };
}

const LOOSE_CLOCKS = [/(\d\d?) ?[時时点시] ?(\d\d?)[分분]/, /(?<![\d.])(\d\d?) ?[.h]? ?(\d\d)(?!\.?\d)/, /(\d\d?)/];
const NAMED_TIMES = new Map([
  ["noon", "12:00"],
  ["midday", "12:00"],
  ["midnight", "0:00"],
]);

/** Reads a time of day, such as `14:30`, `2.30pm`, `1430` or `14h`, to milliseconds since midnight. */
export function readTime(text: string, locale: string): number | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const folded = fold(text);
  const typed = NAMED_TIMES.get(folded.replace(/^12 ?/, "")) ?? folded;
  // One digit of minutes is clear only where a word follows it: 9:5 may be 9:05 or 9:50.
  const ownClock = /[:.]\d(?!\d)/.test(typed) ? undefined : [...typed.matchAll(clockPatternOf(locale))].at(-1);
  const clock = COLON_CLOCK.exec(typed) ?? ownClock ?? LOOSE_CLOCKS.map((each) => each.exec(typed)).find(Boolean);
  if (!clock || /^-|-$/.test(typed)) return undefined;
  const rest = typed.replace(clock[0], " ");
  const isHourMark = /^ *(?:h|hrs?|hours|uhr|o'clock) *$/.test(rest);
  const words = isHourMark ? [] : tokenise(rest, locale, GREGORIAN, false);
  if (!words || words.some(({ kind }) => kind !== "period" && kind !== "timeMark" && kind !== "filler"))
    return undefined;
  const [period, secondPeriod] = words.filter((word) => word.kind === "period");
  // A bare 9 may be the morning or the evening.
  const isBare = clock[2] === undefined && !period && (rest.includes("o'clock") || (!isHourMark && words.length === 0));
  if (secondPeriod || (isBare && Number(clock[1]) <= 12)) return undefined;
  return timeOf(clock.slice(1), period?.hours);
}

/** The number of a month that is named in the locale's language. */
export function readMonthName(text: string, locale: string, calendar: string): number | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  for (const isLoose of [false, true]) {
    const [word, other] = tokenise(fold(text), locale, calendar, isLoose) ?? [];
    if (word?.kind === "month" && !other) return word.month;
  }
  return undefined;
}

/** In Iran, 1405-01-01 has the ISO shape but is a day of the Persian calendar. */
function isIso(text: string, locale: string): boolean {
  if (!/^\d{4}-\d\d-\d\d(?!\d)(?:$|[t ]\d)/.test(text)) return false;
  const calendar = calendarOf(locale);
  return calendar === GREGORIAN || Math.abs(Number(text.slice(0, 4)) - thisYear(calendar)) > 150;
}

function readWithOffset(text: string, reader: Reader): Moment | undefined {
  const [zone] = OFFSET.exec(text) ?? [];
  if (zone === undefined) return readDayAndTime(text, reader);
  const moment = readDayAndTime(text.replace(OFFSET, " "), reader);
  const offset = readOffset(zone);
  return moment?.hasTime && offset !== undefined ? { ...moment, offset } : undefined;
}

const zoneFormats = rememberPairs((locale, timeZone) =>
  (["long", "full"] as const).map((timeStyle) => new Intl.DateTimeFormat(locale, { timeZone, timeStyle })),
);

function readWithZoneName(text: string, reader: Reader, timeZone: string): Moment | undefined {
  const { locale } = reader;
  const namesAt = (instant: number) =>
    zoneFormats(locale, timeZone)
      .flatMap((format) => format.formatToParts(instant))
      .filter(({ type }) => type === "timeZoneName")
      .map(({ value }) => fold(value));

  // A zone's names change over the years, so they are sought in the year that was typed.
  const year = Number(/\d{4}/.exec(text)?.[0] ?? thisYear(GREGORIAN));
  const calendar = calendarOfYear(year, locale);
  const start = startIn(calendar, { year, month: 1, day: 1 }) ?? Date.now();
  const names = new Set(Array.from({ length: 15 }, (_, month) => namesAt(start + (month - 1) * AVERAGE_MONTH)).flat());
  for (const name of names) {
    const moment = text.includes(name) ? readDayAndTime(text.replace(name, " "), reader) : undefined;
    if (!moment?.hasTime) continue;
    const instant = instantsAt(moment.wall, timeZone).find((candidate) => namesAt(candidate).includes(name));
    if (instant !== undefined) return { ...moment, offset: moment.wall - instant };
  }
  return undefined;
}

function readDayAndTime(text: string, reader: Reader): Moment | undefined {
  const { locale } = reader;
  const clock = COLON_CLOCK.exec(text) ?? [...text.matchAll(clockPatternOf(locale))].at(-1);
  if (!clock) return readWords(text, undefined, reader);
  // Welsh for "at" is "am", which says nothing of the morning.
  const before = text.slice(0, clock.index);
  const lead = ` ${timeLeadOf(locale)} `;
  const rest = `${before.endsWith(lead) ? before.slice(0, -lead.length) : before} ${text.slice(clock.index + clock[0].length)}`;
  // Where times have full stops, 21.03.26 looks like one.
  return /\d/.test(rest) ? readWords(rest, clock.slice(1), reader) : readWords(text, undefined, reader);
}

/** Intl's own spelling is tried first, so that a looser one never changes what a correct text means. */
function readWords(text: string, clock: Clock | undefined, reader: Reader): Moment | undefined {
  for (const isLoose of [false, true]) {
    for (const calendar of new Set([calendarOf(reader.locale), GREGORIAN])) {
      const tokens = tokenise(text, reader.locale, calendar, isLoose);
      const moment = tokens && momentOf(tokens, clock, reader, calendar);
      if (moment) return moment;
    }
  }
  return undefined;
}

function tokenise(text: string, locale: string, calendar: string, isLoose: boolean): Token[] | undefined {
  const vocabulary = (isLoose ? looseVocabularyOf : vocabularyOf)(locale, calendar);
  const tokens: Token[] = [];
  for (const [, digits = "", after = ""] of text.matchAll(/(\d*)(\D*)/g)) {
    const letters = isLoose ? bareLettersOf(after) : lettersOf(after);
    const plain = splitWords(letters, vocabulary);
    const endings = isLoose && digits && !plain ? ordinalEndings(Number(digits), locale) : [];
    const words =
      plain ??
      endings
        .filter((ending) => letters.startsWith(ending))
        .map((ending) => splitWords(letters.slice(ending.length), vocabulary))
        .find((found) => found !== undefined);
    if (!words) return undefined;
    if (digits) tokens.push({ kind: "number", digits, isOrdinal: !plain });
    tokens.push(...words);
  }
  return tokens;
}

/** Splits letters into known words, preferring long ones. Many scripts put no space between them. */
function splitWords(letters: string, vocabulary: ReadonlyMap<string, Word>): Word[] | undefined {
  const wordsFrom = new Map<number, Word[]>([[letters.length, []]]);
  for (let start = letters.length - 1; start >= 0; start--) {
    for (const [end, rest] of wordsFrom) {
      const word = vocabulary.get(letters.slice(start, end));
      if (!word) continue;
      wordsFrom.set(start, [word, ...rest]);
      break;
    }
  }
  return wordsFrom.get(0);
}

function momentOf(
  tokens: Token[],
  typedClock: Clock | undefined,
  reader: Reader,
  calendar: string,
): Moment | undefined {
  const [period, secondPeriod] = tokens.filter((token) => token.kind === "period");
  const fields = tokens.filter((token) => token.kind === "number" || token.kind === "month");
  // In "1 March 11 pm" and "1 March at 15", the last number is the hour, not the year.
  const speaksOfTime = tokens.some(({ kind }) => kind === "period" || kind === "timeMark");
  const hour = speaksOfTime && !typedClock ? fields.pop() : undefined;
  const clock = hour?.kind === "number" && !hour.isOrdinal ? [hour.digits] : typedClock;
  if (secondPeriod || (speaksOfTime && !clock)) return undefined;
  if (fields.length < 3 && tokens.some(({ kind }) => kind === "yearMark")) return undefined;

  const time = clock ? timeOf(clock, period?.hours) : 0;
  const start = startOfDay(fields, time ?? 0, reader, calendar);
  if (start === undefined || time === undefined) return undefined;
  const weekday = new Date(start).getUTCDay();
  if (tokens.some((token) => token.kind === "weekday" && token.weekday !== weekday)) return undefined;
  return { wall: start + time, hasTime: clock !== undefined };
}

function timeOf([typed, minute, second, fraction]: Clock, periodHours?: readonly number[]): number | undefined {
  const shown = Number(typed);
  const hour = periodHours
    ? periodHours.find((one) => one === shown || (shown <= 12 && one % 12 === shown % 12))
    : shown;
  return hour === undefined ? undefined : timeOfDay(hour, minute, second, fraction);
}

/** Only the shape of the fields chooses their order. Trying another when 31/1 fails would misread 3/1. */
function startOfDay(fields: Token[], time: number, { locale, range }: Reader, calendar: string): number | undefined {
  const { numeric, named, allowsShortYear } = ordersOf(locale, calendar);
  const isNamed = fields.some(({ kind }) => kind === "month");
  // "September 2nd" is clear in any locale.
  const hasOrdinal = fields.some((field) => field.kind === "number" && field.isOrdinal);
  const order = (isNamed ? [...named, ...(hasOrdinal ? ["mdy"] : [])] : numeric)
    .map((full) => (fields.length === 2 ? full.replace("y", "") : full))
    .find(
      (letters) => letters.length === fields.length && fields.every((field, at) => fits(field, letters[at], isNamed)),
    );
  if (!order) return undefined;

  const [year, month, day] = ["y", "m", "d"].map((letter) => fields[order.indexOf(letter)]);
  const typed = { year: numberOf(year), month: numberOf(month), day: numberOf(day) };
  if (year?.kind === "number" && year.digits.length === 4) {
    return calendarOfYear(typed.year, locale) === calendar ? startOfPadded(typed, time, calendar, range) : undefined;
  }
  // With no full year to tell, the calendar is the locale's own, unless the month has a name from the other.
  // Buddhist months have the Gregorian names, so they tell nothing.
  const own = calendarOf(locale);
  if (calendar !== own && (!isNamed || own === "buddhist")) return undefined;
  if (!year) return startIn(calendar, { ...typed, year: thisYear(calendar) });
  const mayBeShort = isNamed || (allowsShortYear && order === numeric[0]);
  return mayBeShort ? startOfShort(typed, time, calendar, range) : undefined;
}

function fits(field: Token, letter: string | undefined, isNamed: boolean): boolean {
  if (letter === "m" && isNamed) return field.kind === "month";
  if (field.kind !== "number" || (field.isOrdinal && letter !== "d")) return false;
  return letter === "y" ? field.digits.length === 2 || field.digits.length === 4 : field.digits.length <= 2;
}

function numberOf(field: Token | undefined): number {
  if (field?.kind === "month") return field.month;
  return field?.kind === "number" ? Number(field.digits) : NaN;
}
