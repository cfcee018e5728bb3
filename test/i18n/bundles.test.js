import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { join } from "node:path";
import { mock } from "node:test";
import { action, bundleFactory, filter, service } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";
import { folderWith } from "../support/folder.js";

const inLocales = (files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [`locales/${name}`, text]));

/** Starts an application whose `locales/` holds `files`, and gives the translator that its pages get in each locale. */
async function translatorsWith(files, { packs = [], extensions = [], locales = ["en-US", "de-DE"], bundles } = {}) {
  const translators = new Map();
  const keep = filter({
    name: "keep",
    filter: (_, { page }) => void translators.set(page.translator.locale, page.translator),
  });
  const client = await appWith(
    {
      "awning.config.json": { locales, bundles, extensions: packs.map((pack) => folderWith(inLocales(pack))) },
      "actions/page.js": exporting(action({ url: "/", view: "page", events: {} })),
      "views/page.liquid": "{{ nil | keep }}",
      ...inLocales(files),
    },
    { extensions: [keep, ...extensions] },
  );
  for (const locale of locales) await client.get(`/?lang=${locale}`);
  return translators;
}

const REQUIRED = "validation.required.valueNotPresent";
const textsOf = (translator, keys) => keys.map((key) => translator.t(key, ["X"]));

describe("bundles", () => {
  it("are read from JSON, YAML and .properties, in folders named de-DE, de_DE or de", async () => {
    const translators = await translatorsWith({
      "de-DE/application.json": { a: "json" },
      "de_DE/application.yml": "a: hidden\nb: yml",
      "de/application.yaml": "b: hidden\nc: yaml",
      "de/application.properties": "c=hidden\nd=properties",
      "de/._application.json": "\0\x05",
      "README.md": "Not a bundle.",
    });
    assert.deepEqual(textsOf(translators.get("de-DE"), ["a", "b", "c", "d"]), ["json", "yml", "yaml", "properties"]);
  });

  it("come from i18next's file backend, in every format", async () => {
    const { prototype } = createRequire(import.meta.url)("i18next-fs-backend");
    const read = prototype.read;
    // Changing what the backend answers shows that its answer is the one in use.
    const reading = mock.method(prototype, "read", function (locale, bundle, answer) {
      this.options.loadPath = this.options.loadPath.replace("application.", "other.");
      read.call(this, locale, bundle, answer);
    });
    const filesOf = (bundle) => ({
      [`en/${bundle}.json`]: { a: bundle },
      [`en/${bundle}.yaml`]: `b: { c: ${bundle} }`,
      [`en/${bundle}.properties`]: `d=${bundle}`,
    });
    const loading = translatorsWith({ ...filesOf("application"), ...filesOf("other") });
    const english = (await loading.finally(() => reading.mock.restore())).get("en-US");
    assert.deepEqual(textsOf(english, ["a", "b.c", "d"]), ["other", "other", "other"]);
  });

  it("keep each YAML key and text as written, whatever it looks like", async () => {
    const pairs = [
      ["a", "007"],
      ["a", "2026-03-01"],
      ["a", "1_000"],
      ["a", "12:30"],
      ["007", "text"],
      ["1.10", "text"],
      ["2026-03-01", "text"],
    ];
    for (const [key, text] of pairs) {
      const translators = await translatorsWith({ "en/application.yaml": `${key}: ${text}` });
      assert.equal(translators.get("en-US").t(key), text);
    }
  });

  it("are read from Windows-1252 and UTF-16, in every format", async () => {
    const sources = { json: '{ "a": "Größe" }', yaml: "a: Größe", properties: "a=Größe" };
    for (const [extension, source] of Object.entries(sources)) {
      for (const encoding of ["latin1", "utf16le"]) {
        const translators = await translatorsWith({ [`de/application.${extension}`]: Buffer.from(source, encoding) });
        assert.equal(translators.get("de-DE").t("a"), "Größe", `${extension} in ${encoding}`);
      }
    }
  });

  it("join nested keys, skip notes and keep numerals as written", async () => {
    const yaml = "_note: [a, b]\nbug:\n  title: Title\n  _why: x\nversion: 1.10\n404: Gone\nyes: no";
    const english = (await translatorsWith({ "en/application.yaml": yaml })).get("en-US");
    assert.deepEqual(textsOf(english, ["bug.title", "version", "404", "yes"]), ["Title", "1.10", "Gone", "no"]);
    assert.deepEqual([english.has("_note"), english.has("bug._why")], [false, false]);
  });

  it("rank the configured ones in order, then packs, then the built-in ones", async () => {
    const files = {
      "en/first.json": { a: "first" },
      "en-US/second.json": { a: "second", b: "second" },
      "en/unlisted.json": { c: "unlisted" },
    };
    const packs = [{ "en/any.yaml": `b: pack\nc: pack\n${REQUIRED}: pack` }];
    const english = (await translatorsWith(files, { packs, bundles: ["first", "second"] })).get("en-US");
    assert.deepEqual(textsOf(english, ["a", "b", "c", REQUIRED]), ["first", "second", "pack", "pack"]);
  });

  it("prefer any text in the reader's language, then the first locale's, then built-in English", async () => {
    const files = { "en-US/application.json": { [REQUIRED]: "Give {0}.", only: "English" } };
    const translators = await translatorsWith(files, { locales: ["en-US", "de-AT", "nl", "en-GB"] });
    assert.deepEqual(textsOf(translators.get("de-AT"), [REQUIRED, "only"]), ["X ist ein Pflichtfeld.", "English"]);
    assert.equal(translators.get("nl").t(REQUIRED, ["X"]), "Give X.");
    assert.equal(translators.get("en-GB").t(REQUIRED, ["X"]), "Give X.");
    assert.equal(
      (await translatorsWith({}, { locales: ["nl"] })).get("nl").t(REQUIRED, ["X"]),
      "X is a required field.",
    );
  });

  it("borrow from another region, but not from another script", async () => {
    const files = { "pt-BR/application.json": { a: "Olá" }, "zh-CN/application.json": { a: "简体" } };
    const translators = await translatorsWith(files, { locales: ["en", "pt-PT", "zh-TW"] });
    assert.deepEqual([translators.get("pt-PT").t("a"), translators.get("zh-TW").has("a")], ["Olá", false]);
  });

  for (const locales of [
    ["en-US", "de-DE"],
    ["de-DE", "en-US"],
  ]) {
    it(`load from Stripes' own layout when ${locales[0]} is first`, async () => {
      const files = {
        "StripesResources.properties": `a=base\nb=base\nc=base\n${REQUIRED}=base`,
        "StripesResources_de.properties": Buffer.from("a=de\nb=Größe", "latin1"),
        "StripesResources_de_DE.properties": "a=de_DE",
      };
      const translators = await translatorsWith(files, { locales, bundles: ["StripesResources"] });
      const keys = ["a", "b", "c", REQUIRED];
      assert.deepEqual(textsOf(translators.get("de-DE"), keys), ["de_DE", "Größe", "base", "X ist ein Pflichtfeld."]);
      assert.deepEqual(textsOf(translators.get("en-US"), keys), ["base", "base", "base", "base"]);
    });
  }

  it("take a lone base file to be in the first locale's language", async () => {
    const options = { locales: ["de-DE"], bundles: ["my_app"] };
    const translators = await translatorsWith({ "my_app.properties": `${REQUIRED}={0} fehlt.` }, options);
    assert.equal(translators.get("de-DE").t(REQUIRED, ["X"]), "X fehlt.");
  });

  it("put a factory's texts over the file's, asking once for each locale and bundle", async () => {
    const asked = [];
    const load = async ({ locale, bundle, services }) => {
      asked.push(`${locale} ${bundle}`);
      return bundle === "stored" || locale === "de-DE" ? services.texts : undefined;
    };
    const extensions = [bundleFactory({ name: "db", load }), service({ name: "texts", create: () => ({ a: "row" }) })];
    const files = { "de/application.json": { a: "file", b: "file" } };
    const translators = await translatorsWith(files, { bundles: ["application", "stored"], extensions });
    assert.deepEqual(textsOf(translators.get("de-DE"), ["a", "b"]), ["row", "file"]);
    assert.deepEqual(asked, ["en-US application", "de-DE application", "en-US stored", "de-DE stored"]);
  });
});

