import assert from "node:assert/strict";
import fc from "fast-check";
import { convert, converters, format, LOCALES } from "./notation.js";

const SEED = 20260301;
const STYLES = [undefined, "short", "medium", "long", "full"];
const ZONES = ["UTC", "America/New_York", "Europe/Berlin", "Asia/Kathmandu", "Australia/Lord_Howe"];

/** Without such a limit, the year 0090 is taken for a typed 90. */
const ANY_YEAR = { min: "0001-01-01" };

const check = (numRuns, ...args) => fc.assert(fc.property(...args), { seed: SEED, numRuns });
const between = (min, max) => fc.date({ min: new Date(min), max: new Date(max), noInvalidDate: true });
const days = fc.oneof(between("1900-01-01", "2100-01-01"), between("0001-01-01", "9999-12-31"));
const doubles = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const everyday = fc.integer().map((value) => value / 1000);
const decimals = (places) => fc.stringMatching(new RegExp(`^-?[1-9]\\d{0,30}\\.\\d{${places}}$`));
const lossless = fc.constantFrom({}, { pattern: "plain" }, { pattern: "decimal" }, { exact: true });

function assertReadsBack(name, value, locale, context) {
  const text = format(name, value, locale, context);
  assert.deepEqual(
    convert(name, text, locale, { ...context, ...ANY_YEAR }),
    value,
    `${name} from ${JSON.stringify(text)}`,
  );
}

describe("what a formatter writes, the converter reads back", () => {
  for (const locale of LOCALES) {
    it(`holds for numbers in ${locale}`, () => {
      const long = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
      check(30, fc.oneof(doubles, everyday), long, decimals("1,30"), lossless, (number, whole, decimal, context) => {
        assertReadsBack("number", number, locale, context);
        assertReadsBack("percentage", number, locale, context);
        assertReadsBack("long", whole, locale, context);
        assertReadsBack("bigInteger", whole ** 3n, locale, context);
        assertReadsBack("decimal", decimal, locale, context);
      });
    });

    it(`holds for money in ${locale}`, () => {
      check(
        20,
        fc.integer(),
        decimals("3,5"),
        fc.constantFrom(undefined, "plain", "integer"),
        (whole, decimal, pattern) => {
          assertReadsBack("integer", whole, locale, { type: "currency", pattern });
          assertReadsBack("number", whole, locale, { type: "currency", pattern });
          assertReadsBack("decimal", decimal, locale, { type: "currency", pattern: "decimal" });
        },
      );
    });

    it(`holds for dates in ${locale}`, () => {
      check(15, days, (date) => {
        const day = date.toISOString().slice(0, 10);
        for (const pattern of STYLES) assertReadsBack("date", day, locale, { pattern });
        assertReadsBack("date", day, locale, { exact: true });
      });
    });

    it(`holds for times in ${locale}`, () => {
      check(8, between("1880-01-01", "2100-01-01"), fc.constantFrom(...ZONES), (date, timeZone) => {
        assertReadsBack("datetime", date, locale, { timeZone });
        assertReadsBack("datetime", date, locale, { timeZone, exact: true });
        const seconds = new Date(Math.floor(date / 1000) * 1000);
        for (const pattern of ["medium", "long", "full"])
          assertReadsBack("datetime", seconds, locale, { timeZone, pattern });
      });
      for (const repeated of ["2026-11-01T05:30:00Z", "2026-11-01T06:30:00Z"]) {
        for (const pattern of STYLES) {
          assertReadsBack("datetime", new Date(repeated), locale, { timeZone: "America/New_York", pattern });
        }
      }
    });
  }
});

describe("numbers are written as Intl writes them", () => {
  it("holds for grouped numbers and percentages in every locale", () => {
    check(400, fc.constantFrom(...LOCALES), everyday, (locale, value) => {
      assert.equal(format("number", value, locale, { pattern: "decimal" }), value.toLocaleString(locale));
      const percent = value.toLocaleString(locale, { style: "percent", maximumFractionDigits: 1 });
      assert.equal(format("percentage", value, locale, { pattern: "decimal" }), percent);
    });
  });
});

describe("converters, given noise", () => {
  const pieces = [
    ..."0123456789.,-+/:()' %$€eETZ٫٬٣５−\u00a0\u200f年\ud800",
    "00",
    "12",
    "2026",
    "999999999",
    "Mar",
    "pm",
    "GMT",
  ];
  const noise = fc.oneof(
    fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 14 }).map((chosen) => chosen.join("")),
    fc.string({ unit: "binary", minLength: 1 }),
  );

  it("answer with an error, or with a value that is written and read back unchanged", () => {
    const names = ["integer", "long", "bigInteger", "number", "decimal", "percentage", "date", "datetime"];
    check(2500, noise, fc.constantFrom(...LOCALES), fc.boolean(), (text, locale, exact) => {
      const context = { exact, timeZone: "Europe/Berlin" };
      for (const name of Object.keys(converters)) {
        const result = convert(name, text, locale, context);
        if (result.error) assert.match(result.error, /^converter\./);
        else if (names.includes(name)) assertReadsBack(name, result, locale, context);
      }
    });
  });

  it("refuse very long texts", () => {
    for (const unit of ["9", "1,", ",111", "1 ", "(", "a.", "1:"]) {
      const text = `1${unit.repeat(200_000)}x`;
      for (const name of ["integer", "number", "decimal", "percentage", "date", "datetime", "email", "creditCard"]) {
        assert.ok(convert(name, text).error, `${name} on ${unit}`);
      }
    }
  });
});
