// THEME_WALKS=all walks five large forms in every way, and SCREENSHOTS=folder keeps a picture of each page.
import assert from "node:assert/strict";
import { join } from "node:path";
import { createApp } from "awning";
import { readOriginal } from "../cli/import/original.js";
import { importInto, journeysOf } from "../cli/import/walk.js";
import { assertAccessible, describeInBrowser } from "../support/browser.js";
import { folderWith } from "../support/folder.js";
import { referencePath } from "../support/reference-data.js";
import { answerByKeyboard, assertFitsScreen } from "./keyboard-walk.js";

const folder = referencePath("real-forms");
const isFull = process.env.THEME_WALKS === "all";

const FORMS = {
  authority: "mhclg/lpdf_r2/lpdf-r2-local-authority-details.json",
  enquiries: "ukhsa/kls-enquiries.json",
  value: "defra/adding-value.yaml",
  organisation: "mhclg/cof25/en/organisation-information-cof-25.json",
  lawyers: "fcdo/lawyers.json",
};
const THEMES = { standard: [], govuk: ["awning/govuk"] };
const WALKS = Object.keys(FORMS)
  .flatMap((name) => Object.keys(THEMES).flatMap((theme) => [true, false].map((scripts) => ({ name, theme, scripts }))))
  .filter(({ name, theme, scripts }) => isFull || (name === "authority" && scripts === (theme === "govuk")));

/** The answers of the longest journey that is not turned away. */
function answersFor(name) {
  const journeys = journeysOf(readOriginal(join(folder, FORMS[name]))).filter(({ ending }) => ending === "finished");
  const [longest] = journeys.sort((first, second) => second.pages.length - first.pages.length);
  return Object.fromEntries(longest.pages.flatMap(({ given }) => given));
}

describeInBrowser("imported forms on a phone, by keyboard", (newPage) => {
  if (!folder) return;
  const apps = [];
  const urls = {};

  before(async () => {
    const root = folderWith();
    for (const name of new Set(WALKS.map((walk) => walk.name)))
      await importInto(root, join(folder, FORMS[name]), { name });
    for (const [theme, extensions] of Object.entries(THEMES)) {
      apps.push(await createApp({ root, dataFolder: folderWith(), config: { extensions, logLevel: "silent" } }));
      urls[theme] = (await apps.at(-1).listen(0)).url;
    }
  });
  after(() => Promise.all(apps.map((app) => app.close())));

  for (const { name, theme, scripts } of WALKS) {
    it(`finishes ${name} in the ${theme} theme, with scripts ${scripts ? "on" : "off"}`, async function () {
      this.timeout(600_000);
      const answers = answersFor(name);
      const page = await newPage({ javaScriptEnabled: scripts, viewport: { width: 375, height: 700 } });
      const faults = [];
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("console", (message) => /Content Security|404/.test(message.text()) && faults.push(message.text()));
      let count = 0;

      async function inspect() {
        count++;
        assert.equal(await page.locator("h1").count(), 1, page.url());
        await assertFitsScreen(page);
        if (!scripts) return;
        const path = process.env.SCREENSHOTS && join(process.env.SCREENSHOTS, `${theme}-${name}-${100 + count}.png`);
        if (path) await page.screenshot({ path, fullPage: true });
        // axe-core needs scripts.
        await assertAccessible(page);
      }

      await page.goto(`${urls[theme]}/${name}`);
      let hasSeenErrors = false;
      while (!page.url().endsWith("/done")) {
        await inspect();
        if (!hasSeenErrors && (await page.locator("main [required]").count()) > 0) {
          hasSeenErrors = true;
          await answerByKeyboard(page, {});
          await page.waitForSelector("[class$=error-summary]:focus");
          await inspect();
        }
        await answerByKeyboard(page, answers);
        assert.deepEqual(await page.locator("[class$=error-summary] li").allTextContents(), [], page.url());
      }
      await inspect();
      assert.ok(hasSeenErrors);
      assert.deepEqual(faults, []);
    });
  }
});
