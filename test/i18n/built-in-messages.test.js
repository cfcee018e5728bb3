import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PLATFORM } from "./translators.js";

const folderOf = (language) => join(PLATFORM, "locales", language);
const read = (language, file) => JSON.parse(readFileSync(join(folderOf(language), file), "utf8"));

/** Each key with the parameters that it uses. Plural forms count as one key, since languages differ in them. */
function shapeOf(texts) {
  const shape = {};
  for (const [key, text] of Object.entries(texts).filter(([key]) => !key.startsWith("_"))) {
    const stem = key.replace(/_(zero|one|two|few|many|other)$/, "");
    shape[stem] = [...new Set([...(shape[stem] ?? []), ...(text.match(/(?<=\{)\d+/g) ?? [])])].sort();
  }
  return shape;
}

describe("the built-in messages", () => {
  const files = readdirSync(folderOf("en"));

  for (const language of ["de", "fr", "es", "ja", "cy", "ar"]) {
    it(`have the same files in ${language} as in English`, () => {
      assert.deepEqual(readdirSync(folderOf(language)), files);
    });

    for (const file of files) {
      it(`have the same keys and parameters in ${language}/${file}, marked as model-written`, () => {
        const texts = read(language, file);
        assert.deepEqual(shapeOf(texts), shapeOf(read("en", file)));
        assert.equal(texts._note, "Model-written translation.");
      });
    }
  }

  it("define no key in two files", () => {
    const keys = files.flatMap((file) => Object.keys(shapeOf(read("en", file))));
    const repeated = keys.filter((key, index) => keys.indexOf(key) !== index);
    assert.deepEqual(repeated, []);
  });
});
