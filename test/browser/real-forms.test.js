import assert from "node:assert/strict";
import { join } from "node:path";
import { createApp } from "awning";
import { describeInBrowser } from "../support/browser.js";
import { runCommand } from "../support/command.js";
import { folderWith } from "../support/folder.js";
import { referencePath } from "../support/reference-data.js";

// Four government forms, written as an application for release 0.1.0.
const root = referencePath("real-forms/as-released");

const MAX_PAGES = 80;
const WORDS = "Siobhan O'Neill";

/** The first that matches an input's type and name. */
const TEXTS = [
  [/^date /, "1990-02-01"],
  [/^email /, "ida@example.org"],
  [/landline/i, "01632 960123"],
  [/^tel |mobile|phone|srxZmv/i, "07700 900123"],
  [/postcode/i, "SW1A 1AA"],
  [/website/i, "https://example.org"],
  [/estimatedCost|fZAMFv/, "100000.50"],
  [/./, WORDS],
];

/** Answers every question with its first choice or a fitting text, and gives what it sent, by input. */
async function answerPage(page) {
  const given = new Map();
  const inputs = page.locator("main :is(input, textarea, select):not([type=hidden])");
  const described = await inputs.evaluateAll((all) =>
    all.map(({ name, type, value, options }) => ({ name, type, value: options ? options[1].value : value })),
  );
  for (const [index, { name, type, value }] of described.entries()) {
    if (given.has(name)) continue;
    const input = inputs.nth(index);
    const isBox = type === "radio" || type === "checkbox";
    const text = isBox || type === "select-one" ? value : TEXTS.find(([kind]) => kind.test(`${type} ${name}`))[1];
    if (isBox) await input.check();
    else if (type === "select-one") await input.selectOption(text);
    else await input.fill(text);
    given.set(name, text);
  }
  return given;
}

const press = (page, name) => Promise.all([page.waitForEvent("load"), page.click(`main button[name=${name}]`)]);

describeInBrowser("the real forms", (newPage) => {
  let app, url, dataFolder;
  before(async function () {
    if (!root) return this.skip();
    dataFolder = folderWith();
    const config = { logLevel: "error", database: join(dataFolder, "awning.sqlite") };
    app = await createApp({ root, dataFolder, config });
    ({ url } = await app.listen(0));
  });
  after(() => app?.close());

  for (const [wizard, locale] of [
    ["contacts", "en-GB"],
    ["lawyers", "en-GB"],
    ["cof", "cy-GB"],
    ["adding-value", "en-GB"],
  ]) {
    it(`run ${wizard} to its confirmation in ${locale}, and submit every answer`, async () => {
      const page = await newPage({ locale });
      const problems = [];
      page.on("pageerror", (error) => problems.push(error.message));
      await page.goto(`${url}/${wizard}`);
      assert.equal(await page.getAttribute("html", "lang"), locale);

      const stepOf = () => page.url().split("/").at(-1);
      const given = [];
      for (let pages = 0; stepOf() !== "review"; pages++) {
        assert.ok(pages < MAX_PAGES, `It is still at ${stepOf()}.`);
        const step = stepOf();
        for (const [name, text] of await answerPage(page)) given.push({ step, name, text });
        await press(page, "next");
        assert.deepEqual(await page.locator(".error-summary li").allTextContents(), [], step);
      }
      assert.ok(given.length > 10);
      assert.ok((await page.textContent("main")).includes(WORDS));
      await press(page, "finish");
      assert.deepEqual([stepOf(), problems], ["done", []]);

      const { stdout, stderr } = await runCommand(["submissions", wizard, root], { env: { AWNING_DATA: dataFolder } });
      assert.equal(stderr, "");
      const [{ id, answers }] = JSON.parse(stdout);
      assert.ok((await page.textContent("main")).includes(id));
      for (const { step, name, text } of given) {
        const item = typeof answers[step]?.[0] === "object" ? answers[step][0] : answers;
        assert.equal(String(name.split(".").reduce((value, key) => value[key], item)), text, name);
      }
    });
  }
});
