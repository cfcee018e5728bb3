import assert from "node:assert/strict";
import { action, converter, field, formatter, forward, httpError, json, redirect, StoreUnavailable } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

const appOf = (definition, view, extensions = []) =>
  appWith({
    "actions/a.js": exporting(action({ url: "/a", view: "a", ...definition })),
    "extensions/all.js": exporting(extensions),
    "views/a.liquid": view,
  });
const formOf = (inputs) => `{% form %}${inputs}{% submit "save" %}{% endform %}`;
const save = ({ form }) => json(form);

describe("an edit page whose id is in the query", () => {
  it("loads its record again from the hidden id, and keeps the page's other parameters for its model", async () => {
    const client = await appOf(
      {
        fields: { id: field.integer(), page: field.integer(), title: field.string(), n: field.integer() },
        load: ({ form }) => (form.id === 5 ? { title: "Five" } : httpError(404)),
        model: ({ form, request }) => ({ heading: `${form.page} ${request.param("tab")}` }),
        events: { save },
      },
      `<h1>{{ heading }}</h1>${formOf('{% hidden "id" %}{% text "n" %}')}`,
    );
    const once = await client.submit("/a?id=5&page=3&tab=notes", "save", { n: "x" });
    const twice = await once.submit("save", { n: "y" });
    assert.deepEqual([twice.status, twice.find("h1").text], [422, "3 notes"]);
    assert.deepEqual((await twice.submit("save", { n: "1" })).json, { id: 5, page: null, title: "Five", n: 1 });
  });
});

describe("a hidden input", () => {
  it("keeps each row's own id, whatever the address binds", async () => {
    const rows = `{% for row in (1..3) %}${formOf('{% hidden "id", value: row %}')}{% endfor %}`;
    const page = await (await appOf({ fields: { id: field.integer() }, events: { save } }, rows)).get("/a?id=2");
    assert.deepEqual(
      page.findAll("[name=id]").map((input) => input.getAttribute("value")),
      ["1", "2", "3"],
    );
  });

  it("keeps the version that was posted when the post fails", async () => {
    let version = 0;
    const definition = {
      fields: { v: field.integer(), n: field.integer() },
      model: () => ({ version: ++version }),
      events: { save },
    };
    const client = await appOf(definition, formOf('{% hidden "v", value: version %}{% text "n" %}'));
    assert.equal((await client.submit("/a", "save", { n: "x" })).input("v"), "1");
  });

  it("goes on failing when its encrypted id was unreadable", async () => {
    const client = await appOf(
      { fields: { id: field.integer({ encrypted: true }) }, events: { save } },
      formOf('{% hidden "id" %}'),
    );
    const page = await client.submit("/a", "save", { id: "changed" });
    assert.deepEqual([page.status, (await page.submit("save")).status], [422, 422]);
  });
});

describe("a page that a handler forwards to", () => {
  it("shows the values that the handler changed, and the rest as typed", async () => {
    const fields = {
      v: field.integer(),
      note: field.string(),
      n: field.number(),
      rows: field.list(field.object({ a: field.string() })),
    };
    const change = ({ form }) => (form.rows.shift(), Object.assign(form, { v: form.v + 1, note: null }), forward("a"));
    const inputs = '{% hidden "v" %}{% text "note" %}{% text "n" %}{% text "rows[0].a" %}{% text "rows[1].a" %}';
    const client = await appOf({ fields, events: { save: change } }, formOf(inputs));
    const page = await client.submit("/a", "save", {
      v: 1,
      note: "old",
      n: "1,000.50",
      rows: [{ a: "x" }, { a: "y" }],
    });
    assert.deepEqual(
      ["v", "note", "n", "rows[0].a", "rows[1].a"].map((name) => page.input(name)),
      ["2", "", "1,000.50", "y", ""],
    );
  });
});

describe("a once event", () => {
  it("keeps its id for the retry after an outage, whose commit may have taken effect", async () => {
    const handle = () => Promise.reject(new StoreUnavailable("unknown outcome"));
    const first = await (await appOf({ events: { save: { once: true, handle } } }, formOf(""))).get("/a");
    const again = await first.submit("save");
    assert.deepEqual([again.status, again.input("_once")], [503, first.input("_once")]);
  });

  it("tells files apart by their content, and not clicks by their place", async () => {
    const handled = [];
    const handle = async ({ form }) => (handled.push(await form.doc.text()), redirect("/a"));
    const client = await appOf({ fields: { doc: field.file() }, events: { save: { once: true, handle } } }, formOf(""));
    const _once = (await client.get("/a")).input("_once");
    for (const [content, x] of [
      ["AAA", 1],
      ["AAA", 2],
      ["BBB", 2],
    ]) {
      await client.post("/a", { _once, doc: { name: "a.txt", content }, "save.x": x });
    }
    assert.deepEqual(handled, ["AAA", "BBB"]);
  });
});

