import assert from "node:assert/strict";
import { action, converter, field, json } from "awning";
import { testClient } from "awning/testing";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";
import { folderWith } from "../support/folder.js";

const LOCALES = ["en-GB", "en-US", "de-DE", "de-CH", "fr-FR", "fr-CA", "es-ES", "ja-JP", "ko-KR", "cy-GB", "ar-EG"];
const CONFIG = { locales: [...LOCALES, "fa-IR", "th-TH", "fi-FI", "zh-TW", "en-IN", "de"] };

const FIELDS = {
  phone: field.phone({ country: "GB" }),
  anyPhone: field.phone(),
  url: field.url(),
  pounds: field.money({ currency: "GBP", max: 2000000 }),
  euros: field.money({ currency: "EUR" }),
  yen: field.money({ currency: "JPY" }),
  dinars: field.money({ currency: "KWD" }),
  time: field.time(),
  month: field.month(),
  monthText: field.month({ as: "text" }),
  born: field.date({ as: "parts", autocomplete: "bday" }),
  country: field.country(),
  postcode: field.postcode({ country: "GB" }),
  anyPostcode: field.postcode(),
  home: field.address({ country: "GB" }),
  german: field.address({ country: "DE" }),
  abroad: field.address(),
  story: field.text({ maxWords: 3 }),
};

function filesFor(fields, load) {
  const inputs = Object.keys(fields).map((name) => `{% field "${name}" %}`);
  return {
    "actions/a.js": exporting(
      action({ url: "/", view: "a", fields, load, events: { save: ({ form }) => json(form) } }),
    ),
    "views/a.liquid": `{% form %}{% errors %}${inputs.join("")}{% submit "save" %}{% endform %}`,
  };
}

