import assert from "node:assert/strict";
import fc from "fast-check";
import { ExactNumber } from "#platform/forms/input.js";
import { parseJson } from "#platform/http/json-body.js";
import { parseUrlencoded } from "#platform/http/urlencoded.js";
import { FORM, JSON_TYPE, useSites } from "./site.js";

const refusalOf = ({ status, json }) => [status, json.key, ...json.params];
const withCharset = (charset) => ({ "content-type": `${FORM["content-type"]}; charset=${charset}` });

describe("URLs", () => {
  const start = useSites();

  it("reads the query, and leaves the path encoded", async () => {
    const { json } = await (await start()).send("/a%2Fb?x=1&x=%C3%A9+z&flag");
    assert.equal(json.rawPath, "/a%2Fb");
    assert.deepEqual(json.query, { x: ["1", "é z"], flag: [""] });
  });

  for (const url of ["/%zz", "/%C3", "/a%00", "/?a=%", "/?a=%FF", "/missing?a=%", "*"]) {
    it(`refuses ${url} as malformed`, async () => {
      assert.deepEqual(refusalOf(await (await start()).send(url)), [400, "refusal.malformedUrl"]);
    });
  }

  it("takes a whole URL as the target", async () => {
    assert.equal((await (await start()).send("http://localhost/a?b=1")).json.rawPath, "/a");
  });

  it("answers an unknown URL with 404", async () => {
    assert.deepEqual(refusalOf(await (await start()).send("/missing")), [404, "refusal.notFound"]);
  });

  it("holds the query to the limits", async () => {
    const site = await start({ limits: { fields: 2, body: 20 } });
    assert.equal((await site.send("/?a&b")).status, 200);
    assert.deepEqual(refusalOf(await site.send("/?a&b&c")), [413, "refusal.tooManyFields", 2]);
    assert.equal((await site.send(`/?a=${"x".repeat(20)}`)).json.key, "refusal.bodyTooLarge");
  });
});

