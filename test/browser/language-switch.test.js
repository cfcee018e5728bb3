import assert from "node:assert/strict";
import { appWith } from "../support/app.js";
import { assertAccessible, describeInBrowser } from "../support/browser.js";

const FILES = {
  "awning.config.json": { locales: ["en-GB", "de-DE"], params: { siteName: "Allotments" } },
  "actions/plot.js": `
    import { action, field, json } from "awning";
    export default action({
      url: "/",
      view: "plot",
      fields: {
        name: field.string({ required: true }),
        email: field.email({ required: true }),
        area: field.number(),
        rent: field.number(),
        sheds: field.integer(),
        start: field.date(),
        end: field.date(),
        beds: field.list(field.number()),
        plan: field.file(),
        news: field.boolean(),
      },
      load: () => ({ sheds: 1, news: true }),
      events: { apply: ({ form }) => json({ ...form, plan: form.plan?.name }) },
    });`,
  "actions/search.js": `
    import { action, field } from "awning";
    export default action({
      view: "plot",
      fields: { words: field.string(), soil: field.enum(["clay", "sand"]), free: field.boolean(), size: field.number() },
    });`,
  "views/plot.liquid": `
    {% layout-render "standard", title: "Apply for a plot" %}{% layout-component "contents" %}
      {% form event: "apply" %}
        {% errors %}
        {% assign names = "name email area rent sheds start plan news" | split: " " %}
        {% for name in names %}{% field name %}{% endfor %}
        {% field "end", as: "text" %}{% field "beds", rows: 3 %}
        {% submit "apply" %}
      {% endform %}
      {% form "search", method: "get" %}
        {% field "words" %}{% field "soil" %}{% field "free" %}{% field "size" %}<button>Search</button>
      {% endform %}
    {% endlayout-component %}{% endlayout-render %}`,
  "wizards/grant.yaml": `
title: Grant
steps:
  about:
    fields:
      name: { type: string, required: true }
      story: { type: text, required: true }
      cost: { type: number }
      sums: { type: list, item: { type: number } }
  more:
    fields:
      rent: { type: number, required: true }
      note: { type: string, required: true }
`,
};

const loading = (page, act) => Promise.all([page.waitForEvent("load"), act()]);
const valuesOf = (page, names) => Promise.all(names.map((name) => page.inputValue(`[name="${name}"]`)));

async function fill(page, texts) {
  for (const [name, text] of Object.entries(texts)) await page.fill(`[name="${name}"]`, text);
}

