import assert from "node:assert/strict";
import { action, field, json, redirect } from "awning";
import fc from "fast-check";
import { defaultUrl } from "#platform/actions/routing/url-pattern.js";
import { fillPattern, matchPattern, parseUrlPattern } from "#platform/actions/routing/url-pattern.js";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";
import { referenceData } from "../support/reference-data.js";

function echo(url) {
  const names = [...url.matchAll(/\{([\w.]+)/g)].map(([, name]) => name);
  const handle = ({ request, event }) => {
    const params = Object.fromEntries(names.map((name) => [name, request.param(name)]));
    return json({ pattern: url, params, event: event === "view" ? null : event });
  };
  const events = Object.fromEntries(["view", "edit", "save", "delete"].map((name) => [name, { get: true, handle }]));
  return exporting(action({ url, events, defaultEvent: "view" }));
}
const appOf = (patterns) => appWith(Object.fromEntries(patterns.map((url, i) => [`actions/a${i}.js`, echo(url)])));

describe("clean URLs, against the answers of Stripes", () => {
  const vectors = referenceData("stripes/vectors.json")?.bindings;
  if (!vectors) return it.skip("needs the reference vectors");

  // Where Stripes fails on a request, Awning refuses to start, or the shorter pattern answers.
  const CONFLICTS = { "/foo": "/foo/{a}", "/p/1": 404, "/foo/1": "AWN_URL_CLASH", "/same": "AWN_URL_CLASH" };
  const QUIRKS = { "/user/42/bogus": 400, "/shop/books/other/7": 404 };

  for (const { patterns, path, pattern, params, event, quirk, error } of vectors) {
    it(`${path} among ${patterns.join(" and ")}`, async () => {
      const expected =
        error === "invalidPattern" ? "AWN_BAD_URL_PATTERN" : error ? CONFLICTS[path] : quirk && QUIRKS[path];
      if (/^AWN/.test(expected)) return assert.rejects(appOf(patterns), { code: expected });
      const page = await (await appOf(patterns)).get(path);
      if (typeof expected === "number" || !(pattern ?? expected)) return assert.equal(page.status, expected || 404);
      assert.deepEqual(page.json, { pattern: pattern ?? expected, params, event: quirk ? null : event });
    });
  }
});

describe("URLs", () => {
  it("are made from file names", () => {
    assert.equal(defaultUrl("examples/quickstart/calculator"), "/examples/quickstart/Calculator.action");
    for (const name of ["hello-world", "hello_world", "helloWorld", "HelloWorldActionBean", "helloWorld.action"]) {
      assert.equal(defaultUrl(name), "/HelloWorld.action");
    }
    assert.equal(defaultUrl("transaction"), "/Transaction.action");
    assert.equal(defaultUrl("coffee-bean"), "/CoffeeBean.action");
  });

  it("do not let an action at / or at a plain path answer for others", async () => {
    const client = await appOf(["/", "/bugs"]);
    for (const path of ["/nothing", "/edit", "/bugs/nothing", "/BUGS"])
      assert.equal((await client.get(path)).status, 404);
  });

  it("may hold any letter, and decode a value once", async () => {
    const client = await appOf(["/straße/{name}"]);
    assert.deepEqual((await client.get("/stra%c3%9fe/a%2Fb%2520")).json.params, { name: "a/b%20" });
  });

  it("give back any value that was put into them", () => {
    const value = fc.string({ unit: "grapheme", minLength: 1 }).filter((text) => !/^\.\.?$/.test(text));
    const source = fc.constantFrom("/r/{a}-{b}", "/r/{a}/x/{b}.html", "/{a}/{b}", "/r{a}.{b}/end");
    const property = fc.property(source, value, value, (text, a, b) => {
      const pattern = parseUrlPattern(text);
      const path = fillPattern(pattern, new Map(Object.entries({ a: [a], b: [b] })));
      assert.deepEqual(Object.fromEntries(matchPattern(pattern, path).params), { a, b });
    });
    fc.assert(property, { seed: 3, numRuns: 2000 });
  });

  it("are parsed or refused by name, whatever the pattern and the path", () => {
    const text = fc.string({ unit: fc.constantFrom(..."/{}\\=$.-%a2Fé\ud800", "{$event}", "{x}"), maxLength: 14 });
    const property = fc.property(text, text, (source, path) => {
      let pattern;
      try {
        pattern = parseUrlPattern(`/${source}`);
      } catch (error) {
        return assert.equal(error.code, "AWN_BAD_URL_PATTERN");
      }
      if (pattern.slots.length)
        assert.ok([...(matchPattern(pattern, `/${path}`)?.params.values() ?? [])].every(Boolean));
      assert.match(fillPattern(pattern, new Map([["x", [path]]])), /^\/[\x21-\x7e]*$/);
    });
    fc.assert(property, { seed: 4, numRuns: 5000 });
  });
});

describe("links", () => {
  const target = action({
    url: "/bugs/{id}/{tab=main}/{$event}",
    fields: {
      id: field.integer(),
      tab: field.string(),
      ratio: field.number(),
      share: field.percentage(),
      tags: field.list(field.string()),
      secret: field.integer({ encrypted: true }),
    },
    events: { show: { get: true, handle: ({ form }) => json(form) } },
  });

  async function follow(to, options, config = {}) {
    const jump = action({ events: { go: { get: true, handle: () => redirect(to, options) } } });
    const client = await appWith(
      { "actions/admin/bug.js": exporting(target), "actions/jump.js": exporting(jump) },
      { config },
    );
    const { headers } = await client.get(`${config.basePath ?? ""}/Jump.action`, { follow: false });
    return { location: headers.location, form: async () => (await client.get(headers.location)).json };
  }

  for (const [to, options, location] of [
    [target, { params: { id: 3 } }, "/bugs/3/main"],
    ["admin/bug", { params: { id: 3, tags: ["a", "b c"] }, event: "show" }, "/bugs/3/main/show?tags=a&tags=b%20c"],
    ["bug", { params: { tab: "x", id: null }, event: "show", anchor: "top" }, "/bugs?tab=x&show=#top"],
    [target, { params: { id: 3, tab: ".." } }, "/bugs/3?tab=.."],
    ["/other?a=1#x", { params: { b: "&" } }, "/other?a=1&b=%26#x"],
    ["/süß\r\nSet-Cookie: a", {}, "/s%C3%BC%C3%9F%0D%0ASet-Cookie:%20a"],
    ["//elsewhere.example/x", {}, "/elsewhere.example/x"],
    ["/\\elsewhere.example", {}, "/%5Celsewhere.example"],
    ["https://elsewhere.example/pay", { params: { n: 1 } }, "https://elsewhere.example/pay?n=1"],
  ]) {
    it(`lead to ${location}`, async () => assert.equal((await follow(to, options)).location, location));
  }

  it("carry the base path", async () => {
    assert.equal((await follow("/other", {}, { basePath: "/app" })).location, "/app/other");
  });

  it("do not gain it twice", async () => {
    assert.equal((await follow("/app/bugs/3", {}, { basePath: "/app" })).location, "/app/bugs/3");
  });

  it("mean the same number in every locale", async () => {
    const link = await follow(target, { params: { id: 1234, ratio: 1.234, share: 1 } }, { locales: ["de-DE"] });
    const { id, ratio, share } = await link.form();
    assert.deepEqual([id, ratio, share], [1234, 1.234, 1]);
  });

  it("hide an encrypted field's value", async () => {
    const link = await follow(target, { params: { id: 1, secret: 987654321 } });
    assert.doesNotMatch(link.location, /987654321/);
    assert.equal((await link.form()).secret, 987654321);
  });
});
