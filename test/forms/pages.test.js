import assert from "node:assert/strict";
import { appWith } from "../support/app.js";

const FIXED_ROWS = "{% for i in (0..4) %}";
const EACH_ROW = "{% for row in form.rows %}{% assign i = forloop.index0 %}";

function appOf(fields, inputs, more = "") {
  return appWith({
    "actions/edit.ts": `import { action, field, json, simpleError } from "awning";
      export default action({ url: "/edit", view: "edit", fields: ${fields}, ${more}
        events: { save: ({ form }) => json(form) } });`,
    "views/edit.liquid": `{% form %}{% errors %}${inputs}{% submit "save" %}{% endform %}`,
  });
}

function rowsApp(loop, more) {
  const fields = `{ rows: field.list(field.object({
    name: field.string({ required: true }), count: field.integer(), done: field.boolean(), file: field.file() })) }`;
  const cell = (tag, member) => `{% capture name %}rows[{{ i }}].${member}{% endcapture %}{% ${tag} name %}`;
  const cells = cell("text", "name") + cell("text", "count") + cell("checkbox", "done") + cell("file", "file");
  return appOf(fields, `${loop}${cells}{% endfor %}`, more);
}

const column = (page, member) =>
  page.findAll(`input[name$=".${member}"]`).map((input) => input.getAttribute("value") ?? "");
const savedNames = (page) => page.json.rows.map(({ name }) => name);

describe("a page of fields", () => {
  it("renders a fixed number of rows again with each error beside its row", async () => {
    const client = await rowsApp(FIXED_ROWS);
    const typed = { "rows[1].name": "A", "rows[3].name": "B", "rows[3].count": "x", "rows[3].done": true };
    const page = await client.submit("/edit", "save", typed);
    assert.deepEqual(column(page, "name"), ["", "A", "", "B", ""]);
    assert.deepEqual(column(page, "count"), ["", "", "", "x", ""]);
    assert.deepEqual([page.input("rows[1].done"), page.input("rows[3].done")], [false, true]);
    assert.deepEqual(
      page.findAll("[aria-invalid]").map((input) => input.getAttribute("name")),
      ["rows[3].count"],
    );
    assert.deepEqual(savedNames(await page.submit("save", { "rows[3].count": "2" })), ["A", "B"]);
  });

  for (const [view, loop] of Object.entries({
    "a fixed number of rows": FIXED_ROWS,
    "a loop over the rows": EACH_ROW,
  })) {
    it(`does not bring back a removed row after failed posts, with ${view}`, async () => {
      const client = await rowsApp(
        loop,
        `load: () => ({ rows: [{ name: "A" }, { name: "B" }, { name: "C" }] }),
         check({ form, errors }) { if (form.rows[0].count === 13) errors.addGlobal(simpleError("Unlucky.")); },`,
      );
      const unlucky = await client.submit("/edit", "save", { "rows[0].name": "", "rows[1].count": "13" });
      const mistyped = await unlucky.submit("save", { "rows[1].count": "x" });
      assert.deepEqual([unlucky.status, mistyped.status], [422, 422]);
      assert.deepEqual(savedNames(await mistyped.submit("save", { "rows[1].count": "1" })), ["B", "C"]);
    });
  }

  it("words each limit in the notation of its field", async () => {
    const client = await appOf(
      `{ share: field.percentage({ max: 0.125 }), price: field.decimal({ min: "0.10" }),
         big: field.long({ max: 9007199254740993n }), day: field.date({ min: "2026-03-01" }),
         tags: field.list(field.string(), { minLength: 2 }) }`,
      "",
    );
    const page = await client.json("/edit?save=", { share: 0.5, price: 0, big: "9007199254740994", day: "2026-02-28" });
    assert.deepEqual(
      page.json.errors.map(({ message }) => message),
      [
        "The maximum allowed value for Share is 12.5%.",
        "The minimum allowed value for Price is 0.10.",
        "The maximum allowed value for Big is 9,007,199,254,740,993.",
        "The minimum allowed value for Day is Mar 1, 2026.",
        "The number of entries in Tags must be at least 2.",
      ],
    );
  });

  it("carries an encrypted value through a failed post, and never shows a password", async () => {
    const client = await appOf(
      `{ price: field.number({ encrypted: true, default: 1234.5 }), pin: field.password({ mask: "[0-9]+" }) }`,
      `{% hidden "price" %}{% password "pin" %}`,
    );
    const page = await client.submit("/edit", "save", { pin: "sesame" });
    assert.equal(page.status, 422);
    assert.doesNotMatch(page.html, /sesame|234\.5/);
    assert.deepEqual((await page.submit("save", { pin: "12" })).json, { price: 1234.5, pin: "12" });
  });
});
