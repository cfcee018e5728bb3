import assert from "node:assert/strict";
import { attributesOf, formWith, textsOf } from "./page-with.js";

const MODEL = `model: () => ({
  people: [
    { id: 1000, name: "Zoe", team: { name: "B" } },
    { id: 2, name: "Émile <e>", team: { name: "B" } },
    { id: 3, name: "Max", team: { name: "A" } },
  ],
  sizes: new Map([["s", "Small"], ["l", "Large"]]),
  years: [2026, 2025],
}),`;

const selectWith = (options, { attributes = "", field = "field.string()", ...more } = {}) =>
  formWith(`{% select "x" ${attributes} %}${options}{% endselect %}`, {
    fields: `{ x: ${field} }`,
    more: MODEL,
    ...more,
  });

describe("the option tags", () => {
  it("group a collection and sort it as the locale does", async () => {
    const page = await selectWith(
      `{% options-collection people, value: "id", label: "name", group: "team.name", sort: "team.name, label" %}`,
      { field: "field.integer({ default: 1000 })" },
    );
    assert.deepEqual(attributesOf(page, "optgroup", "label"), ["A", "B"]);
    assert.deepEqual(textsOf(page, "optgroup option"), ["Max", "Émile <e>", "Zoe"]);
    assert.equal(page.input("x"), "1000");
  });

  it("write a year without a grouping mark", async () => {
    const page = await selectWith(`{% options-collection collection: years, sort: "value" %}`, {
      field: "field.integer()",
    });
    assert.deepEqual(textsOf(page, "option"), ["2025", "2026"]);
  });

  it("write objects through the formatter of the field's type", async () => {
    const person = `import { converter, formatter } from "awning";
      export const read = converter({ name: "person", convert: (text) => ({ id: Number(text) }) });
      export const write = formatter({ name: "person", format: ({ id }) => String(id) });`;
    const first = await selectWith(`{% options-collection people, label: "name" %}`, {
      field: `field.of("person")`,
      files: { "extensions/person.js": person },
    });
    const page = await first.submit("save", { x: "Max" });
    assert.deepEqual([page.form.x, page.input("x")], [{ id: 3 }, "3"]);
  });

  it("draw a map, with the select's value chosen", async () => {
    const page = await selectWith(`{% options-map sizes %}`, { attributes: `, value: "l"` });
    assert.deepEqual(textsOf(page, "option"), ["Small", "Large"]);
    assert.equal(page.input("x"), "l");
  });

  it("draw the declared values of an enum, with the bundle's labels", async () => {
    const page = await selectWith(`{% options-enumeration sort: "label" %}`, {
      field: `field.enum(["low", "high"])`,
      files: { "locales/en/application.json": { "x.low": "Whenever", "x.high": "Urgent" } },
    });
    assert.deepEqual(attributesOf(page, "option", "value"), ["high", "low"]);
    assert.deepEqual(textsOf(page, "option"), ["Urgent", "Whenever"]);
  });

  it("label an enum's values as label says, unless the bundle does", async () => {
    const page = await selectWith(
      `{% options-enumeration label: "name" %}{% options-enumeration label: sizes %}
       {% options-enumeration shirts, label: "text.long" %}{% options-enumeration label: "unknown" %}`,
      {
        field: `field.enum(["s", "l"], { labels: { s: "Declared" } })`,
        more: `model: () => ({ sizes: { s: "Small", l: "Large" }, shirts: { s: { text: { long: "<Slim>" } }, l: {} } }),`,
        files: { "locales/en/application.json": { "x.l": "L" } },
      },
    );
    assert.deepEqual(textsOf(page, "option"), ["s", "L", "Small", "L", "<Slim>", "L", "Declared", "L"]);
    assert.equal(attributesOf(page, "option", "value").join(""), "slslslsl");
  });

  it("heed selected only while the select has no value", async () => {
    const first = await selectWith(
      `{% option "" %}None{% endoption %}{% option "b", selected %}{% option label: "c & d" %}`,
    );
    assert.equal(first.input("x"), "b");
    for (const x of ["", "c & d"]) {
      assert.deepEqual(attributesOf(await first.submit("save", { x }), "[selected]", "value"), [x]);
    }
  });
});
