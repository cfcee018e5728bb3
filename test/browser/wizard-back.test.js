import assert from "node:assert/strict";
import { createApp } from "awning";
import { describeInBrowser } from "../support/browser.js";
import { folderWith } from "../support/folder.js";

const WIZARD = `steps:
  who: { fields: { name: { type: string }, age: { type: integer } } }
  why: { fields: { reason: { type: text } } }
`;

function defineTests(newPage) {
  let app;
  let url;

  before(async () => {
    const root = folderWith({ "wizards/apply.yaml": WIZARD, "public/a.html": "A", "public/b.html": "B" });
    app = await createApp({ root, dataFolder: folderWith(), config: { logLevel: "silent" } });
    ({ url } = await app.listen(0));
  });
  after(() => app?.close());

  /** Playwright loses track of a page that comes out of the cache, so the browser is asked directly. */
  async function tabOf(options) {
    const page = await newPage(options);
    const session = await page.context().newCDPSession(page);
    await session.send("Page.enable");
    const valueOf = async (expression) => (await session.send("Runtime.evaluate", { expression })).result.value;
    const tab = {
      page,
      press: (name) => Promise.all([page.waitForEvent("load"), page.locator(`button[name=${name}]`).click()]),
      history: () => session.send("Page.getNavigationHistory"),
      /** Gives whether the page came from the cache, and all that it shows. */
      async goTo({ id }) {
        const arrived = new Promise((resolve) => session.once("Page.frameNavigated", resolve));
        await session.send("Page.navigateToHistoryEntry", { entryId: id });
        const { type } = await arrived;
        while ((await valueOf("document.readyState")) !== "complete");
        const inputs = "[...document.querySelectorAll('input, textarea')].map((input) => input.value)";
        return {
          isCached: type === "BackForwardCacheRestore",
          shown: await valueOf(`document.body.innerText + ${inputs}`),
        };
      },
    };
    return tab;
  }

  it("does come from that cache for other pages", async () => {
    const tab = await tabOf();
    for (const name of ["a", "b"]) await tab.page.goto(`${url}/${name}.html`);
    assert.equal((await tab.goTo((await tab.history()).entries.at(-2))).isCached, true);
  });

  for (const javaScriptEnabled of [true, false]) {
    for (const ending of [["finish"], ["cancel", "cancel"]]) {
      it(`shows no answer after ${ending[0]}, with JavaScript ${javaScriptEnabled ? "on" : "off"}`, async () => {
        const tab = await tabOf({ javaScriptEnabled });
        const { page, press } = tab;
        await page.goto(`${url}/apply`);
        await page.fill("[name=name]", "Secret name");
        await page.fill("[name=age]", "old");
        await press("next");
        await page.fill("[name=age]", "40");
        await press("next");
        await page.fill("[name=reason]", "Secret reason");
        await press("next");
        assert.match(await page.textContent("main"), /Secret name/);
        for (const button of ending) await press(button);
        const earlier = (await tab.history()).entries.slice(1, -1).reverse();
        assert.ok(earlier.length >= 4);
        for (const entry of earlier) assert.doesNotMatch((await tab.goTo(entry)).shown, /Secret/, entry.url);
      });
    }
  }
}

// Playwright turns the back-forward cache off, and so would hide the fault.
describeInBrowser("Back, in a browser with its back-forward cache on", defineTests, {
  ignoreDefaultArgs: ["--disable-back-forward-cache"],
});
