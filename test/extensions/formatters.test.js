import assert from "node:assert/strict";
import { format, formatters } from "./notation.js";

const INSTANT = new Date("2026-03-01T23:05:09Z");

/** Each row is a value, a locale, a context and the text. Every kind of space counts as a space. */
function assertWrites(name, rows) {
  for (const [value, locale, context, expected] of rows) {
    assert.equal(format(name, value, locale, context).replace(/\s/g, " "), expected);
  }
}

describe("number formatters", () => {
  it("write every digit and no grouping by default", () => {
    assertWrites("number", [
      [1234.56789, "de-DE", {}, "1234,56789"],
      [1e21, "en-US", {}, "1000000000000000000000"],
      [2n ** 63n, "en-US", {}, "9223372036854775808"],
      [12.5, "ar-EG", {}, "١٢٫٥"],
      [NaN, "en-US", {}, "NaN"],
    ]);
    assertWrites("decimal", [["0.10", "fr-FR", {}, "0,10"]]);
    assertWrites("percentage", [
      [0.07, "en-US", {}, "7%"],
      [0.125, "de-DE", {}, "12,5 %"],
    ]);
  });

  it("write machine notation when exact, whatever else is asked", () => {
    assertWrites("percentage", [[0.125, "ar-EG", { exact: true, pattern: "integer" }, "0.125"]]);
  });

  it("round a half to the even neighbour", () => {
    assertWrites("number", [
      [1234.5, "en-US", { pattern: "integer" }, "1,234"],
      [1235.5, "en-US", { pattern: "integer" }, "1,236"],
      [-0.4, "en-US", { pattern: "integer" }, "0"],
      ["999.995", "en-US", { type: "currency" }, "$1,000.00"],
    ]);
  });

  it("write money in the region's currency, or in the one that is named", () => {
    assertWrites("currency", [
      [1234.5, "en-GB", {}, "£1,234.50"],
      [1234.5, "de", {}, "1.234,50 €"],
      [1234, "ja-JP", {}, "￥1,234"],
      [1234567, "en-IN", {}, "₹12,34,567.00"],
      [1234.5, "en-US", { pattern: "EUR" }, "€1,234.50"],
      [1234.567, "en-US", { pattern: "plain" }, "$1234.57"],
    ]);
  });

  it("follow a custom pattern with the locale's marks", () => {
    assertWrites("number", [
      [1234.5, "de-DE", { pattern: "#,##0.00" }, "1.234,50"],
      [-7, "en-US", { pattern: "000" }, "-007"],
      [1.204, "en-US", { pattern: "0.##" }, "1.2"],
      [0.256, "en-US", { pattern: "0.0%" }, "25.6%"],
      [-5, "en-US", { pattern: "¤0.00;(¤0.00)" }, "($5.00)"],
      [5, "en-US", { pattern: "'#'0 kg" }, "#5 kg"],
    ]);
  });

  it("write a size in steps of 1024", () => {
    assertWrites("bytes", [
      [512, "en-US", {}, "512 bytes"],
      [1572864n, "en-US", {}, "1.5 MB"],
      [1048575, "fr-FR", {}, "1 Mo"],
    ]);
    assertWrites("long", [[10485760n, "en-US", { type: "bytes" }, "10 MB"]]);
  });
});

describe("date formatters", () => {
  it("write the short form with the full year by default, the same in every zone", () => {
    assertWrites("date", [
      ["2026-03-01", "en-US", { timeZone: "Pacific/Honolulu" }, "3/1/2026"],
      ["2026-03-01", "de-DE", { timeZone: "Pacific/Kiritimati" }, "01.03.2026"],
      ["2026-03-01", "th-TH", {}, "1/3/2569"],
      ["2026-03-01", "th-TH", { exact: true }, "2026-03-01"],
    ]);
  });

  it("shorten a year only where it reads back", () => {
    assertWrites("date", [
      ["2007-01-31", "en-US", { pattern: "short" }, "1/31/07"],
      ["1907-01-31", "en-US", { pattern: "short" }, "1/31/1907"],
    ]);
  });

  it("take an instant in any form, and show it in the zone", () => {
    for (const value of [
      INSTANT,
      INSTANT.getTime(),
      BigInt(INSTANT.getTime()),
      String(INSTANT.getTime()),
      INSTANT.toISOString(),
    ]) {
      assertWrites("date", [[value, "en-US", { timeZone: "Asia/Tokyo", pattern: "medium" }, "Mar 2, 2026"]]);
      assertWrites("time", [[value, "de-DE", { timeZone: "Asia/Tokyo" }, "08:05"]]);
    }
    assertWrites("datetime", [
      [INSTANT, "en-US", {}, "3/1/2026, 11:05:09 PM"],
      [INSTANT, "en-US", { type: "date" }, "3/1/2026"],
    ]);
  });

  it("do not take ten digits of milliseconds for a calendar day", () => {
    const march = String(Date.parse("1970-03-01T23:00Z"));
    assertWrites("date", [[march, "en-US", { timeZone: "Asia/Tokyo" }, "3/2/1970"]]);
  });

  it("write a datetime-local value when exact, with an offset only for a time's second pass", () => {
    const context = { exact: true, timeZone: "Europe/Berlin" };
    assertWrites("datetime", [
      [new Date("2026-10-25T00:30:00Z"), "en-US", context, "2026-10-25T02:30"],
      [new Date("2026-10-25T01:30:00Z"), "en-US", context, "2026-10-25T02:30:00+01:00"],
    ]);
  });

  it("follow a custom pattern", () => {
    assertWrites("datetime", [
      [INSTANT, "th-TH", { pattern: "yyyy-MM-dd HH:mm" }, "2026-03-01 23:05"],
      [INSTANT, "en-US", { pattern: "EEE, MMM d ''yy 'at' h:mm a z" }, "Sun, Mar 1 '26 at 11:05 PM UTC"],
      [INSTANT, "ru-RU", { pattern: "d MMMM, LLLL" }, "1 марта, март"],
      [INSTANT, "en-US", { pattern: "HH:mm:ss.SSSXXX Z", timeZone: "Asia/Kolkata" }, "04:35:09.000+05:30 +0530"],
    ]);
  });

  it("write a value that is no date as it is", () => {
    assertWrites("date", [
      ["soon", "en-US", {}, "soon"],
      ["2026-02-31", "en-US", {}, "2026-02-31"],
    ]);
  });
});

describe("formatters", () => {
  it("name a pattern that they cannot follow", () => {
    assert.throws(() => format("number", 1, "en-US", { pattern: "interger" }), /"interger" is not a number pattern/);
    assert.throws(() => format("date", INSTANT, "en-US", { pattern: "YYYY" }), /"Y" means nothing in the date pattern/);
  });

  it("claim each kind of value once, and leave other texts alone", () => {
    const claims = (value) => Object.keys(formatters).filter((name) => formatters[name].accepts?.(value));
    const values = [1, 1n, "1.50", "2026-03-01", INSTANT, "007", "1.2.3", true];
    assert.deepEqual(values.map(claims), [["number"], ["number"], ["decimal"], ["date"], ["datetime"], [], [], []]);
  });
});
