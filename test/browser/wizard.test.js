import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { createApp } from "awning";
import { assertAccessible, describeInBrowser } from "../support/browser.js";
import { folderWith } from "../support/folder.js";
import { submitted } from "../wizards/support.js";

const root = fileURLToPath(new URL("../../docs/examples/permit", import.meta.url));
const MAP = { name: "map.txt", mimeType: "text/plain", buffer: Buffer.from("A map") };

const heading = (page) => page.locator("h1").textContent();

/** Does something that loads another page, and waits for that. */
async function loading(page, act) {
  await Promise.all([page.waitForEvent("load"), act()]);
}

const press = (page, name) => loading(page, () => page.locator(`button[name=${name}]`).first().click());
const follow = (page, name) => loading(page, () => page.getByRole("link", { name }).first().click());

describeInBrowser("a wizard in a browser", (newPage) => {
  let app;
  let url;

  before(async () => {
    app = await createApp({ root, dataFolder: folderWith(), config: { logLevel: "silent" } });
    ({ url } = await app.listen(0));
  });
  after(() => app?.close());

  const lastSubmitted = async () => (await submitted({ app })).at(-1);

  async function toParty(options) {
    const page = await newPage(options);
    await page.goto(`${url}/permit`);
    await page.fill("[name=name]", "Ada");
    await page.check("[value=person]");
    await press(page, "next");
    return page;
  }

  async function fillParty(page, guests) {
    await page.fill("[name=day]", "2026-03-01");
    await page.fill("[name=guests]", guests);
    await press(page, "next");
  }

  for (const javaScriptEnabled of [true, false]) {
    it(`loses nothing to an error, Back, Forward or a reload, with JavaScript ${javaScriptEnabled ? "on" : "off"}`, async () => {
      const page = await toParty({ javaScriptEnabled });
      await page.goBack();
      assert.equal(await page.inputValue("[name=name]"), "Ada");
      await page.goForward();
      await page.setInputFiles("[name=map]", MAP);
      await fillParty(page, "sixty");
      assert.equal(await page.locator(".kept-files a").textContent(), "map.txt");
      await fillParty(page, "60");
      await page.fill("[name=stewardName]", "Bo");
      await press(page, "add");
      await page.fill("[name=stewardName]", "Cy");
      await loading(page, () => page.keyboard.press("Enter"));
      const methods = [];
      page.on("request", (request) => methods.push(request.method()));
      await page.reload();
      await page.goBack();
      await page.goForward();
      assert.deepEqual([await heading(page), methods.includes("POST")], ["Check your answers", false]);
      await press(page, "finish");
      const { map, ...answers } = await lastSubmitted();
      const stewards = [{ stewardName: "Bo" }, { stewardName: "Cy" }];
      assert.deepEqual(
        [map.name, answers],
        ["map.txt", { name: "Ada", kind: "person", day: "2026-03-01", guests: 60, music: false, stewards }],
      );
    });
  }

  it("can be done by keyboard alone", async () => {
    const page = await newPage({ locale: "en-US" });
    const { keyboard } = page;
    async function tabTo(selector) {
      for (let tabs = 0; tabs < 40; tabs++) {
        await keyboard.press("Tab");
        if (await page.evaluate((css) => document.activeElement.matches(css), selector)) return;
      }
      assert.fail(`Tab never reaches ${selector}.`);
    }
    const enter = () => loading(page, () => keyboard.press("Enter"));
    async function type(name, text) {
      await tabTo(`[name=${name}]`);
      await keyboard.type(text);
    }

    await page.goto(`${url}/permit`);
    await type("name", "Grace");
    await enter();
    await page.waitForFunction(() => document.activeElement.matches(".error-summary"));
    await tabTo("[name=kind]");
    await keyboard.press("Space");
    await enter();
    await type("day", "03032026");
    await type("guests", "12");
    await enter();
    await tabTo("[data-field=guests] a");
    await enter();
    await type("guests", "13");
    await enter();
    await tabTo("[name=finish]");
    await enter();
    assert.deepEqual(await lastSubmitted(), {
      name: "Grace",
      kind: "person",
      day: "2026-03-03",
      guests: 13,
      music: false,
      map: null,
    });
  });

  it("moves on when Enter is pressed above a list of items, and removes none", async () => {
    const page = await toParty();
    await page.fill("[name=day]", "2026-03-01");
    await page.fill("[name=guests]", "60");
    await press(page, "next");
    await page.fill("[name=stewardName]", "Bo");
    await press(page, "add");
    await page.fill("[name=stewardName]", "Cy");
    await loading(page, () => page.keyboard.press("Enter"));
    assert.deepEqual(await page.locator("[data-field=stewardName] bdi").allTextContents(), ["Bo", "Cy"]);
  });

  it("checks a field on leaving it, and shows a follow-up only when it is asked", async () => {
    const page = await toParty();
    const followUp = page.locator("[data-follow-up]");
    await followUp.waitFor({ state: "hidden" });
    await page.fill("[name=guests]", "0");
    await page.keyboard.press("Tab");
    await page.locator("[data-field=guests] .field-error").waitFor();
    assert.equal(await page.locator(".field-error").count(), 1);
    await assertAccessible(page);
    await page.fill("[name=guests]", "5");
    await page.check("[name=music]");
    await followUp.waitFor();
    await page.locator(".field-error").waitFor({ state: "detached" });
    assert.equal(await page.getAttribute("[name=guests]", "aria-invalid"), null);
  });

  it("reloads a refused post without posting it again", async () => {
    const page = await toParty();
    await fillParty(page, "sixty");
    assert.equal((await page.reload()).request().method(), "GET");
    assert.equal(await page.inputValue("[name=guests]"), "sixty");
  });

  for (const colorScheme of ["light", "dark"]) {
    it(`has no accessibility violation on any kind of page, in ${colorScheme} colours`, async () => {
      const page = await toParty({ colorScheme });
      const headings = [];
      async function check(act) {
        await act();
        await assertAccessible(page);
        headings.push(await heading(page));
      }
      await check(() => page.setInputFiles("[name=map]", MAP));
      await check(() => press(page, "next"));
      await check(() => fillParty(page, "600"));
      await press(page, "back");
      await check(() => fillParty(page, "60"));
      await page.fill("[name=stewardName]", "Bo");
      await press(page, "add");
      await check(() => press(page, "add"));
      await check(() => press(page, "save"));
      await check(() => follow(page, "Carry on"));
      await check(() => press(page, "next"));
      await check(() => press(page, "finish"));
      await check(() => page.goto(`${url}/permit/gone/party`));
      await check(() => page.goto(`${url}/barriers`));
      await check(() => press(page, "cancel"));
      await check(() => press(page, "cancel"));
      assert.equal(new Set(headings).size, 10, headings.join(", "));
    });
  }
});
