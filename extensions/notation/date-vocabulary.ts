import { dayIn } from "./calendar.js";
import { escapeRegExp, fold } from "./characters.js";
import { remember, rememberPairs } from "./remember.js";
import { DAY } from "./time.js";

export const STYLES = ["short", "medium", "long", "full"] as const;

export type Word =
  | { readonly kind: "month"; readonly month: number }
  | { readonly kind: "weekday"; readonly weekday: number }
  | { readonly kind: "period"; readonly hours: readonly number[] }
  /** Such as 年: the text must then have a year. */
  | { readonly kind: "yearMark" }
  /** Such as "at" or 時: the text must then have a time. */
  | { readonly kind: "timeMark" }
  | { readonly kind: "filler" };

/** The orders in which a locale writes a date, such as `mdy`, with the short style's first. */
export interface Orders {
  readonly numeric: readonly string[];
  readonly named: readonly string[];
  /** False where `03/04/05` would be a guess: Canada writes 2026-03-01, but also March 1, 2026. */
  readonly allowsShortYear: boolean;
}

type Vocabulary = Map<string, Word>;
type Options = Intl.DateTimeFormatOptions;

const SUNDAY = Date.parse("2026-01-04T00:00:00Z");
const HOUR = DAY / 24;
const SEPARATORS = /[\s.,:/()[\]'،、・་།-]/g;
const FILLER: Word = { kind: "filler" };

const range = (length: number) => Array.from({ length }, (_, index) => index);
const formatIn = (locale: string, options: Options) => new Intl.DateTimeFormat(locale, { timeZone: "UTC", ...options });
const partOf = (parts: Intl.DateTimeFormatPart[], type: string) =>
  parts.find((part) => part.type === type)?.value ?? "";
const hasDigit = (text: string) => /\p{Nd}/u.test(text);

/** Folded text without its punctuation, as the vocabulary holds it: `févr.` and `févr` are one word. */
export function lettersOf(folded: string): string {
  // A colon between digits stays, so that a time of day is never taken for a part of a date.
  return folded === ":" ? folded : folded.replace(SEPARATORS, "");
}

export const ordersOf = rememberPairs((locale, calendar): Orders => {
  const samples = STYLES.map((dateStyle) => {
    const parts = formatIn(locale, { calendar, dateStyle }).formatToParts(SUNDAY);
    const fields = parts.filter(({ type }) => type === "year" || type === "month" || type === "day");
    return {
      order: fields.map(({ type }) => type.charAt(0)).join(""),
      isNumeric: hasDigit(partOf(parts, "month")),
      hasShortYear: fold(partOf(parts, "year")).length === 2,
    };
  });
  const numeric = samples.filter(({ isNumeric }, index) => isNumeric || index === 0).map(({ order }) => order);
  const named = samples.filter(({ isNumeric }) => !isNumeric).map(({ order }) => order);
  const [short, , long] = samples;
  const allowsShortYear = short?.order !== "ymd" || short.hasShortYear || long?.order === "ymd";
  return { numeric: [...numeric, "ymd"], named: [...named, "dmy", "ymd"], allowsShortYear };
});

/** Every word of the locale's dates and times. Where one has two meanings, that which is added later wins. */
export const vocabularyOf = rememberPairs((locale, calendar): ReadonlyMap<string, Word> => {
  const words: Vocabulary = new Map();
  addWeekdays(words, locale, "short");
  addFillers(words, locale, calendar);
  addWeekdays(words, locale, "long");
  addPeriods(words, locale);
  addMonths(words, locale, calendar);
  words.delete("");
  return words;
});

function add(words: Vocabulary, text: string, word: Word): void {
  // Of "tháng 3", the number is read as a number and the rest says nothing.
  if (hasDigit(text)) for (const piece of fold(text).split(/\d+/)) words.set(lettersOf(piece), FILLER);
  else words.set(lettersOf(fold(text)), word);
}

function addWeekdays(words: Vocabulary, locale: string, width: "short" | "long"): void {
  const formats = [formatIn(locale, { weekday: width })];
  if (width === "long") formats.push(formatIn(locale, { dateStyle: "full" }));
  for (const format of formats) {
    for (const weekday of range(7)) {
      const name = partOf(format.formatToParts(SUNDAY + weekday * DAY), "weekday");
      if (!hasDigit(name)) add(words, name, { kind: "weekday", weekday });
    }
  }
}

function addFillers(words: Vocabulary, locale: string, calendar: string): void {
  const addLiterals = (options: Options, word: Word) => {
    const parts = formatIn(locale, { calendar, ...options }).formatToParts(SUNDAY);
    const literals = parts.filter(({ type }) => type === "literal" || type === "era");
    for (const piece of literals.flatMap(({ value }) => value.split(/\s/))) add(words, piece, word);
  };
  for (const style of STYLES) addLiterals({ dateStyle: style, timeStyle: style }, { kind: "timeMark" });
  addLiterals({ hour: "numeric" }, { kind: "timeMark" });
  for (const dateStyle of STYLES) addLiterals({ dateStyle }, FILLER);
  addLiterals({ era: "short" }, FILLER);
  addLiterals({ year: "numeric" }, { kind: "yearMark" });
}

function addPeriods(words: Vocabulary, locale: string): void {
  const hoursByName = new Map([
    ["am", range(12)],
    ["pm", range(12).map((hour) => hour + 12)],
  ]);
  const formats = [{ hour: "numeric", hour12: true } as const, ...STYLES.map((timeStyle) => ({ timeStyle }))];
  for (const format of formats.map((options) => formatIn(locale, options))) {
    for (const hour of range(24)) {
      for (const time of [hour * HOUR, (hour + 0.5) * HOUR]) {
        const name = lettersOf(fold(partOf(format.formatToParts(SUNDAY + time), "dayPeriod")));
        hoursByName.set(name, [...(hoursByName.get(name) ?? []), hour]);
      }
    }
  }
  for (const [name, hours] of hoursByName) add(words, name, { kind: "period", hours });
}

function addMonths(words: Vocabulary, locale: string, calendar: string): void {
  const alone: Options[] = [{ month: "long" }, { month: "short" }];
  const inDates = [
    ...alone.map((options) => ({ ...options, day: "numeric" as const })),
    ...STYLES.map((dateStyle) => ({ dateStyle })),
  ];
  const formats = [...alone, ...inDates].map((options) => formatIn(locale, { calendar, ...options }));
  const months = new Map(
    range(14)
      .map((step) => SUNDAY + step * 28 * DAY)
      .map((wall) => [dayIn(calendar, wall).month, wall]),
  );
  const names = [...months].flatMap(([month, wall]) =>
    formats.flatMap((format) => {
      const parts = format.formatToParts(wall);
      // Catalan and others change the word before a month to suit it.
      for (const { type, value } of parts)
        if (type === "literal" && !words.has(lettersOf(fold(value)))) add(words, value, FILLER);
      return { month, name: partOf(parts, "month") };
    }),
  );
  for (const { month, name } of names) {
    const start = fold(name).slice(0, 3);
    const isShared = names.some((other) => other.month !== month && fold(other.name).startsWith(start));
    if (/^[a-z]{3}$/.test(start) && !isShared && !hasDigit(name) && !words.has(start))
      add(words, start, { kind: "month", month });
  }
  for (const { month, name } of names) add(words, name, { kind: "month", month });
}

/** Finds a time of day that is written with the locale's own marks, as in `15.05`, `15 h 05` or `15時05分09秒`. */
export const clockPatternOf = remember((locale) => {
  const options: Options[] = [{ hour: "numeric" }, ...STYLES.map((timeStyle) => ({ timeStyle }))];
  const samples = options.map((one) => formatIn(locale, one).formatToParts(SUNDAY));
  const marksAfter = (type: string) => {
    const literals = samples.flatMap((parts) => parts.filter((_, index) => parts[index - 1]?.type === type));
    const marks = literals.map(({ value }) => fold(value)).filter((mark) => mark !== "");
    return ` ?(?:${marks.map(escapeRegExp).join("|")}) ?`;
  };
  const seconds = `(?:${marksAfter("minute")}(\\d\\d?)(?:[.,](\\d{1,3}))?)?`;
  return new RegExp(`(?<![\\d./-])(\\d\\d?)${marksAfter("hour")}(\\d\\d?)${seconds}(?!\\.?\\d)`, "g");
});

/** The word that leads to a time of day, such as `at`. */
export const timeLeadOf = remember((locale) => {
  const parts = formatIn(locale, { dateStyle: "long", timeStyle: "short" }).formatToParts(SUNDAY);
  const lead = parts[parts.findIndex(({ type }) => type === "hour") - 1];
  return lead?.type === "literal" ? fold(lead.value) : "";
});
