import assert from "node:assert/strict";
import { join } from "node:path";
import { localizableError, localizableMessage, scopedError, simpleError } from "awning";
import { Memo } from "#platform/i18n/memo.js";
import { prettify } from "#platform/i18n/prettify.js";
import { referenceData } from "../support/reference-data.js";
import { translatorsWith, translatorWith } from "./translators.js";

const SCOPES = ["signup", "/Signup.action"];
const ABOUT = { bareName: "user.age", label: "Age", value: "7" };
const REQUIRED = scopedError("validation.required", "valueNotPresent");

/** Each key in turn is the first that exists, and must be the one that `look` finds. */
async function assertOrder(keys, look) {
  for (const [index, key] of keys.entries()) {
    const texts = Object.fromEntries(keys.slice(index).map((each) => [each, `at ${each}`]));
    assert.equal(look(await translatorWith(texts)), `at ${key}`);
  }
}

describe("the lookup order", () => {
  it("of a scoped error goes from one field of one action to the default", async () => {
    const owners = ["signup.user.age", "/Signup.action.user.age", "user.age", "signup", "/Signup.action"];
    const keys = owners.flatMap((owner) => [`${owner}.valueNotPresent`, `${owner}.errorMessage`]);
    await assertOrder([...keys, "validation.required.valueNotPresent"], (it) => it.error(REQUIRED, SCOPES, ABOUT).text);
  });

  it("of other texts is the action's name, its URL, then the bare key", async () => {
    const keys = ["signup.taken", "/Signup.action.taken", "taken"];
    await assertOrder(keys, (it) => it.error(localizableError("taken"), SCOPES, ABOUT).text);
    await assertOrder(keys, (it) => it.message(localizableMessage("taken"), SCOPES).text);
    await assertOrder(keys, (it) => it.t("taken", [], SCOPES));
    await assertOrder(keys, (it) => it.find("taken", SCOPES));
  });

  it("of a label ends with the declared key, the declared text, then the prettified name", async () => {
    const keys = ["signup.user.age", "/Signup.action.user.age", "user.age", "labels.age"];
    await assertOrder(keys, (it) => it.label("user.age", SCOPES, "labels.age"));
    const translator = await translatorWith({});
    assert.equal(translator.label("user.age", SCOPES, "Your {0} ''age''"), "Your {0} ''age''");
    assert.equal(translator.label("user.age", SCOPES), "User Age");
  });

  it("keeps the answers of two actions, and of two fields, apart", async () => {
    const translator = await translatorWith({ "signup.user.age.errorMessage": "Mine." });
    assert.equal(translator.error(REQUIRED, SCOPES, ABOUT).text, "Mine.");
    assert.equal(translator.error(REQUIRED, ["login"], ABOUT).text, "Age is a required field.");
    assert.equal(translator.error(REQUIRED, SCOPES, { ...ABOUT, bareName: null }).text, "Age is a required field.");
  });

  it("gives an action its own text, whether one with none has asked before or after", async () => {
    const translator = await translatorWith({ taken: "general", "/Signup.action.taken": "own" });
    const askers = [["login"], SCOPES, ["/Signup"], [], SCOPES, ["/Signup.action.x"]];
    assert.deepEqual(
      askers.map((scopes) => translator.t("taken", [], scopes)),
      ["general", "own", "general", "general", "own", "general"],
    );
  });

  it("puts a general text in the reader's language before a specific one in another", async () => {
    const translators = await translatorsWith({ "en/application.json": { "user.age.errorMessage": "English." } });
    assert.equal(translators.get("de-DE").error(REQUIRED, SCOPES, ABOUT).text, "Age ist ein Pflichtfeld.");
  });

  it("tries a variant first, but not over the application's own plain text", async () => {
    const packs = [{ "en/pack.json": { a: "plain", a_example: "like {0}", b: "plain", b_example: "like {0}" } }];
    const translator = await translatorWith({ b: "own" }, "en-US", { packs });
    const params = ["12", { variant: "example" }];
    assert.deepEqual(
      [translator.t("a", params), translator.t("a"), translator.t("b", params)],
      ["like 12", "plain", "own"],
    );
  });

  it("ends by showing the key", async () => {
    const translator = await translatorWith({ blank: "" });
    for (const key of ["nothing", "constructor", "__proto__", "a:b", "{0}", "$t(blank)", ""]) {
      assert.deepEqual([translator.t(key, ["x"]), translator.find(key), translator.has(key)], [key, undefined, false]);
    }
    assert.equal(translator.error(scopedError("a", "<b>"), SCOPES, ABOUT).html, "a.&lt;b&gt;");
    assert.equal(translator.t("blank"), "");
  });

  it("finds keys that JavaScript or i18next give a meaning", async () => {
    const packs = [{ "en/pack.json": { constructor: "Builder", "a:b": "Colon", length: "Length" } }];
    const translator = await translatorWith({ other: "x" }, "en-US", { packs });
    assert.deepEqual(
      ["constructor", "a:b", "length"].map((key) => translator.t(key)),
      ["Builder", "Colon", "Length"],
    );
  });
});

