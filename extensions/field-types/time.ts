import { fieldType } from "awning";
import { readTime } from "../notation/read-date.js";
import { writeTime } from "../notation/write-date.js";

const ISO_TIME = /^(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d)?$/;
const EXAMPLE = "14:30";

/** Seconds are written only where there are some, so that equal times are equal texts. */
const isoTime = (milliseconds: number): string =>
  new Date(milliseconds).toISOString().slice(11, 19).replace(/:00$/, "");

function write(value: string, locale: string): string {
  if (!ISO_TIME.test(value)) return String(value);
  return writeTime(Date.parse(`1970-01-01T${value}Z`), locale, "UTC", value.length > 5 ? "medium" : "short");
}

function read(text: string, locale: string): string | undefined {
  const time = readTime(text, locale);
  return time === undefined || time % 1000 !== 0 ? undefined : isoTime(time);
}

export const time = fieldType<string>({
  name: "time",
  literal: {
    expected: 'a time such as "09:30"',
    read: (written) =>
      typeof written === "string" && /^\d\d?:[\d:]+$/.test(written) ? read(written, "en") : undefined,
  },
  convert: (text, { exact, locale, fail }) =>
    read(text, locale) ?? fail("converter.time.invalidTime", exact ? EXAMPLE : write(EXAMPLE, locale)),
  format: (value, { exact, locale }) => (exact ? String(value) : write(value, locale)),
  attributes: { spellcheck: "false", width: 10 },
  schema: { type: "string", pattern: ISO_TIME.source },
  localised: (text) => text !== "" && !ISO_TIME.test(text),
});