describe("a session-scoped form", () => {
  class Money {
    constructor(cents) {
      this.cents = cents;
    }
    text() {
      return `${this.cents}c`;
    }
  }
  const money = [
    converter({ name: "money", convert: (text) => new Money(parseInt(text)) }),
    formatter({ name: "money", format: (value) => value.text() }),
  ];
  const definition = {
    scope: "session",
    fields: { price: field.of("money"), code: field.string({ maxLength: 3 }) },
    events: { save, draft: { validate: false, handle: save } },
  };

  it("gives back an instance of a class whole", async () => {
    const client = await appOf(definition, formOf('{% text "price" %}'), money);
    await client.submit("/a", "save", { price: "150" });
    assert.equal((await client.get("/a")).input("price"), "150c");
  });

  it("does not let an unvalidated event slip a value past the rules", async () => {
    const client = await appOf(definition, "", money);
    await client.post("/a", { draft: "", code: "ok" });
    await client.post("/a", { draft: "", code: "too long" });
    assert.equal((await client.post("/a", { save: "" })).json.code, "ok");
  });
});

describe("ordinary guesses", () => {
  it("a ticked box beats the hidden false before it", async () => {
    const client = await appOf({ fields: { b: field.boolean() }, events: { save } }, "");
    assert.equal((await client.post("/a", { b: ["false", "true"] })).json.b, true);
    assert.equal((await client.post("/a", { b: ["false"] })).json.b, false);
  });

  it("a style alone formats a date", async () => {
    const client = await appOf({}, '{{ "2026-03-01" | format: "long" }}');
    assert.equal((await client.get("/a")).text, "March 1, 2026");
  });
});

describe("rows with blank ones between", () => {
  const part = field.object({ n: field.integer({ required: true }) });
  const fields = {
    rows: field.list(
      field.object({ name: field.string(), qty: field.integer({ required: true }), parts: field.list(part) }),
    ),
  };
  const check = ({ form, errors }) =>
    form.rows.forEach(({ qty }, index) => qty > 9 && errors.add(`rows[${index}].qty`, "Too many."));
  const row =
    '{% assign at = "rows[" | append: i | append: "]" %}{% text at | append: ".name" %}{% text at | append: ".qty" %}';
  const site = (loop, load) =>
    appOf({ fields, load, events: { save: { check, handle: save } } }, formOf(`${loop}${row}{% endfor %}`));
  const FIXED = "{% for i in (0..4) %}";
  const LOOPED = "{% for each in form.rows %}{% assign i = forloop.index0 %}";
  const wrong = (page) => page.findAll("input.error").map((input) => input.getAttribute("name"));
  const names = (page) => page.findAll('input[name$=".name"]').map((input) => input.getAttribute("value"));

  it("stay in their places, with the errors of the rules and of a check", async () => {
    const client = await site(FIXED);
    const page = await client.submit("/a", "save", { "rows[1].name": "a", "rows[1].qty": "1", "rows[3].name": "b" });
    assert.deepEqual([wrong(page), names(page)], [["rows[3].qty"], ["", "a", "", "b", ""]]);
    const checked = await page.submit("save", { "rows[3].qty": "10" });
    assert.deepEqual([wrong(checked), checked.errors[0].field], [["rows[3].qty"], "rows[3].qty"]);
    assert.deepEqual(
      (await checked.submit("save", { "rows[3].qty": "2" })).json.rows.map(({ name }) => name),
      ["a", "b"],
    );
  });

  it("are named by their posted indexes in JSON, at any depth", async () => {
    const values = {
      "rows[7].qty": "1",
      "rows[7].parts[0].n": "",
      "rows[7].parts[2].n": "x",
      "rows[99999999].name": "b",
    };
    const page = await (await site(FIXED)).post("/a", values, { headers: { accept: "application/json" } });
    assert.deepEqual(
      page.json.errors.map((error) => error.field),
      ["rows[7].parts[2].n", "rows[99999999].qty"],
    );
  });

  it("close a gap that no page could have had", async () => {
    const page = await (await site(LOOPED)).post("/a", { "rows[99999999].name": "b" });
    assert.deepEqual([wrong(page), names(page)], [["rows[0].qty"], ["b"]]);
  });

  it("keep an emptied loaded row empty, and the next over its own record", async () => {
    const client = await site(LOOPED, () => ({ rows: ["a", "b", "c"].map((name) => ({ name, qty: 1 })) }));
    const emptied = { name: "", qty: "" };
    const page = await client.submit("/a", "save", { rows: [emptied, { qty: "x" }, emptied] });
    assert.deepEqual([wrong(page), names(page)], [["rows[1].qty"], ["", "b", ""]]);
    assert.deepEqual((await page.submit("save", { "rows[1].qty": "2" })).json.rows, [{ name: "b", qty: 2, parts: [] }]);
  });
});

describe("a date input", () => {
  it("takes the locale's own form from a browser that has no picker, but JSON does not", async () => {
    const client = await appOf({ fields: { day: field.date() }, events: { save } }, formOf('{% field "day" %}'));
    for (const day of ["2007-01-31", "Jan 31, 2007", "1/31/07"]) {
      assert.equal((await client.submit("/a", "save", { day })).json.day, "2007-01-31");
    }
    assert.equal((await client.json("/a", { day: "1/31/07" })).status, 422);
  });
});
