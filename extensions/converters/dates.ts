import { converter, type ConvertContext } from "awning";
import { readDay, readMoment } from "../notation/read-date.js";
import { instantOf, isoDay, readIso } from "../notation/time.js";
import { writeDay, writeIsoMoment, writeMoment } from "../notation/write-date.js";

const INVALID = "converter.date.invalidDate";

/** Late in the month and the day, so that the order of the fields and the kind of clock can be seen. */
const exampleWall = () => Date.UTC(new Date().getUTCFullYear(), 11, 31, 14, 30);

function refuse(text: string, { fail }: ConvertContext, example: string): ReturnType<ConvertContext["fail"]> {
  return /\p{Nd}/u.test(text) ? fail(INVALID, example, { variant: "example" }) : fail(INVALID);
}

function readIsoDay(text: string): number | undefined {
  const moment = readIso(text);
  return moment?.hasTime ? undefined : moment?.wall;
}

export const date = converter<string>({
  name: "date",
  convert(text, context) {
    const { exact, locale } = context;
    if (exact && readIsoDay(text) !== undefined) return text;
    // A browser without a date picker lets the person type, and they write as their locale does.
    const wall = readDay(text, locale);
    if (wall !== undefined) return isoDay(wall);
    return refuse(text, context, exact ? isoDay(exampleWall()) : writeDay(exampleWall(), locale));
  },
});

export const datetime = converter<Date>({
  name: "datetime",
  convert(text, context) {
    const { exact, locale, timeZone } = context;
    const moment = (exact ? readIso(text) : undefined) ?? readMoment(text, locale, timeZone);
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
});
