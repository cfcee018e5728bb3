import assert from "node:assert/strict";
import { action, field, json } from "awning";
import { appWith } from "../support/app.js";
import { describeInBrowser } from "../support/browser.js";
import { exporting } from "../support/exporting.js";

describeInBrowser("a date that the browser cannot read", (newPage) => {
  it("holds the form back, and is never sent as no answer", async () => {
    const received = [];
    const save = ({ form }) => json(received.push(form.day));
    const client = await appWith({
      "actions/a.js": exporting(action({ url: "/", view: "a", fields: { day: field.date() }, events: { save } })),
      "views/a.liquid": '{% form %}{% field "day" %}{% submit "save" %}{% endform %}',
    });
    const page = await newPage({ locale: "en-US" });
    await page.goto((await client.app.listen(0)).url);
    await page.locator("[name=day]").pressSequentially("02312026");
    await page.click("[name=save]");
    await page.fill("[name=day]", "2026-02-28");
    await Promise.all([page.waitForNavigation(), page.click("[name=save]")]);
    assert.deepEqual(received, ["2026-02-28"]);
  });
});

describeInBrowser("fields that are named like members of a form, the document or the window", (newPage) => {
  const NAMES = `length elements action method submit requestSubmit querySelector querySelectorAll getAttribute
    addEventListener append closest dataset target form document location history fetch URL Element`.split(/\s+/);
  const declared = (day) => [...NAMES.map((name) => `${name}: { type: string }`), day].join(", ");
  const FILES = {
    "awning.config.json": { locales: ["en-US", "de-DE"] },
    "layouts/site.liquid": `{% layout-render "standard" %}{% layout-component "contents" %}
      <img name="querySelector" alt=""><img name="querySelectorAll" alt="">
      <img name="createElement" alt=""><img name="addEventListener" alt="">
      {% layout-component "contents" %}{% endlayout-component %}
    {% endlayout-component %}{% endlayout-render %}`,
    "wizards/odd.yaml": `
title: Odd
layout: site
steps:
  only:
    fields: { ${declared("day: { type: date }, guests: { type: integer }")} }
`,
  };

  it("matter to no script", async () => {
    const client = await appWith(FILES);
    const page = await newPage({ locale: "en-US" });
    const thrown = [];
    page.on("pageerror", (error) => thrown.push(error.message));
    await page.goto(`${(await client.app.listen(0)).url}/odd`);

    // Playwright's own `fill` and `click` trip over such a form, so this goes by the keyboard.
    const type = async (selector, text, key) => {
      await page.focus(selector);
      await page.keyboard.type(text);
      await page.keyboard.press(key);
    };
    await type("input[name=guests]", "many", "Tab");
    await page.waitForSelector("#guests--error", { state: "attached" });

    await type("input[name=day]", "0228", "Tab");
    await type("button[name=next]", "", "Enter");
    await page.waitForSelector("input[name=day]:focus", { state: "attached" });
    await page.$eval("input[name=day]", (input) => (input.value = "2026-02-28"));

    await Promise.all([page.waitForEvent("load"), type("a[lang=de-DE]", "", "Enter")]);
    const kept = await page.evaluate(() => ["day", "guests"].map((id) => document.getElementById(id).value));
    assert.deepEqual(kept, ["2026-02-28", "many"]);
    assert.deepEqual(thrown, []);
  });
});
