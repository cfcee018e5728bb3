import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { testClient } from "awning/testing";
import { folderWith } from "../../support/folder.js";
import { referencePath } from "../../support/reference-data.js";
import { allTexts, readOriginal, visibleWords, wordsOf } from "./original.js";
import { assertSameJourney, importInto, journeysOf, wordsNotShown } from "./walk.js";

const folder = process.env.IMPORT_FORMS ?? referencePath("real-forms");
const files = (folder ? readdirSync(folder, { recursive: true }) : [])
  .filter((file) => /\.(json|yaml)$/.test(file) && !file.startsWith("as-released"))
  .sort();
const nameOf = (file) => file.replace(/\.\w+$/, "").replaceAll("/", "-");

(folder ? describe : describe.skip)("awning import, on real government forms", () => {
  const root = folderWith();
  let client;

  before(async function () {
    this.timeout(120_000);
    for (const file of files) await importInto(root, join(folder, file), { name: nameOf(file) });
    client = await testClient({ root });
  });
  after(() => client?.close());

  for (const file of files) {
    it(`keeps the words and the questions of ${file}`, async () => {
      const form = readOriginal(join(folder, file));
      const written = new Set(wordsOf(readFileSync(join(root, "wizards", `${nameOf(file)}.yaml`), "utf8")));
      assert.deepEqual(
        [...visibleWords(allTexts(form))].filter((word) => !written.has(word)),
        [],
      );

      for (const journey of journeysOf(form)) {
        const { read } = await assertSameJourney(client, `/${nameOf(file)}`, journey);
        assert.deepEqual(wordsNotShown(journey, read), []);
      }
    });
  }
});