describe("the types of question", () => {
  let client;
  let loaded = {};
  before(async () => {
    const load = ({ request }) => (request.method === "GET" ? loaded : {});
    client = await testClient({ root: folderWith(filesFor(FIELDS, load)), config: CONFIG });
  });
  after(() => client.close());

  const inLocale = (locale) => ({ headers: { "accept-language": locale } });
  const post = (params, locale = "en-GB") => client.post("/", params, inLocale(locale));
  const boxes = (name, texts) =>
    Object.fromEntries(Object.entries(texts).map(([part, text]) => [`${name}.${part}`, text]));

  /** Each case is a text, with its value unless it is refused. */
  async function reads(name, locale, cases) {
    const found = [];
    for (const [text] of cases) {
      const page = await post({ [name]: text }, locale);
      found.push(page.status === 200 ? [text, page.json[name]] : [text]);
    }
    assert.deepEqual(found, cases);
  }
  const all = (value, ...texts) => texts.map((text) => [text, value]);
  const refused = (...texts) => texts.map((text) => [text]);

  it("read phone numbers", async () => {
    await reads("phone", "en-US", [
      ...all("+441632960123", "01632 960123", "(01632) 960-123", "+44 (0)1632 960123", "0044 1632 960123"),
      ...all("+441632960123", "tel:+441632960123", "\u202a+44\u00a01632\u00a0960123\u202c", "(+44) 1632 960123"),
      ...all("+447700900123", "07700 900123", "٠٧٧٠٠٩٠٠١٢٣", "＋４４７７００９００１２３"),
      ["020 7946 0000", "+442079460000"],
      ["+33 6 12 34 56 78", "+33612345678"],
      ...refused("960123", "07700 90012", "07700 9001234", "call 01632 960123", "01632 960123 / 01632 960124"),
      ...refused("020 7946 0000 x12", "0800 FLOWERS", "4.47701E+11"),
    ]);
    await reads("anyPhone", "de-DE", [["030 901820", "+4930901820"], ...all("+441632960123", "00441632960123")]);
    await reads("anyPhone", "de", [["+49 30 901820", "+4930901820"], ["030 901820"]]);
  });

  it("read web addresses", () =>
    reads("url", "en-GB", [
      ...all("https://www.example.org", "www.example.org", "WWW.Example.org.", "<https://www.example.org>"),
      ...all("https://www.example.org", "ｗｗｗ．ｅｘａｍｐｌｅ．ｏｒｇ", "https:/www.example.org"),
      ["http://example.org/", "http://example.org/"],
      ["example.org:8080/A?b=c#d", "https://example.org:8080/A?b=c#d"],
      ["münchen.example/ü", "https://xn--mnchen-3ya.example/%C3%BC"],
      ...refused("javascript:alert(1)", "ftp://example.org", "ida@example.org", "mailto:ida@example.org", "none"),
      ...refused("12.5", "a.org b.org", "a.org,b.org", "http//example.org", "/path", "https://", "n/a"),
    ]));

  it("read money in its own currency, and never round it", async () => {
    await reads("pounds", "en-GB", [
      ...all("1234.50", "1234.5", "£1,234.50", "£ 1 234.50", "1234.50 GBP", "1,234.50 pounds"),
      ...all("12.00", "12", "12.", "£12.-"),
      ...all("-0.50", "-.5", "-£0.50", "£-0.50"),
      ...refused(
        "12,50",
        "1.234",
        "1.000",
        "1,23,4",
        "$12",
        "€12",
        "50p",
        "1e3",
        "12k",
        "1 2",
        "£",
        "12 50",
        "2000001",
      ),
    ]);
    await reads("pounds", "de-DE", [
      ...all("1234.50", "1.234,5 £"),
      ["1.234", "1234.00"],
      ...refused("12 €", "12.50", "1,234"),
    ]);
    await reads("euros", "fr-FR", [...all("1234.50", "1\u202f234,50\u00a0€", "1234,5 euros"), ["12,- €", "12.00"]]);
    await reads("yen", "ja-JP", [...all("1200", "１，２００円", "¥1200", "1200.00"), ["12.5"]]);
    await reads("dinars", "en-GB", [["1.234", "1.234"], ["1,234", "1234.000"], ["1.2345"]]);
    assert.deepEqual((await post({ pounds: "3000000" })).errors.length, 1);
    assert.match((await post({ pounds: "3000000" })).text, /£2,000,000\.00/);
  });

  it("read times", async () => {
    await reads("time", "en-GB", [
      ...all("14:30", "14:30", "2:30pm", "2.30 P.M.", "1430", "14 30", "14h30", "14:30:00", "14.30 hrs"),
      ...all("09:00", "9am", "9:00", "0900", "900"),
      ...all("12:00", "noon", "12 noon", "12pm"),
      ...all("00:00", "midnight", "12am"),
      ["14", "14:00"],
      ["09:05:07", "09:05:07"],
      ...refused(
        "9",
        "3 o'clock",
        "24:00",
        "9:60",
        "9:5",
        "14am",
        "9-5",
        "9am-5pm",
        "1.5",
        "12345",
        "9:30 BST",
        "-9:30",
      ),
    ]);
    await reads("time", "de-DE", [
      ["14.30 Uhr", "14:30"],
      ["9 Uhr", "09:00"],
    ]);
    await reads("time", "ja-JP", all("14:30", "午後2時30分", "１４：３０"));
  });

  it("read months, in one box or two", async () => {
    await reads("monthText", "en-GB", [
      ...all("2026-03", "2026-03", "3/2026", "March 2026", "mar-2026", "2026/3"),
      ...refused("13/2026", "3/26", "2026", "1/3/2026", "March"),
    ]);
    await reads("monthText", "ja-JP", all("2026-03", "2026年3月"));
    await reads("monthText", "fa-IR", refused("1405/01", "1405-01"));
    assert.equal((await post(boxes("month", { month: "Sept", year: "2026" }))).json.month, "2026-09");
    assert.equal((await post(boxes("month", { month: "3", year: "2569" }), "th-TH")).json.month, "2026-03");
  });

  it("read a date from three boxes, and name the box at fault", async () => {
    const born = async (day, month, year, locale) => {
      const page = await post(boxes("born", { day, month, year }), locale);
      return page.status === 200 ? page.json.born : page.errors.map(({ field, message }) => `${field}: ${message}`);
    };
    assert.equal(await born("1st", "jan", " 1990 "), "1990-01-01");
    assert.equal(await born("02", "März", "1990", "de-DE"), "1990-03-02");
    assert.equal(await born("۱", "۱", "۱۴۰۵", "fa-IR"), "2026-03-21");
    assert.equal(await born("", "", ""), null);
    assert.deepEqual(await born("1", "", ""), [
      "born.month: The date must include a month",
      "born.year: The date must include a year",
    ]);
    assert.deepEqual(await born("1", "2", "90"), ["born.year: Enter a real year, with 4 numbers"]);
    assert.deepEqual(await born("1", "13", "1990"), ["born.month: Enter a real month, from 1 to 12"]);
    assert.match((await born("29", "2", "2023"))[0], /^born: Enter a real date/);
  });

  it("ask in the locale's order, with the right hints to the browser", async () => {
    const names = async (locale, name) =>
      (await client.get("/", inLocale(locale)))
        .findAll(`[name^="${name}."]`)
        .map((input) => input.getAttribute("name").split(".")[1])
        .join(" ");
    assert.equal(await names("en-GB", "born"), "day month year");
    assert.equal(await names("en-US", "born"), "month day year");
    assert.equal(await names("ja-JP", "born"), "year month day");
    assert.equal(await names("en-GB", "home"), "line1 line2 town region postcode");
    assert.equal(await names("en-GB", "german"), "line1 line2 postcode town");
    assert.equal(await names("en-GB", "abroad"), "line1 line2 town region postcode country");
    const page = await client.get("/", inLocale("de-DE"));
    const hints = (name) => ["autocomplete", "inputmode"].map((key) => page.find(`[name="${name}"]`).getAttribute(key));
    assert.deepEqual(hints("born.day"), ["bday-day", "numeric"]);
    assert.deepEqual(hints("german.postcode"), ["postal-code", "numeric"]);
    assert.deepEqual(hints("postcode"), ["postal-code", undefined]);
    assert.deepEqual(hints("url"), ["url", "url"]);
    const countries = page.findAll("[name=country] option").map(({ text }) => text.trim());
    assert.deepEqual(countries.slice(1, 3), ["Afghanistan", "Ägypten"]);
  });

  it("read countries and postcodes", async () => {
    await reads("country", "de-DE", [
      ...all("GB", "GB", "gb", "U.K.", "Vereinigtes Königreich", "united kingdom"),
      ...refused("ZZ", "Atlantis"),
    ]);
    await reads("postcode", "en-US", [
      ...all("SW1A 1AA", "sw1a1aa", "SW1A-1AA", "S W1A\u00a0 1AA."),
      ["m11aa", "M1 1AA"],
      ...refused("SW1A", "12345", "QQ1 1AA", "SW1A 1AAA"),
    ]);
    await reads("anyPostcode", "en-GB", [["sw1a1aa", "SW1A 1AA"], ["00-950", "00-950"], ...refused("unknown", "1")]);
  });

  it("check an address by its country", async () => {
    const home = await post(boxes("home", { line1: "1 High St,", town: "Leeds", postcode: "ls11aa" }));
    assert.deepEqual(home.json.home, {
      line1: "1 High St",
      line2: null,
      town: "Leeds",
      region: null,
      postcode: "LS1 1AA",
    });
    assert.equal(home.json.abroad, null);
    const abroad = async (country, postcode, region = "") => {
      const page = await post(boxes("abroad", { line1: "1 A St", town: "B", region, postcode, country }));
      return page.status === 200 ? page.json.abroad.postcode : page.errors.map(({ field }) => field);
    };
    assert.deepEqual(await abroad("US", "1234"), ["abroad.region", "abroad.postcode"]);
    assert.deepEqual(await abroad("", "1234"), ["abroad.country"]);
    assert.equal(await abroad("US", "221621010", "VA"), "22162-1010");
    assert.equal(await abroad("PL", "00950"), "00-950");
    assert.equal(await abroad("CH", "CH-8001"), "8001");
    assert.equal(await abroad("LV", "1073", "Riga"), "LV-1073");
    assert.equal(await abroad("JP", "〒１５４－００２３", "Tokyo"), "154-0023");
    assert.equal(await abroad("IE", ""), null);
  });

  it("count words", () => reads("story", "en-GB", [["a  b-c\nd", "a  b-c\nd"], ["a b c d"]]));

  it("read back what they write, in each locale and in JSON", async () => {
    const address = { line1: "1 A St", line2: null, town: "Leeds", region: null, postcode: "LS1 1AA" };
    const start = {
      ...Object.fromEntries(Object.keys(FIELDS).map((name) => [name, null])),
      ...{ phone: "+441632960123", anyPhone: "+33612345678", pounds: "1234.50", yen: "1200", dinars: "-1.234" },
      ...{ month: "2026-03", monthText: "2026-11", born: "1990-02-01", country: "FR" },
      ...{ home: address, abroad: { ...address, country: "GB" } },
    };
    loaded = start;
    for (const [at, locale] of CONFIG.locales.entries()) {
      for (const time of ["00:05", "12:30", `${at + 6}`.padStart(2, "0") + ":45:09"]) {
        start.time = time;
        const page = await client.get("/", inLocale(locale));
        const inputs = page
          .findAll("input")
          .map((input) => [input.getAttribute("name"), input.getAttribute("value") ?? ""]);
        const saved = await post({ ...Object.fromEntries(inputs), country: "FR", "abroad.country": "GB" }, locale);
        assert.deepEqual(saved.errors, [], locale);
        assert.deepEqual(saved.json, start, locale);
      }
    }
    assert.deepEqual((await client.json("/", start)).json, start);
  });

  it("give way to an application's converter of the same name", async () => {
    const money = converter({ name: "money", convert: (text) => `own ${text}` });
    const own = await appWith({ ...filesFor({ cost: field.of("money") }), "extensions/money.js": exporting(money) });
    assert.deepEqual((await own.post("/", { cost: "x" })).json, { cost: "own x" });
  });

  it("refuse a wrong country, currency or limit at start-up", async () => {
    await assert.rejects(appWith(filesFor({ a: field.phone({ country: "UK" }) })), /Write GB/);
    await assert.rejects(appWith(filesFor({ a: field.money({ currency: "gbp" }) })), /Write GBP/);
    await assert.rejects(appWith(filesFor({ a: field.date({ max: "today - 18" }) })), /today - 18 years/);
    await assert.rejects(appWith(filesFor({ a: field.enum(["x"], { hints: { y: "Y" } }) })), /"y" in its hints/);
  });
});