describe("plurals", () => {
  const forms = (...names) => Object.fromEntries(names.map((name) => [`n_${name}`, name]));
  const chosen = (translator, counts) => counts.map((count) => translator.t("n", ["text", count])).join(" ");

  it("follow the language's rules, by the first number", async () => {
    const polish = await translatorWith(forms("one", "few", "many", "other"), "pl");
    assert.equal(chosen(polish, [1, 2, 5, 22n, 1.5, 0, 1]), "one few many few other many one");
    assert.equal(chosen(await translatorWith(forms("zero", "one", "other")), [0, 1, 2]), "zero one other");
  });

  it("use _other for a form that is left out, and when there is no number", async () => {
    assert.equal(chosen(await translatorWith(forms("one", "other"), "fr"), [0, 1e6, "1"]), "one other other");
  });

  it("follow the rules of the language that the text is in", async () => {
    const translators = await translatorsWith(
      { "en/application.json": forms("one", "other") },
      { locales: ["en", "ja"] },
    );
    assert.equal(chosen(translators.get("ja"), [1, 2]), "one other");
  });

  it("are chosen in an error by its own parameters, and yield to an application's plain text", async () => {
    const tooLong = (most) => scopedError("validation.maxlength", "valueTooLong", most);
    const builtIn = await translatorWith({});
    assert.equal(builtIn.error(tooLong(1), SCOPES, ABOUT).text, "Age must be no more than 1 character long.");
    assert.equal(builtIn.error(tooLong(2), SCOPES, ABOUT).text, "Age must be no more than 2 characters long.");
    const own = await translatorWith({ "validation.maxlength.valueTooLong": "Too long." });
    assert.equal(own.error(tooLong(1), SCOPES, ABOUT).text, "Too long.");
  });

  it("do not give the field kind the label of the field kind_other", async () => {
    assert.equal((await translatorWith({ kind_other: "Which other kind?" })).label("kind", SCOPES), "Kind");
  });
});

describe("a prettified name", () => {
  it("keeps acronyms whole", () => {
    const names = ["homeURL", "userID", "user.Address", "parseHTMLPage", "homeURLs", "größeÄnderung", "line2Text"];
    const labels = [
      "Home URL",
      "User ID",
      "User Address",
      "Parse HTML Page",
      "Home URLs",
      "Größe Änderung",
      "Line2 Text",
    ];
    assert.deepEqual(names.map(prettify), labels);
  });

  for (const { input, value, quirk } of referenceData("stripes/vectors.json")?.fieldNames ?? []) {
    if (!quirk) it(`is Stripes' for ${input}`, () => assert.equal(prettify(input), value));
  }
});

describe("what is remembered of lookups", () => {
  it("is worked out once, but neither piles up nor holds long texts", () => {
    const memo = new Memo();
    const timesMade = (key) => {
      let times = 0;
      for (let round = 0; round < 2; round++) memo.get(key, () => String(++times));
      return times;
    };
    assert.deepEqual([timesMade("first"), timesMade("first"), timesMade("x".repeat(10_000))], [1, 0, 2]);
    for (let index = 0; index < 5000; index++) timesMade(`key ${index}`);
    assert.equal(timesMade("first"), 1);
  });

  it("stays right past its bound", async () => {
    const translator = await translatorWith({});
    for (let index = 0; index < 2500; index++) {
      assert.equal(translator.error(simpleError(`${index} {0}`), SCOPES, ABOUT).text, `${index} Age`);
    }
  });
});

describe("the loaded translators", () => {
  it("list the application's own keys for each locale, with their lines", async () => {
    const translators = await translatorsWith({
      "en/application.json": { a: "A", files_one: "One", files_other: "Many" },
      "de/application.properties": "# Deutsch\nfiles=Dateien",
    });
    const [english, german] = [...translators.keysByLocale().values()].map((keys) => Object.fromEntries(keys));
    const file = join("locales", "en", "application.json");
    assert.deepEqual(english, { a: { file, line: 2 }, files: { file, line: 3 } });
    assert.deepEqual(german, { files: { file: join("locales", "de", "application.properties"), line: 2 } });
  });

  it("give one translator for each locale, which knows its direction", async () => {
    const translators = await translatorsWith({}, { locales: ["en-US", "ar-EG", "ku-Latn"] });
    assert.equal(translators.get("ar"), translators.get("ar-EG"));
    const directions = ["ar-EG", "ku-Latn", "sv"].map((locale) => translators.get(locale).direction);
    assert.deepEqual(directions, ["rtl", "ltr", "ltr"]);
  });
});
