import assert from "node:assert/strict";
import { mock } from "node:test";
import { convert } from "./notation.js";

const NUMBER = "converter.number.invalidNumber";
const DATE = "converter.date.invalidDate";

/** Each row is a locale, a text, and the value or the error's key. */
function assertReads(name, rows, context) {
  for (const [locale, text, expected] of rows) {
    const result = convert(name, text, locale, context);
    const answer = result instanceof Date ? result.toISOString() : (result.error ?? result);
    assert.equal(answer, expected, `${name} from ${JSON.stringify(text)} in ${locale}`);
  }
}

describe("number converters", () => {
  it("read the marks, signs and digits that people type", () => {
    assertReads("number", [
      ["en-US", "−1,234.5", -1234.5],
      ["en-US", "$-5", -5],
      ["hi-IN", "₹12,34,567.5", 1234567.5],
      ["hi-IN", "1,234,567", 1234567],
      ["es-ES", "1.234,5", 1234.5],
      ["de-CH", "CHF 1’234.50", 1234.5],
      ["de-CH", "1'234.50", 1234.5],
      ["de-AT", "1.234,5", 1234.5],
      ["de-AT", "1 234,5", 1234.5],
      ["fr-FR", "1\u2009234\u00a0567,5\u202f€", 1234567.5],
      ["da-DK", "12,50 kr", 12.5],
      ["ja-JP", "－１，２３４．５", -1234.5],
      ["ja-JP", "１，２３４円", 1234],
      ["ar-EG", "\u061c-١٬٢٣٤٫٥", -1234.5],
      ["ar-EG", "1,234.5", 1234.5],
      ["fa-IR", "۱۲۳٫۵", 123.5],
      ["bn-BD", "১২,৩৪,৫৬৭", 1234567],
      ["de", "5 €", 5],
    ]);
  });

  it("refuse a mark in the wrong place, and anything that only resembles digits", () => {
    const texts = [
      "1,5",
      "0,123",
      "1234,567",
      "12,34,567",
      ",123",
      "1,,234",
      "10²",
      "1½",
      "(-5)",
      "-$-5",
      "$5$",
      ".",
      "e5",
    ];
    assertReads(
      "number",
      texts.map((text) => ["en-US", text, NUMBER]),
    );
    assertReads("number", [
      ["de-DE", "1.5", NUMBER],
      ["de-CH", "1,5", NUMBER],
      ["fr-FR", "12 34", NUMBER],
    ]);
  });

  it("show the locale's notation to someone who typed digits", () => {
    assert.deepEqual(convert("number", "1,5", "en-US").params, ["1,234.56", { variant: "example" }]);
    assert.deepEqual(convert("decimal", "1.5", "de-DE").params, ["1.234,56", { variant: "example" }]);
    assert.deepEqual(convert("integer", "1.5", "de-DE").params, ["1.234", { variant: "whole" }]);
    assert.deepEqual(convert("number", "Mark").params, []);
  });

  it("take zeros after the point in a whole number only from money and machines", () => {
    assertReads("integer", [
      ["en-US", "$12.00", 12],
      ["en-US", "$12.50", NUMBER],
      ["en-US", "$12.000", NUMBER],
      ["en-US", "12.000", NUMBER],
    ]);
    assertReads(
      "integer",
      [
        ["de-DE", "12.000", 12],
        ["de-DE", "12.5", NUMBER],
      ],
      { exact: true },
    );
  });

  it("read machine notation alone when exact", () => {
    assertReads(
      "number",
      [
        ["de-DE", "1.234", 1.234],
        ["ar-EG", "1e-7", 1e-7],
        ["en-US", "1,234", NUMBER],
      ],
      { exact: true },
    );
    assertReads(
      "percentage",
      [
        ["de-DE", "0.125", 0.125],
        ["en-US", "5%", NUMBER],
      ],
      { exact: true },
    );
  });

  it("read a percentage with no binary noise", () => {
    assertReads("percentage", [
      ["en-US", "7%", 0.07],
      ["en-US", "1.1", 0.011],
      ["tr-TR", "%14,3", 0.143],
      ["ar-EG", "٥٠٪", 0.5],
    ]);
  });

  it("keep a decimal's scale and have no negative zero", () => {
    assertReads("decimal", [
      ["en-US", "007.10", "7.10"],
      ["en-US", "-0.00", "0.00"],
      ["en-US", "1.50e-2", "0.0150"],
    ]);
    assertReads("number", [["en-US", "-0", 0]]);
    assertReads("integer", [["en-US", "-0", 0]]);
  });

  it("hold a long to its exact range", () => {
    assertReads("long", [["en-US", "-9223372036854775808", -(2n ** 63n)]]);
    assert.deepEqual(convert("long", "-9223372036854775809").params, [-(2n ** 63n), 2n ** 63n - 1n]);
  });

  it("refuse a huge exponent without expanding it", () => {
    assertReads("integer", [
      ["en-US", "1e999999999", "converter.integer.outOfRange"],
      ["en-US", "0e999999999", 0],
    ]);
    assertReads("number", [["en-US", "1e-400", "converter.number.outOfRange"]]);
    for (const name of ["bigInteger", "decimal", "number"]) {
      assertReads(name, [["en-US", `1e${"9".repeat(400)}`, "converter.number.tooManyDigits"]]);
    }
    assertReads("decimal", [["en-US", "0e-999999999", "converter.number.tooManyDigits"]]);
  });
});