describeInBrowser("a switch of language in a browser", (newPage) => {
  async function open(path, javaScriptEnabled) {
    const { url } = await (await appWith(FILES)).app.listen(0);
    const page = await newPage({ javaScriptEnabled, locale: "en-GB" });
    await page.goto(url + path);
    const control = (name) => page.getByRole(javaScriptEnabled ? "link" : "button", { name });
    return { page, control, choose: (name) => loading(page, () => control(name).click()) };
  }

  for (const javaScriptEnabled of [true, false]) {
    const scripts = `scripts ${javaScriptEnabled ? "on" : "off"}`;

    it(`keeps an action's text, file and boxes, and misreads no number or date, ${scripts}`, async () => {
      const { page, choose } = await open("/", javaScriptEnabled);
      await fill(page, { email: "ada@", area: "1,500", sheds: "a few", start: "2026-03-01", end: "2/3/2026" });
      await fill(page, { "beds[0]": "1.25", "beds[2]": "wide" });
      await page.uncheck("[name=news]");
      await page.setInputFiles("[name=plan]", { name: "plan.txt", mimeType: "text/plain", buffer: Buffer.from("x") });
      await choose("Deutsch");
      assert.equal(await page.getAttribute("html", "lang"), "de-DE");
      assert.equal(await page.locator(".error-summary, [aria-invalid]").count(), 0);
      const names = ["email", "area", "sheds", "start", "beds[0]", "beds[2]"];
      assert.deepEqual(await valuesOf(page, names), ["ada@", "1500", "a few", "2026-03-01", "1,25", "wide"]);

      // There and back, with nothing typed in between.
      await choose("English");
      assert.deepEqual(await valuesOf(page, names), ["ada@", "1500", "a few", "2026-03-01", "1.25", "wide"]);
      await choose("Deutsch");

      await fill(page, { name: "Ada", email: "ada@example.org", rent: "1,500", sheds: "2", "beds[2]": "2,5" });
      await loading(page, () => page.press("[name=name]", "Enter"));
      assert.deepEqual(JSON.parse(await page.textContent("pre")), {
        ...{ name: "Ada", email: "ada@example.org", area: 1500, rent: 1.5, sheds: 2, beds: [1.25, 2.5] },
        ...{ start: "2026-03-01", end: "2026-03-02", plan: "plan.txt", news: false },
      });
    });

    it(`keeps the text of a page that came back with errors, ${scripts}`, async () => {
      const { page, choose } = await open("/", javaScriptEnabled);
      await fill(page, { name: "Ada" });
      await loading(page, () => page.click("[name=apply]"));
      await choose("Deutsch");
      assert.deepEqual(
        [await page.getAttribute("html", "lang"), await page.inputValue("[name=name]")],
        ["de-DE", "Ada"],
      );
    });

    it(`keeps a wizard's text, and stays on its step, ${scripts}`, async () => {
      const { page, choose } = await open("/grant", javaScriptEnabled);
      await fill(page, { name: "Ada", cost: "1,234.5", "sums[0]": "many" });
      await choose("Deutsch");
      assert.deepEqual(await valuesOf(page, ["name", "story", "cost", "sums[0]"]), ["Ada", "", "1234,5", "many"]);
      assert.equal(await page.locator(".error-summary").count(), 0);
      await fill(page, { story: "Once", "sums[0]": "" });
      await loading(page, () => page.press("[name=name]", "Enter"));

      await fill(page, { rent: "1,500", note: "Soon" });
      await choose("English");
      assert.deepEqual(await valuesOf(page, ["rent", "note"]), ["1.5", "Soon"]);
      await loading(page, () => page.click("[name=next]"));
      assert.deepEqual(await page.locator("dd bdi").allTextContents(), ["Ada", "Once", "1,234.5", "1.5", "Soon"]);
    });
  }

  it("is a plain link while nothing is typed", async () => {
    const { page, choose } = await open("/", true);
    const methods = [];
    page.on("request", (request) => request.isNavigationRequest() && methods.push(request.method()));
    await choose("Deutsch");
    assert.deepEqual([methods, await page.getAttribute("html", "lang")], [["GET"], "de-DE"]);
    await assertAccessible(page);
  });

  it("keeps the text of a second form, but no number that could be misread", async () => {
    const { page, choose } = await open("/", true);
    await fill(page, { name: "Ada", words: "near 1.5 acres", size: "1,500" });
    await page.selectOption("[name=soil]", "sand");
    await page.check("[name=free]");
    await choose("Deutsch");
    assert.deepEqual(await valuesOf(page, ["name", "words", "soil", "size"]), ["Ada", "near 1.5 acres", "sand", ""]);
    assert.equal(await page.isChecked("[name=free]"), true);
    assert.equal(await page.evaluate(() => sessionStorage.length), 0);
  });

  it("waits for a date that is half typed", async () => {
    const { page, control, choose } = await open("/", true);
    await page.locator("[name=start]").pressSequentially("0101");
    await control("Deutsch").click();
    await page.waitForSelector("[name=start]:focus");
    await page.fill("[name=start]", "2026-01-01");
    await choose("Deutsch");
    assert.equal(await page.inputValue("[name=start]"), "2026-01-01");
  });

  it("shows each language once, in the header, without scripts", async () => {
    const { page, control } = await open("/", false);
    assert.equal(await page.getByRole("link", { name: "Deutsch" }).count(), 0);
    assert.ok((await control("Deutsch").boundingBox()).y < (await page.locator("main").boundingBox()).y);
  });
});
