import assert from "node:assert/strict";
import { createApp } from "awning";
import { assertAccessible, describeInBrowser } from "../support/browser.js";
import { folderWith } from "../support/folder.js";

const FILES = {
  "actions/ask.js": `import { action, field, json } from "awning";
    export default action({
      url: "/ask",
      view: "ask",
      fields: {
        town: field.enum(["1", "2", "3"], { labels: { 1: "Ålesund", 2: "New Leeds", 3: "Leeds" } }),
        owner: field.integer(),
        needs: field.list(field.enum(["ramp", "loop", "none"], { hints: { loop: "For hearing aids" } }), { exclusive: "none" }),
        story: field.text({ maxWords: 3 }),
      },
      model: () => ({ owners: [{ value: 7, label: "Ada" }] }),
      events: { save: ({ form }) => json(form) },
    });`,
  "views/ask.liquid": `{% layout-render "standard", title: "Ask" %}{% layout-component "contents" %}{% form %}
    {% errors focus: true %}{% field "town", as: "autocomplete" %}{% field "owner", as: "autocomplete", options: owners %}
    {% field "needs" %}{% field "story" %}{% submit "save" %}
    {% endform %}{% endlayout-component %}{% endlayout-render %}`,
  "wizards/born.yaml": `steps: { birth: { title: Birth, fields: { born: { type: date, as: parts }, name: { type: string } } } }`,
};

const save = (page) => Promise.all([page.waitForEvent("load"), page.click("[name=save]")]);
const saved = async (page) => (await save(page), JSON.parse(await page.textContent("pre")));

describeInBrowser("questions in a browser", (newPage) => {
  const apps = [];
  const urls = {};

  before(async () => {
    for (const [theme, extensions] of [
      ["standard", []],
      ["govuk", ["awning/govuk"]],
    ]) {
      const config = { extensions, logLevel: "silent", locales: ["en-GB"] };
      apps.push(await createApp({ root: folderWith(FILES), dataFolder: folderWith(), config }));
      urls[theme] = (await apps.at(-1).listen(0)).url;
    }
  });
  after(() => Promise.all(apps.map((app) => app.close())));

  async function open(theme, path = "/ask", options = {}) {
    const page = await newPage(options);
    await page.goto(urls[theme] + path);
    return page;
  }

  for (const theme of ["standard", "govuk"]) {
    it(`suggests options, counts words and keeps "none" alone, in the ${theme} theme`, async () => {
      const page = await open(theme);
      await page.fill("#town", "leeds");
      assert.deepEqual(await page.locator("#town--options li").allTextContents(), ["Leeds", "New Leeds"]);
      await page.keyboard.press("ArrowUp");
      await assertAccessible(page);
      await page.keyboard.press("Enter");
      assert.equal(await page.inputValue("#town"), "New Leeds");

      for (const value of ["ramp", "none"]) await page.check(`[value=${value}]`);
      assert.equal(await page.isChecked("[value=ramp]"), false);
      await page.check("[value=loop]");
      for (const [text, count] of [
        ["a b\nc d-e f", "You have 2 words too many"],
        [" a  b ", "You have 1 word remaining"],
      ]) {
        await page.fill("#story", text);
        await page.getByText(count).first().waitFor();
      }
      assert.deepEqual(await saved(page), { town: "2", owner: null, needs: ["loop"], story: "a  b" });
    });
  }

  it("refuses and keeps text that matches no option, where there was a choice before", async () => {
    const page = await open("standard");
    await page.fill("#town", "Leeds");
    // The second is the code of Leeds.
    for (const [typed, shown] of [
      ["Lee<ds", "Lee<ds"],
      ["3", "“3”"],
    ]) {
      await page.fill("#town", typed);
      await save(page);
      assert.equal(await page.inputValue("#town"), shown);
      assert.equal(await page.getAttribute("#town", "aria-invalid"), "true");
    }
    await page.fill("#town", "alesund");
    assert.equal((await saved(page)).town, "1");
  });

  it("clears the choice with the text, and holds back text that the field's rules would take", async () => {
    const page = await open("standard");
    await page.fill("#town", "Leeds");
    await page.fill("#town", "");
    await page.fill("#owner", "42");
    await page.click("[name=save]");
    assert.equal(await page.$eval("#owner", (input) => input.validationMessage), "Choose an option from the list");
    await page.fill("#owner", "a");
    await page.click("[role=option]:visible");
    assert.deepEqual(await saved(page), { town: null, owner: 7, needs: [], story: null });
  });

  it("works without scripts, and gives the summary the focus", async () => {
    const page = await open("standard", "/ask", { javaScriptEnabled: false });
    await page.selectOption("#town", "Leeds");
    for (const value of ["ramp", "none"]) await page.check(`[value=${value}]`);
    await page.fill("#story", "a b c d");
    await save(page);
    await page.waitForSelector(".error-summary:focus");
    assert.equal(await page.locator(".error-summary li").count(), 2);
    assert.equal(await page.inputValue("#town"), "3");
  });

  it("checks an answer of several boxes once the focus has left them all", async () => {
    const page = await open("standard", "/born");
    await page.fill("[name='born.day']", "31");
    await Promise.all([page.waitForResponse(() => true), page.keyboard.press("Tab")]);
    await page.keyboard.type("2");
    assert.equal(await page.locator(".field-error").count(), 0);
    await page.fill("[name='born.year']", "2001");
    await page.keyboard.press("Tab");
    await page.waitForSelector("[data-field=born] > fieldset > .field-error");
    await page.fill("[name='born.day']", "3");
    await page.keyboard.press("Tab");
    await page.waitForSelector(".field-error", { state: "detached" });
    assert.equal(await page.locator("[aria-invalid]").count(), 0);
  });
});
