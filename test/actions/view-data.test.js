import assert from "node:assert/strict";
import { action, field, forward, httpError, json } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

const siteOf = (definition, views) =>
  appWith({
    "actions/a.js": exporting(action({ url: "/a", view: "page", ...definition })),
    ...Object.fromEntries(Object.entries(views).map(([name, text]) => [`views/${name}.liquid`, text])),
  });
const formOf = (body) => `{% form %}{% errors %}${body}{% submit "save" %}{% endform %}`;
const save = ({ form }) => json(form);

describe("an action's options", () => {
  const CITIES = { fr: ["Paris", "Lyon"], de: [{ value: "Köln", label: "Cologne" }] };
  const places = {
    fields: { country: field.string(), city: field.string() },
    options: { country: () => Object.keys(CITIES), city: ({ form }) => CITIES[form.country ?? "fr"] },
    events: { save, peek: { validate: false, handle: save } },
    defaultEvent: "save",
  };
  const site = (more) =>
    siteOf(
      { ...places, ...more },
      { page: `[{{ seen }}]${formOf('{% field "country" %}{% field "city", as: "select" %}')}` },
    );

  it("are what the field offers", async () => {
    const page = await (await site()).get("/a?country=de");
    assert.match(page.html, /<option value="Köln">Cologne<\/option>/);
    assert.doesNotMatch(page.html, /Paris/);
    assert.deepEqual((await page.submit("save", { city: "Köln" })).json, { country: "de", city: "Köln" });
  });

  it("refuse a city of another country, in a form and in JSON", async () => {
    const client = await site();
    const values = { country: "de", city: "Paris" };
    const page = await client.post("/a", values);
    assert.deepEqual([page.status, page.errors.map((error) => error.field)], [422, ["city"]]);
    assert.match(page.html, /Cologne/);
    assert.deepEqual(
      (await client.json("/a", values)).json.errors.map((error) => error.field),
      ["city"],
    );
  });

  it("keep a refused value from a later function, a model and an event that does not validate", async () => {
    const client = await site({ model: ({ form }) => ({ seen: `${form.country} ${form.city}` }) });
    assert.match((await client.get("/a?country=xx&city=Köln")).text, /\[null null\]/);
    assert.deepEqual((await client.post("/a/peek", { country: "fr", city: "Köln" })).json, {
      country: "fr",
      city: null,
    });
  });

  it("apply to a field in each row, and to each item of a list", async () => {
    const client = await siteOf(
      {
        fields: { lines: field.list(field.object({ product: field.integer() })), tags: field.list(field.string()) },
        options: { "lines.product": () => [{ value: 1000, label: "Tea" }], tags: () => ["a", "b"] },
        events: { save },
      },
      { page: formOf('{% field "lines[0].product" %}{% field "tags" %}') },
    );
    const saved = await client.submit("/a", "save", { "lines[0].product": "1000", tags: ["b"] });
    assert.deepEqual(saved.json, { lines: [{ product: 1000 }], tags: ["b"] });
    const page = await client.post("/a", { "lines[0].product": "1000", "lines[1].product": "7", tags: ["a", "z"] });
    assert.deepEqual(
      page.errors.map((error) => error.field),
      ["lines[1].product", "tags"],
    );
  });

  it("stop start-up when they name no field", async () => {
    await assert.rejects(site({ options: { citty: () => [] } }), /AWN_UNKNOWN_FIELD.*"citty".*Did you mean "city"/s);
  });
});

describe("a view's own loader", () => {
  const site = (load) =>
    siteOf(
      {
        fields: { id: field.integer(), n: field.integer() },
        model: () => ({ shared: "shared" }),
        views: { edit: load },
        events: { save, edit: { get: true, validate: false, handle: () => forward("edit") } },
      },
      { page: "{{ shared }} [{{ title }}]", edit: `{{ shared }} [{{ title }}]${formOf('{% field "n" %}')}` },
    );

  it("runs for that view alone, and again after a failed post", async () => {
    const client = await site(({ form }) => ({ title: `Order ${form.id}` }));
    assert.equal((await client.get("/a")).text, "shared []");
    const failed = await client.submit("/a?edit&id=7", "save", { n: "x" });
    assert.equal(failed.status, 422);
    assert.match(failed.text, /shared \[Order 7\]/);
  });

  it("may answer with a resolution", async () => {
    assert.equal((await (await site(() => httpError(404))).get("/a?edit")).status, 404);
  });
});