describe("date converters", () => {
  before(() => mock.method(Date, "now", () => Date.parse("2026-06-15")));
  after(() => mock.restoreAll());

  it("read month names in each case, and the forms of East Asia", () => {
    const texts = {
      "ru-RU": ["1 марта 2026 г.", "1 март 2026"],
      "pl-PL": ["1 marca 2026"],
      "es-ES": ["1 de marzo de 2026", "1 mar 26"],
      "ja-JP": ["２０２６年３月１日", "2026年3月1日(日)", "3月1日", "26/3/1"],
      "ko-KR": ["2026년 3월 1일", "2026. 3. 1."],
      "ar-EG": ["١/٣/٢٠٢٦", "1 مارس 2026"],
    };
    assertReads(
      "date",
      Object.entries(texts).flatMap(([locale, all]) => all.map((text) => [locale, text, "2026-03-01"])),
    );
  });

  it("put a two-digit year no more than 20 years ahead", () => {
    assertReads("date", [
      ["en-US", "1/1/46", "2046-01-01"],
      ["en-US", "1/1/47", "1947-01-01"],
    ]);
  });

  it("refuse what would be a guess", () => {
    assertReads("date", [
      ["en-US", "Monday, March 1, 2026", DATE],
      ["en-US", "13/1/26", DATE],
      ["en-US", "3/1 10:30", DATE],
      ["en-US", "0000-01-01", DATE],
      ["en-CA", "03/04/2026", DATE],
      ["en-CA", "03/04/05", DATE],
      ["ja-JP", "12年3月", DATE],
      ["zh-TW", "115/3/1", DATE],
    ]);
  });

  it("show the locale's form after a day that does not exist", () => {
    assert.deepEqual(convert("date", "31.02.2026", "de-DE"), {
      error: DATE,
      params: ["31.12.2026", { variant: "example" }],
    });
  });

  it("tell a Buddhist or Persian year from a Gregorian one", () => {
    assertReads("date", [
      ["th-TH", "21/3/2569", "2026-03-21"],
      ["th-TH", "21/3/69", "2026-03-21"],
      ["th-TH", "21 มีนาคม 2026", "2026-03-21"],
      ["th-TH", "2026-03-21", "2026-03-21"],
      ["th-TH", "2569-03-21", "2026-03-21"],
      ["th-TH", "29 ก.พ. 68", DATE],
      ["fa-IR", "۱۴۰۵/۱/۱", "2026-03-21"],
      ["fa-IR", "1405-02-31", "2026-05-21"],
      ["fa-IR", "2026/3/21", "2026-03-21"],
      ["fa-IR", "۲۱ مارس ۲۰۲۶", "2026-03-21"],
      ["fa-IR", "1404/12/30", DATE],
      ["fa-IR", "1 فروردین 2026", DATE],
    ]);
    assertReads(
      "date",
      [
        ["fa-IR", "1405-01-01", "1405-01-01"],
        ["en-US", "3/1/2026", "2026-03-01"],
      ],
      { exact: true },
    );
  });

  it("read a time in the zone, unless it has an offset", () => {
    const rows = [
      ["en-US", "3/1/2026 3:05 pm", "2026-03-01T14:05:00.000Z"],
      ["en-US", "March 1, 2026 at 12am", "2026-02-28T23:00:00.000Z"],
      ["en-US", "3/1/2026 15:05 +05:30", "2026-03-01T09:35:00.000Z"],
      ["en-US", "Wed Jan 31 10:30:00 GMT 2007", "2007-01-31T10:30:00.000Z"],
      ["en-US", "3/1/2026", "2026-02-28T23:00:00.000Z"],
      ["de-DE", "2026-07-01T12:00", "2026-07-01T10:00:00.000Z"],
      ["de-DE", "2026-07-01t12:00:00.123456z", "2026-07-01T12:00:00.123Z"],
      ["de-DE", "1.7.2026 12:00 Uhr", "2026-07-01T10:00:00.000Z"],
      ["de-DE", "1.3. 15 Uhr", "2026-03-01T14:00:00.000Z"],
      ["en-US", "March 1 at 15", "2026-03-01T14:00:00.000Z"],
      ["ja-JP", "12月1日15時", "2026-12-01T14:00:00.000Z"],
      ["fi-FI", "1.3.2026 klo 15.05", "2026-03-01T14:05:00.000Z"],
      ["fr-FR", "1 mars 2026 à 15h05", "2026-03-01T14:05:00.000Z"],
      ["ja-JP", "2026年3月1日 午後3時05分", "2026-03-01T14:05:00.000Z"],
      ["en-US", "3/1/2026 24:00", DATE],
      ["en-US", "3/1/2026 15:00 am", DATE],
      ["en-US", "3/1/2026 3:00 pm PST", DATE],
      ["en-US", "2026-03-01T10:00+25:00", DATE],
    ];
    assertReads("datetime", rows, { timeZone: "Europe/Berlin" });
  });

  it("refuse a time that the clocks skip, and take the first of one that they repeat", () => {
    const rows = [
      ["de-DE", "2026-03-29T02:30", "converter.datetime.skippedTime"],
      ["de-DE", "2026-10-25T02:30", "2026-10-25T00:30:00.000Z"],
    ];
    for (const exact of [true, false]) assertReads("datetime", rows, { timeZone: "Europe/Berlin", exact });
  });

  it("begin a day that has no midnight when the clocks change", () => {
    assertReads("datetime", [["en-US", "2018-11-04", "2018-11-04T03:00:00.000Z"]], { timeZone: "America/Sao_Paulo" });
  });
});