describe("form bodies", () => {
  const start = useSites();

  it("reads whatever a browser encodes", () => {
    const text = fc.string({ unit: "binary" });
    const property = fc.property(fc.array(fc.tuple(text, text)), (pairs) => {
      const sent = new URLSearchParams(pairs);
      const expected = new Map([...sent.keys()].map((name) => [name, sent.getAll(name)]));
      assert.deepEqual(parseUrlencoded(sent.toString(), 100), expected);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("either reads random bytes without a replacement or refuses them", () => {
    const unit = fc.constantFrom("%", "C3", "A9", "F", "=", "&", "+", "\xc3", "\xa9", "a");
    const property = fc.property(fc.string({ unit }), (bytes) => {
      try {
        return !JSON.stringify([...parseUrlencoded(bytes, 100)]).includes("\uFFFD");
      } catch (error) {
        return error.status === 400;
      }
    });
    fc.assert(property, { seed: 2, numRuns: 2000 });
  });

  it("reads unescaped UTF-8, as curl sends it", async () => {
    assert.deepEqual((await (await start()).post(FORM, "name=Zoë")).json.params, { name: ["Zoë"] });
  });

  it("honours a declared charset", async () => {
    const site = await start();
    assert.deepEqual((await site.post(withCharset("ISO-8859-1"), "a=%E9%80")).json.params, { a: ["é€"] });
    assert.deepEqual((await site.post(withCharset('"Shift_JIS"'), "a=%93%FA%96%7B")).json.params, { a: ["日本"] });
  });

  it("refuses what it cannot read, and names the cause", async () => {
    const site = await start();
    assert.deepEqual(refusalOf(await site.post(FORM, "a=100%")), [400, "refusal.malformedForm"]);
    assert.deepEqual(refusalOf(await site.post(FORM, "a=%E9")), [400, "refusal.undecodable", "UTF-8"]);
    assert.deepEqual(refusalOf(await site.post(withCharset("sjis"), "a=%93")), [400, "refusal.undecodable", "sjis"]);
    assert.deepEqual(refusalOf(await site.post(withCharset("runes"), "a=1")), [415, "refusal.charset", "runes"]);
    const packed = await site.post({ ...FORM, "content-encoding": "gzip" }, "a=1");
    assert.deepEqual(refusalOf(packed), [415, "refusal.contentEncoding", "gzip"]);
  });

  it("takes a body at the limit and refuses one past it, with or without a declared length", async () => {
    const site = await start({ limits: { body: 10 } });
    const tooLarge = [413, "refusal.bodyTooLarge", { format: "bytes", value: 10 }];
    for (const headers of [FORM, { ...FORM, "transfer-encoding": "chunked" }]) {
      assert.equal((await site.post(headers, "a=12345678")).status, 200);
      assert.deepEqual(refusalOf(await site.post(headers, "a=123456789")), tooLarge);
      assert.deepEqual(refusalOf(await site.post(headers, "a".repeat(5_000_000))), tooLarge);
    }
  });

  it("tells the kinds of body apart", async () => {
    const site = await start();
    assert.equal((await site.post({})).json.kind, "none");
    assert.equal((await site.post(FORM, "")).json.kind, "form");
    assert.equal((await site.post(JSON_TYPE, "")).json.kind, "json");
    assert.equal((await site.post({ "content-type": "application/merge-patch+json" }, "{}")).json.kind, "json");
    assert.equal((await site.post({ "content-type": "text/plain" }, "a=1")).json.kind, "other");
  });
});

describe("JSON bodies", () => {
  const start = useSites();
  const limits = { depth: 4, fields: 100 };

  it("keeps the digits of a number that JavaScript would change, and only of those", async () => {
    for (const digits of ["9007199254740993", "0.10", "-1.0", "0.1234567890123456789", "0.00000001", "1e999"]) {
      assert.deepEqual(await parseJson(`{"n": [${digits}, 2.5]}`, limits), { n: [new ExactNumber(digits), 2.5] });
    }
    assert.deepEqual(await parseJson('{"a":1e3,"b":9007199254740991,"c":10}', limits), {
      a: 1000,
      b: 2 ** 53 - 1,
      c: 10,
    });
  });

  it("gives no object inherited members, and lets the last of two keys win", async () => {
    for (const number of ["1", "1.0"]) {
      const json = await parseJson(`{"n":${number},"a":1,"a":2,"in":{"__proto__":{"admin":true}}}`, limits);
      assert.equal(json.in.admin, undefined);
      assert.equal(json.a, 2);
    }
  });

  it("skips a byte order mark", async () => {
    assert.deepEqual((await (await start()).post(JSON_TYPE, '\uFEFF{"a":1}')).json.json, { a: 1 });
  });

  it("refuses what is not an object within the limits", async () => {
    const site = await start();
    const cases = [
      ['{"a":', 400, "refusal.malformedJson"],
      ["[1]", 400, "refusal.jsonNotObject"],
      ["null", 400, "refusal.jsonNotObject"],
      ['{"a":"\\ud800"}', 400, "refusal.undecodable", "Unicode"],
      [Buffer.from('{"a":"\xe9"}', "latin1"), 400, "refusal.undecodable", "UTF-8"],
      ['{"a":[[[[1]]]]}', 413, "refusal.tooDeep", 4],
      [`{"a":${"[".repeat(40_000)}${"]".repeat(40_000)}}`, 413, "refusal.tooDeep", 4],
      [JSON.stringify({ a: Array(101).fill({}) }), 413, "refusal.tooManyFields", 100],
    ];
    for (const [body, ...expected] of cases) assert.deepEqual(refusalOf(await site.post(JSON_TYPE, body)), expected);
    assert.equal((await site.post(JSON_TYPE, '{"a":[[[1]]]}')).status, 200);
  });
});
