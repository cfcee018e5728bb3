import assert from "node:assert/strict";
import { mock } from "node:test";
import { readDay, readMoment } from "../../dist/extensions/notation/read-date.js";
import { LOCALES } from "./notation.js";

const dayOf = (text, locale, limits = {}) => {
  const wall = readDay(text, locale, limits);
  return wall === undefined ? undefined : new Date(wall).toISOString().slice(0, 10);
};

function assertAllRead(expected, textsByLocale) {
  for (const [locale, texts] of Object.entries(textsByLocale)) {
    for (const text of texts) assert.equal(dayOf(text, locale), expected, `${text} in ${locale}`);
  }
}

describe("a date as people write it", () => {
  it("may have an ordinal, an abbreviation or a small word", () => {
    assertAllRead("2025-09-02", {
      "en-GB": ["2nd Sept 2025", "Tues the 2nd of September, 2025", "September 2nd 2025", "2ⁿᵈ Sept. 2025"],
      "en-US": ["2nd Sept 2025", "Sept 2, 2025", "SEPT 2ND 2025", "2ndSept2025"],
      "de-DE": ["2ter Sept 2025", "Dienstag, den 2. Septemb. 2025"],
      "es-ES": ["2do de setiembre del 2025", "el 2 de sept de 2025"],
      "nl-NL": ["2e sept 2025", "2de september 2025"],
      "sv-SE": ["den 2:a sept 2025"],
      "ru-RU": ["2-го сентября 2025 года", "2 сен 2025"],
      "hu-HU": ["2025. szeptember 2-án"],
      "cy-GB": ["2il o Medi 2025"],
      "zh-CN": ["2025年9月2号"],
      "hi-IN": ["2 सितम्बर 2025"],
    });
    assertAllRead("2025-08-01", {
      "fr-FR": ["1er aout 2025", "le 1ᵉʳ août 2025", "1ER AOUT 2025", "1er/8/2025"],
      "it-IT": ["1° agosto 2025", "1º ago 2025"],
      "pt-BR": ["1.º de agosto de 2025"],
      "ca-ES": ["1r d’agost de 2025"],
      "el-GR": ["1η Αυγούστου 2025", "1 ΑΥΓΟΥΣΤΟΥ 2025"],
      "ar-EG": ["1 اغسطس 2025"],
    });
    assertAllRead("2025-03-01", { "de-DE": ["1. Maerz 2025", "1. Marz 2025", "1. Mrz. 2025"] });
  });

  it("may lack its accents or be in capitals, in every locale", () => {
    for (const locale of LOCALES) {
      const format = new Intl.DateTimeFormat(locale, { dateStyle: "full", timeZone: "UTC" });
      for (let month = 1; month <= 12; month++) {
        const day = `2025-${String(month).padStart(2, "0")}-17`;
        const bare = format
          .format(new Date(day))
          .normalize("NFD")
          .replace(/[\u0300-\u036f]/g, "");
        assertAllRead(day, { [locale]: [bare, bare.toUpperCase()] });
      }
    }
  });

  it("is refused where it could mean two days, or none", () => {
    assertAllRead(undefined, {
      "en-US": ["2nd/9/2025", "2st Sept 2025", "31st Sept 2025", "2 Ju 2025", "2nd Sept 25th", "2 Septic 2025"],
      "en-GB": ["Weds 2nd Sept 2025"],
      "fr-FR": ["1er jui 2025", "2nd Sept 2025 xyz"],
      "cs-CZ": ["1. cerv 2025"],
    });
    assert.deepEqual([dayOf("1. cerven 2025", "cs"), dayOf("1. cervence 2025", "cs")], ["2025-06-01", "2025-07-01"]);
  });

  it("may be followed by a time", () => {
    assert.equal(readMoment("2nd Sept 2025 at 3pm", "en-GB", "UTC").wall, Date.UTC(2025, 8, 2, 15));
    assert.equal(readMoment("1er aout 2025 a 15h05", "fr-FR", "UTC").wall, Date.UTC(2025, 7, 1, 15, 5));
  });
});

describe("a two-digit year", () => {
  before(() => mock.method(Date, "now", () => Date.parse("2026-06-15")));
  after(() => mock.restoreAll());

  const cases = [
    ["is the usual one without limits", {}, { 90: 1990, 46: 2046, "05": 2005 }],
    ["is the usual one while the limits allow it", { min: "1900-01-01", max: "2026-06-15" }, { 20: 2020 }],
    ["lies before a max", { max: "2026-06-15" }, { 45: 1945, 27: 1927, 26: 2026 }],
    ["lies after a min", { min: "2026-06-15" }, { 60: 2060, 99: 2099 }],
    ["lies between both", { min: "1800-01-01", max: "1899-12-31" }, { 50: 1850, "01": 1801 }],
    ["does not make a child 113 years old", { max: "2008-06-15" }, { 13: 2013, 30: 1930 }],
    ["does not put last year a century ahead", { min: "2026-06-15" }, { 25: 2025 }],
    ["is refused where two other centuries fit", { min: "1700-01-01", max: "1899-12-31" }, { 50: undefined }],
  ];
  for (const [behaviour, limits, years] of cases) {
    it(behaviour, () => {
      for (const [digits, year] of Object.entries(years)) {
        for (const text of [`1/2/${digits}`, `1st Feb ${digits}`, `00${digits}-02-01`, `1/2/00${digits}`]) {
          assert.equal(
            dayOf(text, "en-GB", { ...limits, isPadded: text.includes("00") }),
            year && `${year}-02-01`,
            text,
          );
        }
      }
    });
  }

  it("heeds the day of a limit, and its time", () => {
    const max = "2026-06-15";
    assert.deepEqual(
      ["15/6/26", "16/6/26"].map((text) => dayOf(text, "en-GB", { max })),
      [max, "1926-06-16"],
    );
    const yearOf = (text) =>
      new Date(
        readMoment(text, "en-GB", "Asia/Tokyo", { max: new Date("2030-01-01T00:00Z"), isPadded: true }).wall,
      ).getUTCFullYear();
    assert.deepEqual(["1/1/30 09:00", "1/1/30 09:01", "0030-01-01T09:01"].map(yearOf), [2030, 1930, 1930]);
  });

  it("follows the limits in the locale's own calendar", () => {
    assert.equal(dayOf("21/3/80", "th-TH"), "2037-03-21");
    assert.equal(dayOf("21/3/80", "th-TH", { max: "2026-06-15" }), "1937-03-21");
  });

  it("is taken as written, like a year of three digits, outside a date input or where a limit reaches that far back", () => {
    assert.equal(dayOf("0199-02-01", "en-GB", { isPadded: true }), undefined);
    for (const day of ["0090-02-01", "0800-12-25"]) {
      assert.equal(dayOf(day, "en-GB", { min: "0001-01-01", isPadded: true }), day);
      assert.equal(dayOf(day, "en-GB", {}), day);
    }
  });
});
