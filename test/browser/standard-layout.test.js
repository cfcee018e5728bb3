import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { appWith } from "../support/app.js";
import { assertAccessible, describeInBrowser } from "../support/browser.js";

const FILES = {
  "awning.config.json": { locales: ["en-GB", "de-DE", "ar-EG"], params: { siteName: "Allotments" } },
  "actions/plot.js": `
    import { action, field, redirect } from "awning";
    export default action({
      url: "/",
      view: "plot",
      fields: {
        name: field.string({ required: true, label: "Full name", hint: "As it is on your council tax bill" }),
        email: field.email({ required: true }),
        area: field.decimal({ min: "0", label: "Area in square metres" }),
        start: field.date({ label: "Start date" }),
        soil: field.enum(["Clay", "Sand", "Loam"], { required: true }),
        day: field.enum(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]),
        crops: field.list(field.enum(["Fruit", "Vegetables"])),
        helpers: field.list(field.object({ name: field.string({ label: "Name" }) })),
        plan: field.file(),
        notes: field.text({ trim: false }),
        news: field.boolean({ label: "Send me the newsletter", hint: "Four times a year" }),
      },
      events: {
        apply({ form, messages }) {
          messages.add("Received " + JSON.stringify([form.area, form.start, form.plan?.name, form.notes]));
          return redirect("plot");
        },
      },
    });`,
  "views/plot.liquid": `
    {% layout-render "standard", title: "Apply for a plot" %}{% layout-component "contents" %}
      {% form %}
        {% errors %}
        {% assign names = "name email area start soil day crops helpers plan notes news" | split: " " %}
        {% for name in names %}{% field name %}{% endfor %}
        <div class="buttons">{% submit "apply" %}{% reset class: "secondary" %}{% button "delete", class: "danger" %}</div>
      {% endform %}
    {% endlayout-component %}{% endlayout-render %}`,
};

describeInBrowser("the standard layout in a browser", (newPage) => {
  async function open(path, options) {
    const { url } = await (await appWith(FILES)).app.listen(0);
    const page = await newPage(options);
    const complaints = [];
    page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    await page.goto(url + path);
    return { page, complaints };
  }

  const apply = (page) => Promise.all([page.waitForEvent("load"), page.click("[name=apply]")]);

  const preflight = readFileSync(new URL(import.meta.resolve("tailwindcss/preflight.css")), "utf8");
  for (const [version, reset] of [
    [
      4,
      `@layer theme, base, components, utilities; @layer base { ${preflight} } @layer utilities { .thin { font-weight: 100 } }`,
    ],
    [3, `* { --tw-scroll-snap-strictness: proximity } ${preflight} .thin { font-weight: 100 }`],
  ]) {
    it(`looks the same under a reset as Tailwind ${version} places it, whose classes still win`, async () => {
      const { page } = await open("/", { bypassCSP: true });
      await apply(page);
      const looks = () =>
        page.$$eval("main, main :is(h1, h2, a, li, label, legend, input, select, textarea, button)", (elements) =>
          elements.map((element) => {
            const { fontSize, fontWeight, borderTopWidth, backgroundColor, padding, textDecorationLine } =
              getComputedStyle(element);
            return [
              element.tagName,
              fontSize,
              fontWeight,
              borderTopWidth,
              backgroundColor,
              padding,
              textDecorationLine,
            ].join(" ");
          }),
        );
      await page.mouse.move(0, 0);
      const before = await looks();
      await page.addStyleTag({ content: reset });
      assert.deepEqual(await looks(), before);
      const weight = await page.$eval("h1", (h1) => (h1.classList.add("thin"), getComputedStyle(h1).fontWeight));
      assert.equal(weight, "100");
    });
  }

  for (const colorScheme of ["light", "dark"]) {
    it(`is accessible with and without errors, ${colorScheme}`, async () => {
      const { page, complaints } = await open("/", { colorScheme });
      await assertAccessible(page);
      assert.deepEqual(complaints, []);
      await page.setInputFiles("[name=plan]", { name: "plan.txt", mimeType: "text/plain", buffer: Buffer.from("x") });
      await apply(page);
      assert.equal(await page.title(), "Error: Apply for a plot – Allotments");
      await assertAccessible(page);
    });

    it(`has an accessible error page, ${colorScheme}`, async () => {
      const { page } = await open("/nowhere", { colorScheme });
      assert.equal(await page.textContent(".caption"), "404");
      await assertAccessible(page);
    });
  }

  it("focuses the first error, and each link of the summary focuses its field", async () => {
    const { page } = await open("/");
    await page.fill("[name=name]", "Ada");
    await apply(page);
    await page.waitForSelector("[name=email]:focus");
    await page.click(".error-summary li:last-child a");
    assert.equal(await page.evaluate(() => document.activeElement.name), "soil");
  });

  it("loses no answer through an error, in German and without JavaScript", async () => {
    const { page } = await open("/?lang=de-DE", { javaScriptEnabled: false });
    await page.fill("[name=area]", "1.234,5");
    await page.fill("[name=start]", "2026-03-01");
    await page.fill("[name=notes]", "\nsecond line");
    await page.setInputFiles("[name=plan]", { name: "plan.txt", mimeType: "text/plain", buffer: Buffer.from("x") });
    await apply(page);
    await page.fill("[name=name]", "Ada");
    await page.fill("[name=email]", "ada@example.org");
    await page.check("[value=Loam]");
    await apply(page);
    assert.equal(
      await page.textContent(".messages"),
      String.raw`Received ["1234.5","2026-03-01","plan.txt","\nsecond line"]`,
    );
  });

  for (const [lang, direction] of [
    ["en-GB", "ltr"],
    ["ar-EG", "rtl"],
  ]) {
    it(`fits a narrow phone, ${direction}`, async () => {
      const { page } = await open(`/?lang=${lang}`, { viewport: { width: 320, height: 640 } });
      await apply(page);
      const root = await page.evaluate(() => [document.dir, document.documentElement.scrollWidth]);
      assert.deepEqual(root, [direction, 320]);
    });
  }
});
