import assert from "node:assert/strict";
import { attributesOf, formWith, textsOf } from "./page-with.js";

const typeFile = (definition) => ({
  "extensions/types.js": `import { fieldType } from "awning"; export default fieldType(${definition});`,
});

describe("a field that is the page's heading", () => {
  const fields = `{ name: field.string({ label: "Who?" }), owns: field.boolean({ required: true, label: "Yours?" }) }`;

  it("has its label or legend as the heading, and guidance under it", async () => {
    const body = `{% capture why %}<p>Why</p>{% endcapture %}{% field "name", heading: true, content: why %}{% field "owns", heading: true %}`;
    const page = await formWith(body, { fields });
    assert.deepEqual(textsOf(page, "h1 > label[for=name], h1 + p, legend > h1"), ["Who? (optional)", "Why", "Yours?"]);
    assert.doesNotMatch(page.html, / (heading|content)\b/);
  });

  it("gets a heading although its widget writes none", async () => {
    const files = { "layouts/widgets/text.liquid": `<input name="{{ field.name }}">` };
    const page = await formWith(`{% field "name", heading: true, content: "<Why>" %}`, { fields, files });
    assert.match(page.html, /<h1>Who\?<\/h1>&lt;Why&gt;<input name="name">/);
  });
});

describe("the error summary", () => {
  it("takes the focus from the first input in error when it is asked to", async () => {
    const fields = "{ age: field.integer() }";
    const first = await formWith(`{% errors focus: true %}{% field "age" %}`, { fields });
    const page = await first.submit("save", { age: "old" });
    assert.deepEqual(attributesOf(page, "[autofocus]", "class"), ["error-summary"]);
    assert.deepEqual(attributesOf(page, "[autofocus]", "tabindex"), ["-1"]);
  });
});

describe("a one-line box", () => {
  it("takes its prefix, suffix and width from its type, unless the tag gives them", async () => {
    const files = typeFile(`{ name: "rent", convert: (text) => text, attributes: { prefix: "<£", width: 10 } }`);
    const fields = `{ a: field.of("rent"), b: field.of("rent") }`;
    const page = await formWith(`{% field "a" %}{% field "b", width: 4, suffix: "a week" %}`, { fields, files });
    assert.deepEqual(textsOf(page, ".affixed > span"), ["<£", "<£", "a week"]);
    assert.deepEqual(attributesOf(page, ".affixed input", "size"), ["10", "4"]);
    assert.deepEqual(attributesOf(page, ".affixed input", "aria-describedby"), ["a--prefix", "b--prefix b--suffix"]);
    assert.doesNotMatch(page.html, / (prefix|suffix|width)=/);
  });

  it("stays left-to-right on a right-to-left page where it holds an address", async () => {
    const fields = "{ name: field.string(), mail: field.email(), phone: field.string() }";
    const body = `{% field "name" %}{% field "mail" %}{% field "phone", as: "tel" %}`;
    const page = await formWith(body, { fields, config: { locales: ["ar"] } });
    assert.deepEqual(attributesOf(page, "input[dir=ltr]", "name"), ["mail", "phone"]);
  });
});

describe("an address in error", () => {
  it("gives each box's error a line, and never marks an optional box", async () => {
    const fields = `{ home: field.of("address", { country: "GB", required: true }) }`;
    const empty = await (await formWith(`{% field "home" %}`, { fields })).submit("save", {});
    assert.deepEqual(attributesOf(empty, "[aria-invalid]", "name"), ["home.line1", "home.town", "home.postcode"]);
    const partial = await empty.submit("save", { "home.line1": "1 High Street" });
    assert.equal(partial.find(".field-error").innerHTML.split("<br>").length, 2);
  });
});

describe("an answer with a number input beside a text box", () => {
  const files = typeFile(`{
    name: "range",
    parts: [{ name: "from", attributes: { type: "number" } }, "to"],
    convert: (texts, { exact }) =>
      [texts.from, texts.to].map((text) => Number(exact ? text : text.replace(".", "").replace(",", "."))),
    split: ([from, to], { exact }) =>
      exact ? { from: String(from), to: String(to) } : { from: from.toLocaleString("de"), to: to.toLocaleString("de") },
  }`);
  const options = { fields: `{ r: field.of("range", { default: [1.5, 2500] }) }`, files, config: { locales: ["de"] } };

  for (const body of [`{% field "r" %}`, `{% text "r.from", type: "number" %}{% text "r.to" %}`]) {
    it(`is written and read in the person's notation, by ${body}`, async () => {
      const first = await formWith(body, options);
      assert.deepEqual(attributesOf(first, "input[type=text]", "value"), ["1,5", "2.500"]);
      assert.deepEqual((await first.submit("save", { "r.to": "1.500" })).form.r, [1.5, 1500]);
    });
  }

  it("is still read in a machine's notation where every box is a number input", async () => {
    const first = await formWith(`{% text "r.from", type: "number" %}{% text "r.to", type: "number" %}`, options);
    assert.deepEqual(attributesOf(first, "input[type=number]", "value"), ["1.5", "2500"]);
    assert.deepEqual((await first.submit("save", {})).form.r, [1.5, 2500]);
  });
});
