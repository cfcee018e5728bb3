import assert from "node:assert/strict";
import { appWith } from "../support/app.js";

const TYPES = `import { fieldType } from "awning";
  export const sortCode = fieldType({
    name: "sortCode",
    options: { bank: { type: "string" }, region: { enum: ["north", "south"] } },
    convert(text, { options, fail }) {
      const digits = text.replace(/[ -]/g, "");
      return /^\\d{6}$/.test(digits) && digits.startsWith(options.bank ?? "") ? digits : fail("sortCode.invalid");
    },
    format: (value) => value.match(/../g).join("-"),
    widget: "text",
    attributes: { inputmode: "numeric" },
    schema: { type: "string", pattern: "^\\\\d{6}$" },
  });
  export const height = fieldType({
    name: "height",
    parts: ["feet", "inches"],
    convert({ feet, inches }, { fail }) {
      if (!/^\\d$/.test(feet)) return fail("height.invalid");
      return /^(\\d|1[01])?$/.test(inches) ? feet * 12 + Number(inches) : fail("height.tooManyInches").at("inches");
    },
    split: (value) => ({ feet: String(Math.floor(value / 12)), inches: String(value % 12) }),
    format: (value) => Math.floor(value / 12) + " ft " + (value % 12) + " in",
  });
  export const place = fieldType({
    name: "place",
    options: { country: { type: "string" } },
    parts: ({ options }) => [{ name: "street", required: true }, "town", ...(options.country ? [] : ["country"])],
    convert: (texts, { options }) => ({ country: options.country, ...texts }),
    split: (value) => value,
    schema: { type: "object", properties: { street: { type: "string" }, town: { type: "string" }, country: { type: "string" } } },
  });
  export const month = fieldType({
    name: "month",
    parts: ["month", "year"],
    literal: { expected: "a month", read: (written) => (written === "now" ? () => "2030-06" : written) },
    join: ({ month, year }) => year + "-" + month.padStart(2, "0"),
    convert: (text, { fail }) => (/^\\d{4}-\\d\\d$/.test(text) ? text : fail("month.invalid").at("year")),
    split: (value) => ({ year: value.slice(0, 4), month: value.slice(5) }),
  });`;

const MESSAGES = {
  "sortCode.invalid": "{1} is no sort code.",
  "height.invalid": "{1} is no height.",
  "height.tooManyInches": "{1} inches are too many.",
  "month.invalid": "No month.",
};

function appOf(fields, { view = "", more = "", files = {} } = {}) {
  return appWith({
    "extensions/types.js": TYPES,
    "locales/en/application.json": JSON.stringify(MESSAGES),
    "actions/edit.js": `import { action, field, json } from "awning";
      import * as types from "../extensions/types.js";
      export default action({ url: "/edit", view: "edit", fields: ${fields}, ${more}
        events: { save: ({ form }) => json(form) } });`,
    "views/edit.liquid": `{% form %}{% errors %}${view}{% submit "save" %}{% endform %}`,
    ...files,
  });
}

const faultsOf = (page) => page.errors.map(({ field, key }) => `${field} ${key.split(".").at(-1)}`);
const messagesOf = (page) => page.errors.map(({ message }) => message);

