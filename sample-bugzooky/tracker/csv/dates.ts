import { wordsOf } from "../words.js";

export const DATE_ORDERS = ["dayFirst", "monthFirst"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const TIME = /(?:T|,?\s+)(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([ap]m)?\s*(Z|UTC|[+-]\d\d:?\d\d)?$/i;
const YEAR_FIRST = /^(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})$/;
const YEAR_LAST = /^(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4}|\d\d)$/;
const DAY_THEN_NAME = /^(?<day>\d{1,2})(?:st|nd|rd|th|er)?[-. ]+(?<name>\p{L}{3,})[-., ]+(?<year>\d{4}|\d\d)$/iu;
const NAME_THEN_DAY = /^(?<name>\p{L}{3,})[. ]+(?<day>\d{1,2})(?:st|nd|rd|th)?[, ]+(?<year>\d{4})$/iu;

const MONTHS = [
  "january januar janvier",
  "february februar fevrier",
  "march marz mrz mars",
  "april avril",
  "may mai",
  "june juni juin",
  "july juli juillet",
  "august aout",
  "september septembre",
  "october oktober octobre",
  "november novembre",
  "december dezember decembre",
];

/** 1 to 12, or 0 unless the name begins exactly one month's. */
function monthNamed(name: string): number {
  const [start = name] = wordsOf(name);
  const fits = MONTHS.map((names) => names.split(" ").some((each) => each.startsWith(start)));
  return fits.indexOf(true) === fits.lastIndexOf(true) ? fits.indexOf(true) + 1 : 0;
}

function partsOf(text: string, order: DateOrder): unknown[] | undefined {
  const [, first, second, year] = YEAR_LAST.exec(text) ?? [];
  if (year) return order === "dayFirst" ? [year, second, first] : [year, first, second];
  const named = (DAY_THEN_NAME.exec(text) ?? NAME_THEN_DAY.exec(text))?.groups;
  return named ? [named.year, monthNamed(named.name as string), named.day] : YEAR_FIRST.exec(text)?.slice(1);
}

/** The calendar day, such as "2026-03-01", whatever time follows it. */
export function readDay(text: string, order: DateOrder): string | undefined {
  if (text.length > 60) return undefined;
  const [year, month, day] = partsOf(text.replace(TIME, "").replace(/\s+/g, " "), order)?.map(Number) ?? [];
  if (year === undefined || !month || !day) return undefined;
  const fullYear = year < 100 ? year + (year < 70 ? 2000 : 1900) : year;
  const date = new Date(Date.UTC(fullYear, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.toISOString().slice(0, 10) : undefined;
}

/** A time with no offset is UTC. A day with no time is its noon, which is that day in nearly every zone. */
export function readInstant(text: string, order: DateOrder): Date | undefined {
  const day = readDay(text, order);
  if (!day) return undefined;
  const [, hours = "12", minutes = "00", seconds = "00", half, offset = "Z"] = TIME.exec(text) ?? [];
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hours);
  const instant = new Date(
    `${day}T${String(hour).padStart(2, "0")}:${minutes}:${seconds}${offset.replace(/^(z|utc)$/i, "Z")}`,
  );
  return Number.isNaN(instant.getTime()) ? undefined : instant;
}

/** The order that a column's dates show, as 31/01/2026 does. Undefined where it matters and they do not settle it. */
export function orderOf(texts: readonly string[]): DateOrder | undefined {
  const telling = texts.filter((text) => readDay(text, "dayFirst") !== readDay(text, "monthFirst"));
  if (telling.length === 0) return "dayFirst";
  const fitting = DATE_ORDERS.filter((order) => telling.every((text) => readDay(text, order)));
  return fitting.length === 1 ? fitting[0] : undefined;
}
