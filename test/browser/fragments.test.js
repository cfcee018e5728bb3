import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { action, field, redirect } from "awning";
import { appWith } from "../support/app.js";
import { assertAccessible, describeInBrowser } from "../support/browser.js";
import { exporting } from "../support/exporting.js";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const blocksUnder = (heading, doc) =>
  Array.from(
    read(doc)
      .split(`# ${heading}\n`)[1]
      .matchAll(/```\w+\n(.*?)```/gs),
    ([, code]) => code,
  );

/** Opens a page, and lists what the policy blocks and each time that the whole page loads. */
async function open(page, client, path) {
  const seen = [];
  page.on("console", (message) => /Content Security Policy/i.test(message.text()) && seen.push(message.text()));
  await page.goto(new URL(path, (await client.app.listen(0)).url).href);
  page.on("load", () => seen.push("load"));
  return seen;
}

describeInBrowser("parts of a page", (newPage) => {
  for (const [library, folder, script] of [
    ["htmx", "htmx.org", "htmx.min.js"],
    ["Turbo", "@hotwired/turbo", "turbo.es2017-umd.js"],
  ]) {
    it(`are updated by ${library} as the manual sets it up, after a failed post too`, async () => {
      function save({ form, messages }) {
        messages.add(`Saved ${form.age}.`);
        return redirect("guests");
      }
      const fields = { age: field.integer({ required: true }) };
      const client = await appWith({
        "actions/guests.js": exporting(action({ url: "/", view: "guests", fields, events: { save } })),
        "views/guests.liquid": blocksUnder(library, "docs/layouts.md")[0],
        [`public/${script}`]: read(`node_modules/${folder}/dist/${script}`),
      });
      const page = await newPage();
      const seen = await open(page, client, "/");
      await page.evaluate("document.querySelector('h1').textContent = 'Untouched'");

      await page.fill("[name=age]", "3x");
      const [failed] = await Promise.all([
        page.waitForResponse((each) => each.status() === 422),
        page.click("[name=save]"),
      ]);
      assert.doesNotMatch(await failed.text(), /<h1|<html/);
      await page.waitForSelector("#guests .error-summary");
      await page.waitForSelector(".htmx-settling", { state: "detached" });
      assert.equal(await page.inputValue("[name=age]"), "3x");

      await page.fill("[name=age]", "30");
      await page.click("[name=save]");
      assert.equal(await page.textContent("#guests .messages"), "Saved 30.");
      assert.deepEqual([await page.locator("h1").allTextContents(), seen], [["Untouched"], []]);
    });
  }

  it("give Stripes' Ajax calculator its result, and its errors in yellow", async () => {
    const [source, view, script] = blocksUnder("Inline scripts and styles", "docs/from-stripes.md");
    const files = { "actions/calculator.ts": source, "views/calculator.liquid": view, "public/calculator.js": script };
    const page = await newPage();
    const seen = await open(page, await appWith(files), "/Calculator.action");
    await page.fill("[name=numberOne]", "2");
    await page.fill("[name=numberTwo]", "x");
    await page.click("[name=add]");
    const colourOf = (input) => input.ownerDocument.defaultView.getComputedStyle(input).backgroundColor;
    assert.equal(await page.locator("input.error").evaluate(colourOf), "rgb(255, 255, 0)");
    await page.fill("[name=numberTwo]", "3");
    await page.click("[name=add]");
    await page.waitForSelector("output:text-is('5')");
    assert.deepEqual(seen, []);
  });

  for (const javaScriptEnabled of [true, false]) {
    const how = `${javaScriptEnabled ? "with" : "without"} scripts`;

    it(`ask before a button acts, and lose nothing, ${how}`, async () => {
      const received = [];
      function remove({ form, request }) {
        received.push([form.note, form.secret, form.scan.name, request.param("delete")]);
        return redirect("a", { params: { note: "gone" } });
      }
      const fields = { note: field.string(), secret: field.password(), scan: field.file() };
      const client = await appWith({
        "actions/a.js": exporting(action({ url: "/", view: "a", fields, events: { delete: remove } })),
        "views/a.liquid": `{% layout-render "standard", title: "A" %}{% form %}
          {% field "note" %}{% field "secret" %}{% field "scan" %}
          <p>{% submit "delete", value: 7, label: "Delete", confirm: "Delete <it>?" %}</p>
        {% endform %}{% endlayout-render %}`,
      });
      const page = await newPage({ javaScriptEnabled, viewport: { width: 375, height: 700 } });
      await open(page, client, "/");
      const question = page.getByRole("alertdialog", { name: "Delete <it>?" });
      await page.fill("[name=note]", "typed");
      await page.fill("[name=secret]", "hidden");
      await page.setInputFiles("[name=scan]", { name: "scan.txt", mimeType: "text/plain", buffer: Buffer.from("x") });
      await page.press("[name=note]", "Enter");
      assert.equal(await question.isVisible(), false);

      await page.getByRole("button", { name: "Delete" }).press("Enter");
      assert.equal(await question.isVisible(), true);
      if (javaScriptEnabled) await assertAccessible(page);
      // The focus starts on "No".
      await page.keyboard.press("Enter");
      assert.deepEqual([await question.isVisible(), received], [false, []]);

      await page.keyboard.press("Enter");
      await page.getByRole("button", { name: "Yes" }).click();
      await page.waitForURL(/gone/);
      assert.deepEqual(received, [["typed", "hidden", "scan.txt", "7"]]);
    });

    it(`make the orders example work ${how}`, async () => {
      const client = await appWith({}, { root: new URL("../../docs/examples/orders", import.meta.url) });
      const page = await newPage({ javaScriptEnabled, viewport: { width: 375, height: 800 } });
      const seen = await open(page, client, "/new");
      const press = (name) => Promise.all([page.waitForEvent("load"), page.getByRole("button", { name }).click()]);
      await page.getByLabel("Customer").fill("Shop Z");
      await page.fill("[name='lines[0].product']", "Rope");
      await page.fill("[name='lines[0].quantity']", "3x");
      await page.selectOption("[name=country]", "Japan");
      if (!javaScriptEnabled) await press("Show its cities");
      await page.selectOption("[name=city]", "Osaka");
      assert.equal(await page.inputValue("[name='lines[0].quantity']"), "3x");
      await press("Add an item");
      await page.fill("[name='lines[1].product']", "Pole");
      await page.fill("[name='lines[1].quantity']", "4");
      if (javaScriptEnabled) await assertAccessible(page);
      await press(/Remove.* 1$/);
      await press("Place the order");
      await press("Act as a manager");

      seen.length = 0;
      await page.getByRole("link", { name: "Next" }).click();
      const row = page.getByRole("row", { name: "Shop Z, Osaka 4 × Pole Delete" });
      await row.getByRole("button", { name: "Delete" }).click();
      if (javaScriptEnabled) assert.deepEqual(seen, []);
      if (javaScriptEnabled) await assertAccessible(page);
      await press("Yes");
      assert.deepEqual(await page.locator("td:first-child").allTextContents(), ["Shop F, Lyon", "Shop G, Lyon"]);
    });
  }
});