describe("a field type of one box", () => {
  const FIELDS = `{ code: field.of("sortCode", { bank: "12" }) }`;

  it("converts with its own options, and words its own error", async () => {
    const client = await appOf(FIELDS, { view: `{% field "code" %}` });
    assert.deepEqual((await client.submit("/edit", "save", { code: "12 34-56" })).json, { code: "123456" });
    const page = await client.submit("/edit", "save", { code: "99-34-56" });
    assert.deepEqual([messagesOf(page), page.input("code")], [["99-34-56 is no sort code."], "99-34-56"]);
  });

  it("formats its input, gives it its attributes, and lends its format to the filter", async () => {
    const view = `{% field "code" %}<b>{{ "654321" | format: type: "sortCode" }}</b>`;
    const page = await (await appOf(FIELDS, { view, more: `load: () => ({ code: "123456" }),` })).get("/edit");
    assert.equal(page.input("code"), "12-34-56");
    assert.equal(page.find("[name=code]").getAttribute("inputmode"), "numeric");
    assert.equal(page.find("b").text, "65-43-21");
  });

  it("has JSON bodies checked against its schema, which the event's schema holds", async () => {
    const client = await appOf(FIELDS);
    const faultsFor = async (code) => faultsOf(await client.json("/edit", { code }));
    assert.deepEqual(await faultsFor("123456"), []);
    assert.deepEqual(await faultsFor(""), []);
    assert.deepEqual(await faultsFor("12-34-56"), ["code notInSchema"]);
    assert.deepEqual(await faultsFor("abc"), ["code invalid"]);
    assert.deepEqual(await faultsFor(123456), ["code notString"]);
    assert.deepEqual(client.app.jsonSchema("edit", "save").properties.code.anyOf[0], {
      type: "string",
      pattern: "^\\d{6}$",
    });
  });

  for (const [mistake, fields, message] of [
    ["a wrong option", `{ a: field.of("sortCode", { bank: 12 }) }`, /has a wrong "bank"\. Give a text\./],
    ["a misspelt option", `{ a: field.of("sortCode", { bnak: "1" }) }`, /Did you mean "bank"\?/],
    ["a misspelt value", `{ a: field.of("sortCode", { region: "nroth" }) }`, /Did you mean "north"\?/],
    ["another type's option", `{ a: field.string({ bank: "1" }) }`, /type string, which has no option "bank"/],
    ["a misspelt type", `{ a: field.of("sortcod") }`, /Did you mean "sortCode"\?/],
    ["a wrong schema", `{ a: field.of({ ...types.sortCode, schema: { pattern: "(" } }) }`, /whose schema is wrong/],
    ["a mask on several boxes", `{ a: field.of("height", { mask: "1" }) }`, /has no option "mask"/],
  ]) {
    it(`stops start-up for ${mistake}`, () => assert.rejects(appOf(fields), { code: "AWN_BAD_FIELD", message }));
  }
});

describe("a field type of several boxes", () => {
  const FIELDS = `{ height: field.of(types.height, { required: true, min: 48 }) }`;
  const view = `{% field "height" %}`;
  const typed = (feet, inches) => ({ "height.feet": feet, "height.inches": inches });
  const shown = (page) => typed(page.input("height.feet"), page.input("height.inches"));

  it("shows a value in its boxes, and makes one value of them", async () => {
    const page = await (await appOf(FIELDS, { view, more: "load: () => ({ height: 70 })," })).get("/edit");
    assert.deepEqual(shown(page), typed("5", "10"));
    assert.deepEqual((await page.submit("save")).json, { height: 70 });
    assert.deepEqual((await page.submit("save", typed(" ６", "\u200b"))).json, { height: 72 });
  });

  it("keeps what was typed in each, with the error at the part that it names", async () => {
    const client = await appOf(FIELDS, { view });
    const page = await client.submit("/edit", "save", typed("5", "13"));
    assert.deepEqual([faultsOf(page), shown(page)], [["height.inches tooManyInches"], typed("5", "13")]);
    assert.deepEqual(messagesOf(page), ["13 inches are too many."]);
    assert.deepEqual(messagesOf(await page.submit("save", typed("x", "1"))), ["x 1 is no height."]);
  });

  it("has the rules of any field", async () => {
    const client = await appOf(FIELDS);
    assert.deepEqual(faultsOf(await client.post("/edit", typed("", " "))), ["height valueNotPresent"]);
    assert.deepEqual(faultsOf(await client.post("/edit", typed("5", "1\0"))), ["height.inches forbiddenCharacter"]);
    assert.match(messagesOf(await client.post("/edit", typed("3", "0")))[0], /4 ft 0 in/);
  });

  it("stands in rows, where a blank one is skipped and an error keeps its place", async () => {
    const client = await appOf(`{ all: field.list(field.of("height")) }`);
    const rows = { "all[0].feet": "", "all[0].inches": "", "all[1].feet": "5", "all[1].inches": "1" };
    assert.deepEqual((await client.post("/edit", rows)).json, { all: [61] });
    const page = await client.post(
      "/edit",
      { ...rows, "all[1].inches": "40" },
      { headers: { accept: "application/json" } },
    );
    assert.deepEqual(
      page.json.errors.map(({ field }) => field),
      ["all[1].inches"],
    );
  });

  it("takes its parts from JSON, or with a schema the value itself", async () => {
    const client = await appOf(`{ height: field.of("height"), home: field.of("place", { country: "GB" }) }`);
    const home = { street: "1 High St", town: "Bath" };
    const { json } = await client.json("/edit", { height: { feet: 5, inches: "2" }, home });
    assert.deepEqual(json, { height: 62, home: { country: "GB", ...home } });
    const refused = await client.json("/edit", { height: 62, home: { street: 1 } });
    assert.deepEqual(faultsOf(refused), ["height notObject", "home notInSchema"]);
    assert.deepEqual((await client.json("/edit", { height: null })).json, { height: null, home: null });
  });

  it("may vary its parts by an option, and require some once any is filled", async () => {
    const client = await appOf(`{ home: field.of("place", { country: "GB" }), away: field.of("place") }`);
    const post = { "home.street": "A", "home.country": "FR", "away.street": "B", "away.country": "FR" };
    const { home, away } = (await client.post("/edit", post)).json;
    assert.deepEqual([home.country, away.country], ["GB", "FR"]);
    assert.deepEqual(faultsOf(await client.post("/edit", { "home.town": "Bath", "away.town": "" })), [
      "home.street valueNotPresent",
    ]);
  });

  it("is asked in one box or in several when it can join them", async () => {
    const client = await appOf(`{ since: field.of("month", { max: "now" }) }`);
    const parts = (month, year) => ({ "since.month": month, "since.year": year });
    assert.deepEqual((await client.post("/edit", { since: "2026-03" })).json, { since: "2026-03" });
    assert.deepEqual((await client.post("/edit", parts("3", "2026"))).json, { since: "2026-03" });
    assert.deepEqual(faultsOf(await client.post("/edit", parts("7", "2030"))), ["since valueAboveMaximum"]);
    assert.deepEqual(faultsOf(await client.post("/edit", parts("3", "x"))), ["since.year invalid"]);
    assert.deepEqual(faultsOf(await client.post("/edit", { since: "x" })), ["since invalid"]);
  });

  it("cannot have an encrypted value changed through its parts", async () => {
    const client = await appOf(`{ since: field.of("month", { encrypted: true }) }`);
    assert.deepEqual((await client.post("/edit", { "since.month": "3", "since.year": "2026" })).json, { since: null });
  });

  it("is asked and reviewed in a YAML wizard", async () => {
    const wizard = `steps:
  about:
    fields:
      height: { type: height, required: true }
      code: { type: sortCode, bank: "12" }
finish: [store]
`;
    const client = await appOf("{}", { files: { "wizards/apply.yaml": wizard } });
    const review = await client.submit("/apply", "next", { ...typed("5", "10"), code: "123456" });
    assert.match(review.text, /5 ft 10 in.*12-34-56/);
    assert.deepEqual(shown(await review.submit("back")), typed("5", "10"));
  });
});

