import assert from "node:assert/strict";
import { action, field, json } from "awning";
import { appWith } from "../support/app.js";
import { describeInBrowser } from "../support/browser.js";
import { exporting } from "../support/exporting.js";

function appOf(fields, view) {
  const events = { save: ({ form }) => json(form) };
  return appWith({
    "actions/a.js": exporting(action({ url: "/", view: "a", fields, events })),
    "views/a.liquid": `{% form %}{% errors %}${view}{% submit "save" %}{% endform %}`,
  });
}

describeInBrowser("a short year in a date input", (newPage) => {
  async function afterTyping(keys, options) {
    const client = await appOf({ day: field.date(options) }, '{% field "day" %}');
    const page = await newPage({ locale: "en-US" });
    await page.goto((await client.app.listen(0)).url);
    await page.locator("[name=day]").pressSequentially(keys);
    await Promise.all([page.waitForNavigation(), page.click("[name=save]")]);
    return page;
  }

  it("gets the century that the field allows", async () => {
    const cases = [
      ["010290", {}, "1990-01-02"],
      ["010240", { min: "1900-01-01", max: "1999-12-31" }, "1940-01-02"],
      ["010290", { min: "2020-01-01" }, "2090-01-02"],
    ];
    for (const [keys, options, day] of cases) {
      assert.match(await (await afterTyping(keys, options)).textContent("body"), new RegExp(`"day":"${day}"`));
    }
  });

  it("is refused when it has three digits, and stays in the input", async () => {
    const page = await afterTyping("0102199");
    assert.match(await page.textContent("body"), /must be a valid date/);
    assert.equal(await page.inputValue("[name=day]"), "0199-01-02");
  });
});

describe("a short year", () => {
  it("gets its century in a datetime input too", async () => {
    const client = await appOf({ at: field.datetime() }, '{% field "at" %}');
    const page = await client.submit("/", "save", { at: "0090-01-02T10:30" });
    assert.deepEqual(page.json, { at: "1990-01-02T10:30:00.000Z" });
  });

  it("stands as written where no person typed it", async () => {
    const fields = { day: field.date(), sealed: field.date({ encrypted: true, default: "0001-01-01" }) };
    const client = await appOf(fields, '{% hidden "sealed" %}');
    assert.equal((await client.json("/?_eventName=save", { day: "0090-01-02" })).json.day, "0090-01-02");
    const page = await client.submit("/", "save", {});
    assert.equal(page.json.sealed, "0001-01-01");
  });

  it("stands as written in a hidden input and in a URL", async () => {
    const client = await appOf({ day: field.date() }, '{% hidden "day", value: "0001-01-01" %}');
    assert.equal((await client.submit("/", "save", {})).json.day, "0001-01-01");
    assert.equal((await client.post("/?day=0001-01-01")).json.day, "0001-01-01");
    assert.equal((await client.post("/?day=0199-01-01&_exact=day")).json.day, "0199-01-01");
  });

  it("keeps its century in a wizard's stored run", async () => {
    const client = await appWith({ "wizards/w.yaml": "steps: { a: { fields: { at: { type: datetime } } } }" });
    assert.match((await client.submit("/w", "next", { at: "0090-01-02T10:30" })).text, /Jan 2, 1990/);
  });
});
