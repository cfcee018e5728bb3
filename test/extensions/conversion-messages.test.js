import assert from "node:assert/strict";
import { localizableError } from "awning";
import { translatorWith } from "../i18n/translators.js";
import { convert } from "./notation.js";

async function messageFor(name, value, locale = "en-US") {
  const { error, params } = convert(name, value, locale, { timeZone: "Europe/Berlin" });
  const about = { bareName: "person.age", label: "Person Age", value };
  return (await translatorWith({}, locale)).error(localizableError(error, ...params), [], about).text;
}

describe("a converter's error message", () => {
  it("has Stripes' words for text that is no number", async () => {
    assert.equal(
      await messageFor("integer", "Mark"),
      "The value (Mark) entered in field Person Age must be a valid number.",
    );
  });

  it("shows the expected notation, or the range, in the locale", async () => {
    assert.match(await messageFor("number", "1,5"), /must be a valid number, written like 1,234\.56\.$/);
    assert.match(await messageFor("number", "1.5", "de-DE"), /geschrieben wie 1\.234,56\.$/);
    assert.match(await messageFor("integer", "1.5"), /no decimal places, written like 1,234\.$/);
    assert.match(await messageFor("date", "31/2/2026", "en-GB"), /written like 31\/12\/\d{4}\.$/);
    assert.match(await messageFor("long", "1e19"), /to 9,223,372,036,854,775,807\.$/);
  });

  it("names what was typed, for every kind of refusal in every language", async () => {
    const refusals = [
      ...["byte", "short", "integer", "long", "number", "decimal"].map((name) => [name, "1e9999"]),
      ...["boolean", "character", "date", "email", "creditCard", "enum"].map((name) => [name, "xyz"]),
      ["number", "1e400"],
      ["datetime", "2026-03-29T02:30"],
    ];
    for (const locale of ["en-US", "de-DE", "fr-FR", "es-ES", "ja-JP"]) {
      for (const [name, text] of refusals) {
        const message = await messageFor(name, text, locale);
        assert.ok(message.includes(text) && !message.includes("{"), message);
      }
    }
  });
});
