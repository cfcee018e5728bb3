import assert from "node:assert/strict";
import { attributesOf, formWith, textsOf } from "./page-with.js";

const fieldWith = (declaration, attributes = "", more = {}) =>
  formWith(`{% field "x" ${attributes} %}`, { fields: `{ x: ${declaration} }`, ...more });

describe("the field tag", () => {
  for (const [declaration, selector, count = 1] of [
    [`field.string({ autocomplete: "name", required: true })`, "input[type=text][autocomplete=name][required]"],
    ["field.text()", "textarea"],
    ["field.email()", "input[type=email]"],
    ["field.password()", "input[type=password]"],
    ["field.integer({ min: 0 })", "input[type=text][inputmode=numeric]"],
    ["field.decimal({ min: '0' })", "input[type=text][inputmode=decimal]"],
    ["field.integer()", "input[type=text]:not([inputmode])"],
    ["field.date()", "input[type=date]"],
    ["field.datetime()", "input[type=datetime-local]"],
    ["field.boolean()", "input[type=checkbox]"],
    ["field.boolean({ required: true })", "fieldset input[type=radio]:not([checked])", 2],
    [`field.enum(["a", "b", "c"], { required: true })`, "fieldset input[type=radio]", 3],
    [`field.enum([..."abcdefg"])`, "select option", 8],
    [`field.list(field.enum(["a", "b"]))`, "fieldset input[type=checkbox]", 2],
    ["field.list(field.file())", "input[type=file][multiple]"],
    ["field.object({ a: field.string(), b: field.string() })", "fieldset input", 2],
    ["field.list(field.string(), { minLength: 3 })", "fieldset input", 3],
    ["field.map(field.string(), { default: { 'a.b': '1', c: '2' } })", "fieldset input", 2],
  ]) {
    it(`renders ${declaration} as ${selector}, with labels`, async () => {
      const page = await fieldWith(declaration);
      assert.equal(page.findAll(`.field[data-field=x] ${selector}`).length, count);
      assert.deepEqual(
        attributesOf(page, "label", "for"),
        attributesOf(page, ".field :is(input, select, textarea)", "id"),
      );
    });
  }

  it("ties the hint and the error to the input", async () => {
    const first = await fieldWith(`field.integer({ label: "Guests", hint: "Count <everyone>" })`);
    assert.deepEqual(textsOf(first, "label"), ["Guests (optional)"]);
    const page = await first.submit("save", { x: "many" });
    const ids = page.find("[name=x][aria-invalid=true]").getAttribute("aria-describedby").split(" ");
    assert.deepEqual(
      ids.map((id) => page.find(`#${id}`).text),
      ["Count <everyone>", "The value (many) entered in field Guests must be a valid number."],
    );
  });

  it("takes its label, hint, options and kind from the template", async () => {
    const page = await fieldWith(
      "field.integer({ required: true })",
      `, label: "L", hint: "H", as: "select", options: o`,
      {
        more: `model: () => ({ o: [{ value: 1000, label: "One" }] }),`,
      },
    );
    assert.deepEqual(textsOf(page, "label, .hint, option"), ["L", "H", "Choose…", "One"]);
    assert.equal(page.find("select").getAttribute("size"), undefined);
    assert.equal((await page.submit("save", { x: "One" })).form.x, 1000);
  });

  it("keeps a No", async () => {
    const page = await (await fieldWith("field.boolean({ required: true })")).submit("save", { x: "No" });
    assert.deepEqual([page.form.x, page.input("x")], [false, "false"]);
  });

  for (const typed of ["2026-02-31", "next week"]) {
    it(`shows "${typed}" in a text input, where a date input would lose it`, async () => {
      const page = await (await fieldWith("field.date()")).submit("save", { x: typed });
      assert.equal(page.find("[name=x][type=text]").getAttribute("value"), typed);
    });
  }

  it("shows a date typed in the locale's way in a date input again", async () => {
    const first = await fieldWith("field.date()", "", { config: { locales: ["de-DE"] } });
    const wrong = await first.submit("save", { x: "bald" });
    const page = await wrong.submit("save", { x: "1.3.2026" });
    assert.equal(page.find("[name=x][type=date]").getAttribute("value"), "2026-03-01");
  });

  it("keeps the moment of an hour that occurs twice", async () => {
    const first = await fieldWith("field.datetime()", "", {
      more: `load: ({ event }) => (event ? {} : { x: new Date("2026-11-01T06:30:00Z") }),`,
      config: { timeZone: "America/New_York" },
    });
    assert.ok(first.find("[name=x][type=text]"));
    assert.equal((await first.submit("save")).form.x.toISOString(), "2026-11-01T06:30:00.000Z");
  });

  it("renders the filled rows of a list and a blank one, with each error beside its row", async () => {
    const first = await fieldWith("field.list(field.object({ n: field.integer() }))", ", rows: 3");
    const page = await first.submit("save", { x: [{ n: "" }, { n: "5" }, { n: "bad" }] });
    assert.deepEqual(attributesOf(page, ".field input", "value"), ["", "5", "bad", ""]);
    assert.deepEqual(attributesOf(page, ".error", "name"), ["x[2].n"]);
    assert.equal(page.find("[rows]"), null);
  });

  it("keeps an item of a list that did not convert, with the items after it", async () => {
    const first = await fieldWith("field.list(field.integer())", ", rows: 3");
    const page = await first.submit("save", { x: ["1", "bad", "3"] });
    assert.deepEqual(attributesOf(page, ".field input", "value"), ["1", "bad", "3", ""]);
  });

  it("joins the items of a split list", async () => {
    const page = await fieldWith(`field.list(field.string(), { split: true, default: ["a", "b"] })`);
    assert.equal(page.input("x"), "a, b");
  });
});