describe("an application's own name", () => {
  const own = (code) => ({
    files: { "extensions/own.js": `import { converter, fieldType, formatter } from "awning"; ${code}` },
  });

  it("replaces only the reading or writing of a built-in type, as a converter or formatter", async () => {
    const client = await appOf(`{ n: field.integer({ min: 1, default: 7 }) }`, {
      view: `{% field "n" %}`,
      ...own(`export const read = converter({ name: "integer", convert: (text) => Math.round(text.replace("#", "")) });
        export const write = formatter({ name: "integer", format: (value) => "#" + value });`),
    });
    const page = await client.get("/edit");
    assert.deepEqual([page.input("n"), page.find("[name=n]").getAttribute("inputmode")], ["#7", "numeric"]);
    assert.deepEqual(faultsOf(await page.submit("save", { n: "#0" })), ["n valueBelowMinimum"]);
    assert.deepEqual((await client.json("/edit", { n: 1.6 })).json, { n: 2 });
    assert.deepEqual(faultsOf(await client.json("/edit", { n: "2" })), ["n notNumber"]);
  });

  it("replaces the whole of a built-in type, as a field type", async () => {
    const client = await appOf(`{ d: field.date() }`, {
      view: `{% field "d" %}`,
      ...own(
        `export default fieldType({ name: "date", convert: (text) => text.toUpperCase(), format: (text) => text });`,
      ),
    });
    const page = await client.get("/edit");
    assert.equal(page.find("[name=d]").getAttribute("type"), "text");
    assert.deepEqual((await page.submit("save", { d: "soon" })).json, { d: "SOON" });
  });

  it("takes nothing from any other type of that name, as a converter", async () => {
    const client = await appOf(`{ h: field.of({ name: "height", convert: (text) => text + " cm" }) }`, {
      view: `{% field "h" %}`,
    });
    assert.deepEqual((await client.submit("/edit", "save", { h: "170" })).json, { h: "170 cm" });
  });
});
