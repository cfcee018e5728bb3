import { inspect } from "node:util";
import { formatter, type FormatContext } from "awning";
import { currencyOf, NO_CURRENCY } from "../notation/currencies.js";
import { writePattern } from "../notation/date-pattern.js";
import { STYLES } from "../notation/date-vocabulary.js";
import { layoutOf } from "../notation/number-layout.js";
import { expand, parseNumeral } from "../notation/numeral.js";
import { remember, rememberPairs } from "../notation/remember.js";
import { instantOf, readIso } from "../notation/time.js";
import { patternStyle, writeInStyle, writeSize, type NumberStyle } from "../notation/write-number.js";

const NUMERAL = /^[-+]?\d+(\.\d+)?(e[-+]?\d{1,3})?$/i;
const NUMBER_FORMATS = ["decimal", "percentage", "bytes"];
const LONGEST_PATTERN = 100;

/**
 * Writes the parameters of messages, with the styles of Java's MessageFormat. `type` and `pattern` are those of the
 * placeholder, as in `{2,number,integer}`. It never throws: a value that does not suit them is written as it is.
 */
export const messageParameter = formatter<unknown>({ name: "messageParameter", format: write });

function write(param: unknown, context: FormatContext): string {
  // A parameter may say how it is to be written: { format: "bytes", value: 1024 }.
  const isTagged = typeof param === "object" && param !== null && "format" in param && "value" in param;
  const [value, format] = isTagged ? [param.value, param.format] : [param, undefined];
  if (value === null || value === undefined) return "";
  if (Array.isArray(value)) return value.map((item) => write(item, context)).join(", ");
  return asDate(value, format, context) ?? asNumber(value, format, context) ?? textOf(value);
}

function textOf(value: unknown): string {
  return typeof value?.toString === "function" ? String(value) : inspect(value);
}

/** The key is a date style, a time style and a zone, with spaces between. Either style may be empty. */
const dateFormatOf = rememberPairs((locale, key) => {
  const [dateStyle, timeStyle, timeZone] = key.split(" ").map((option) => option || undefined);
  const options = { calendar: "gregory", dateStyle, timeStyle, timeZone };
  return new Intl.DateTimeFormat(locale, options as Intl.DateTimeFormatOptions);
});

const withAsciiDigits = remember((locale) => new Intl.Locale(locale, { numberingSystem: "latn" }).toString());

function asDate(value: unknown, format: unknown, context: FormatContext): string | undefined {
  const { locale, type, pattern = "medium" } = context;
  const isAskedFor = type === "date" || type === "time";
  if (!isAskedFor && format !== "date" && format !== "datetime" && !(value instanceof Date)) return undefined;
  const isInstant = value instanceof Date || typeof value === "number";
  const moment = isInstant ? undefined : readIso(textOf(value));
  // A calendar day is the same day in every zone.
  const isDay = moment?.hasTime === false;
  const timeZone = isDay ? "UTC" : context.timeZone;
  const instant = isInstant ? new Date(value).getTime() : moment && instantOf(moment, timeZone);
  if (instant === undefined || Number.isNaN(instant)) return undefined;

  const inStyles = (date: string, time: string) => dateFormatOf(locale, `${date} ${time} ${timeZone}`).format(instant);
  if (!isAskedFor) return inStyles("medium", isDay || format === "date" ? "" : "short");
  const style = STYLES.find((name) => name === pattern.toLowerCase());
  if (style) return type === "date" ? inStyles(style, "") : inStyles("", style);
  return writePattern(
    pattern.slice(0, LONGEST_PATTERN),
    instant,
    withAsciiDigits(locale),
    timeZone,
    (letters) => letters,
  );
}

function asNumber(value: unknown, format: unknown, { locale, type, pattern }: FormatContext): string | undefined {
  const own = NUMBER_FORMATS.find((name) => name === format);
  const isNumber = typeof value === "number" || typeof value === "bigint";
  // Without being asked, never take a text such as a postcode for a number.
  if (!isNumber && !((own || type === "number") && NUMERAL.test(textOf(value)))) return undefined;

  const isFraction = typeof value === "number" && !Number.isInteger(value);
  const usual = own ?? (type === "number" ? "" : isFraction ? "fraction" : "exact");
  const name = (type === "number" ? pattern : undefined) ?? usual;
  if (name === "bytes") return writeSize(Number(value), locale, "down");
  // Fifteen digits hide the noise of binary fractions, as in 0.1 + 0.2.
  const isNoisy = isFraction && (name === "fraction" || name === "percentage");
  const parsed = parseNumeral(String(isNoisy ? Number(value.toPrecision(15)) : value));
  const numeral = parsed && expand(parsed);
  if (!numeral) return isNumber ? value.toLocaleString(locale) : undefined;
  return writeInStyle(numeral, locale, styleOf(name, locale));
}

function styleOf(name: string, locale: string): NumberStyle {
  const upTo = (maxPlaces: number, kind = "decimal", minPlaces = 0): NumberStyle => {
    return { layout: layoutOf(locale, kind), grouped: true, percent: kind === "percent", minPlaces, maxPlaces };
  };
  switch (name.toLowerCase()) {
    case "":
      return upTo(3);
    case "integer":
      return upTo(0);
    case "percent":
      return upTo(0, "percent");
    case "percentage":
      return upTo(20, "percent");
    case "exact":
      return upTo(20);
    case "fraction":
    case "decimal":
      return upTo(Infinity);
    case "currency": {
      const currency = currencyOf(locale);
      const { places } = layoutOf(locale, currency);
      return currency === NO_CURRENCY ? upTo(2, "decimal", 2) : upTo(places, currency, places);
    }
    default: {
      const style = patternStyle(locale, name.slice(0, LONGEST_PATTERN), true);
      // In a message a comma only turns grouping on, so one pattern also suits India's 12,34,567.
      const { lastGroup, otherGroups } = layoutOf(locale, "decimal");
      return style
        ? { ...style, layout: { ...style.layout, lastGroup, otherGroups, groupsFrom: lastGroup + 1 } }
        : upTo(3);
    }
  }
}