describe("a mistake in a bundle stops start-up", () => {
  const mistakes = [
    ["a list", "yaml", "a: A\nb: [x]", /"b" has a list/],
    ["a text taken for a comment", "yaml", "a: A\nb: #1 choice", /"b" has no text/],
    ["a key that is both flat and nested", "yaml", "a.b: A\na: { b: B }", /"a.b" is written twice/],
    ["an ICU plural", "yaml", "a: A\nb: '{0, plural, one {x}}'", /"plural".*_one and _other/],
    ["a key that is written twice", "yaml", "a: A\na: B", /"a" is written twice/],
    ["a comma too many", "json", '{ "a": "A",\n}', /Remove the comma/],
    ["a broken escape", "properties", "a=A\nb=C:\\users", /\\users" is not a character/],
  ];
  for (const [mistake, extension, content, message] of mistakes) {
    it(`at the line of ${mistake}`, async () => {
      const name = `application.${extension}`;
      const expected = { file: join("locales", "en", name), line: 2, message };
      await assert.rejects(translatorsWith({ [`en/${name}`]: content }), expected);
    });
  }

  it("when a configured bundle exists nowhere", async () => {
    const loading = translatorsWith({ "de/messages.json": {} }, { bundles: ["application", "mesages"] });
    await assert.rejects(loading, { code: "AWN_BAD_BUNDLE", message: /"mesages".*Did you mean "messages"/ });
  });

  it("when a pack's file is damaged", async () => {
    const loading = translatorsWith({}, { packs: [{ "en/pack.json": "{" }] });
    await assert.rejects(loading, { code: "AWN_BAD_FILE", message: /pack\.json/ });
  });

  it("when a factory fails", async () => {
    const extensions = [bundleFactory({ name: "db", load: () => Promise.reject(new Error("No table")) })];
    await assert.rejects(translatorsWith({}, { extensions }), { message: /"db" failed .* en-US: No table\./ });
  });
});
