import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";

const root = new URL("../../", import.meta.url);
const textsIn = (language) =>
  JSON.parse(readFileSync(new URL(`locales/${language}/awning-refusals.json`, root), "utf8"));

describe("refusals", () => {
  const english = textsIn("en");

  it("each have a text", () => {
    const folder = new URL("platform/http/", root);
    const source = readdirSync(folder)
      .map((name) => readFileSync(new URL(name, folder), "utf8"))
      .join("");
    const causes = [...source.matchAll(/(?:refusal\(|tooLarge\()"(\w+)"|"refusal\.(\w+)"/g)].map(
      (match) => match[1] ?? match[2],
    );
    assert.ok(causes.length > 20);
    assert.deepEqual(
      causes.filter((cause) => !english[`refusal.${cause}`]),
      [],
    );
  });

  for (const language of ["de", "fr", "es", "ja"]) {
    it(`have the same parameters in ${language}`, () => {
      const texts = textsIn(language);
      for (const [key, text] of Object.entries(english))
        assert.deepEqual(texts[key].match(/\{\d\}/g), text.match(/\{\d\}/g), key);
    });
  }
});
