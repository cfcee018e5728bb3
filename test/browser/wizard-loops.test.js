import assert from "node:assert/strict";
import { createApp } from "awning";
import { assertAccessible, describeInBrowser } from "../support/browser.js";
import { folderWith } from "../support/folder.js";

const WIZARD = `title: Playground grant
steps:
  sites:
    title: Your sites
    repeat: { min: 1, max: 8, title: "{{ siteName }}" }
    steps:
      about: { fields: { siteName: { type: string, required: true, label: What is the site called?, short: site name } } }
      costs:
        title: Costs at {{ siteName }}
        repeat: { title: Cost }
        steps:
          cost: { fields: { cost: { type: money, currency: GBP, required: true } } }
  offer:
    title: You could get {{ grant }}
    fields:
      grant: { type: money, currency: GBP, hint: 40% of your costs, compute: 'sites | map: "costs" | sum: "cost" | times: 0.4' }
  postal:
    under: postal
    fields:
      abroad: { type: boolean, label: I live abroad }
      land: { type: string, when: abroad, label: Country }
`;

describeInBrowser("loops and calculations in a browser", (newPage) => {
  it("are filled in at 375 px, with nothing for axe-core to find", async () => {
    const root = folderWith({ "wizards/grant.yaml": WIZARD });
    const app = await createApp({ root, dataFolder: folderWith(), config: { logLevel: "silent" } });
    try {
      const page = await newPage({ viewport: { width: 375, height: 700 } });
      const loaded = (action) => Promise.all([page.waitForEvent("load"), action]);
      const press = (name) => loaded(page.getByRole("button", { name, exact: true }).click());
      async function answer(text) {
        await page.getByRole("textbox").fill(text);
        await loaded(page.keyboard.press("Enter"));
      }
      async function expect(heading) {
        assert.equal(await page.locator("h1").innerText(), heading);
        assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 375);
        await assertAccessible(page);
      }

      await page.goto(`${(await app.listen(0)).url}/grant`);
      await answer("Park");
      await expect("Costs at Park");
      await press("Add one");
      await answer("1200.50");
      await press("Continue");
      await press("Add another");
      await answer("Hall");
      await press("Back");
      await press("Back");
      await press("Continue");
      await expect("Your sites");
      await loaded(page.getByRole("link", { name: "Finish Hall" }).click());
      await press("Continue");
      await press("Continue");
      await expect("You could get £480.20");
      await press("Continue");
      await page.getByLabel("Country").waitFor({ state: "hidden" });
      await page.getByLabel("I live abroad").check();
      await answer("France");
      await expect("Check your answers");
      await loaded(page.getByRole("link", { name: "Remove Hall" }).click());
      await expect("Remove Hall?");
      await press("Yes, remove it");
      assert.deepEqual(await page.locator(".wizard-items dt").allInnerTexts(), ["Park"]);
    } finally {
      await app.close();
    }
  });
});