describe("text converters", () => {
  it("leave strings as they were typed", () => {
    for (const name of ["string", "text", "password"]) assertReads(name, [["en-US", " Ａ\n−1 ", " Ａ\n−1 "]]);
  });

  it("count a character as a person does", () => {
    assertReads("character", [
      ["en-US", "👩‍👩‍👧", "👩‍👩‍👧"],
      ["en-US", "e\u0301", "e\u0301"],
      ["en-US", "ab", "converter.character.invalidCharacter"],
    ]);
  });

  it("know yes and no in several languages, and refuse other words", () => {
    assertReads("boolean", [
      ["es-ES", "SÍ", true],
      ["de-DE", "Nein", false],
      ["ja-JP", "いいえ", false],
      ["en-US", "maybe", "converter.boolean.invalidBoolean"],
    ]);
  });

  it("take international addresses, but none that could add a mail header", () => {
    assertReads("email", [
      ["de-DE", "jörg@bücher.example", "jörg@bücher.example"],
      ["ja-JP", "ａ＠example.com", "a@example.com"],
      ["en-US", "a@example.com\nBcc: b@example.com", "converter.email.invalidEmail"],
      ["en-US", "a@-example.com", "converter.email.invalidEmail"],
    ]);
  });

  it("take a card number in any digits", () => {
    assertReads("creditCard", [
      ["ja-JP", "４１１１　１１１１　１１１１　１１１１", "4111111111111111"],
      ["en-US", "0000 0000 0000 0000", "converter.creditCard.invalidCreditCard"],
    ]);
  });
});
