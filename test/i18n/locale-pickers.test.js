import assert from "node:assert/strict";
import { canonicalLocale, matchLocale } from "#platform/i18n/match-locale.js";
import { appWith } from "../support/app.js";
import { referenceData } from "../support/reference-data.js";

const ACTION = `
  import { action, field, json } from "awning";
  export default action({
    url: "/",
    fields: { lang: field.string() },
    defaultEvent: "show",
    events: { show: { get: true, handle: ({ locale }) => json(locale) } },
  });`;

function visitor(acceptLanguage, locales = ["en-US", "de-DE", "fr-FR"]) {
  const files = { "awning.config.json": { locales }, "actions/home.js": ACTION };
  return appWith(files, { headers: { "accept-language": acceptLanguage } });
}

const localeAt = async (client, url = "/") => (await client.get(url)).json;

describe("the locale pickers", () => {
  it("take the parameter first, and remember it over the browser's language", async () => {
    const client = await visitor("fr");
    assert.equal(await localeAt(client, "/?lang=de"), "de-DE");
    assert.equal(await localeAt(client), "de-DE");
    assert.equal(await localeAt(client, "/?a=1&lang=EN_us"), "en-US");
    assert.equal(await localeAt(client), "en-US");
  });

  it("pass over a language that is not configured", async () => {
    const client = await visitor("de");
    client.cookies.set("lang", "ja");
    assert.equal(await localeAt(client, "/?lang=../x"), "de-DE");
    assert.equal(client.cookies.get("lang"), "ja");
  });

  it("do not take a form's field for the parameter", async () => {
    const client = await visitor("fr");
    assert.equal((await client.post("/", { lang: "de" })).json, "fr-FR");
    assert.equal(client.cookies.has("lang"), false);
  });

  it("set no cookie when there is nothing to choose", async () => {
    const client = await visitor("fr", ["de-DE"]);
    assert.equal(await localeAt(client, "/?lang=de"), "de-DE");
    assert.equal(client.cookies.has("lang"), false);
  });

  const headers = [
    ["de,en-US;q=0.5", "de-DE"],
    ["de-CH,de;q=0.9,en-US;q=0.8,en;q=0.7", "de-DE"],
    ["en-US;q=0, *", "de-DE"],
    [",;q=, x-y ;; , fr ; Q=0.2, de;q=0.1", "fr-FR"],
    [undefined, "en-US"],
  ];
  for (const [header, locale] of headers) {
    it(`choose ${locale} for Accept-Language: ${header}`, async () => {
      assert.equal(await localeAt(await visitor(header)), locale);
    });
  }

  for (const { configured, acceptLanguage, value, quirk } of referenceData("stripes/vectors.json")?.localePicker ??
    []) {
    if (quirk) continue;
    it(`choose as Stripes does for "${acceptLanguage}" among ${configured}`, async () => {
      assert.equal(await localeAt(await visitor(acceptLanguage, configured)), value);
    });
  }
});

describe("a locale's name", () => {
  it("is understood as Java, Unix and browsers write it", () => {
    const names = ["en_US:UTF-8", "de_DE.UTF-8", " DE-de ", "zh_hant_tw", "english", "en--US", ""];
    assert.deepEqual(names.map(canonicalLocale), [
      "en-US",
      "de-DE",
      "de-DE",
      "zh-Hant-TW",
      undefined,
      undefined,
      undefined,
    ]);
  });

  it("is matched by script before region", () => {
    const matches = ["zh-HK", "zh-Hant", "zh", "ZH_sg", "ko"].map((wanted) => matchLocale(wanted, ["zh-TW", "zh-CN"]));
    assert.deepEqual(matches, ["zh-TW", "zh-TW", "zh-CN", "zh-CN", undefined]);
  });
});
