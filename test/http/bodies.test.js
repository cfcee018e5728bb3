import assert from "node:assert/strict";
import fc from "fast-check";
import { field, json as asJson } from "awning";
import { FORM, JSON_TYPE, refusalOf, useServers } from "./support.js";

const withCharset = (charset) => ({ "content-type": `${FORM["content-type"]}; charset=${charset}` });

describe("URLs", () => {
  const start = useServers();

  it("reads the query, and keeps an encoded slash in its segment", async () => {
    const { json } = await (await start()).send("/echo/a%2Fb?a=1&a=%C3%A9+z&b");
    assert.deepEqual([json.path, json.a, json.b], ["/echo/a%2Fb", ["1", "é z"], [""]]);
  });

  it("refuses a path that cannot be decoded", async () => {
    const site = await start();
    for (const url of ["/%zz", "/%C3", "/a%00", "*"]) {
      assert.deepEqual(refusalOf(await site.send(url)), [400, "refusal.malformedUrl"], url);
    }
  });

  const BROKEN = ["%", "100%", "%zz", "50%+off", "%FF", "%C3", "%ED%A0%80"];

  it("ignores a parameter that cannot be decoded, when nothing reads it", async () => {
    const site = await start({ files: { "public/a.txt": "file" } });
    for (const text of BROKEN) {
      for (const query of [`utm=${text}`, `${text}=1`, text]) {
        const { status, json } = await site.send(`/?a=%C3%A9&${query}&b=2`);
        assert.deepEqual([status, json.a, json.b], [200, ["é"], ["2"]], query);
      }
    }
    assert.deepEqual((await site.send("/?utm=%", { method: "POST", headers: FORM, body: "a=1" })).json.a, ["1"]);
    assert.equal((await site.send("/a.txt?utm=%")).text, "file");
    assert.deepEqual(refusalOf(await site.send("/no/page?utm=%")), [404, "refusal.notFound"]);
  });

  it("refuses a parameter that cannot be decoded, when something reads it", async () => {
    const fields = { q: field.string(), notes: field.map(field.string()) };
    const site = await start({ fields, respond: ({ request }) => asJson({ a: request.param("a") }) });
    for (const text of BROKEN) {
      for (const query of [`q=${text}`, `a=${text}`, `q=1&q=${text}`, `notes[${text}]=1`, `_eventName=${text}`]) {
        assert.deepEqual(refusalOf(await site.send(`/?${query}`)), [400, "refusal.malformedUrl"], query);
      }
    }
  });

  it("takes a whole URL as the target", async () => {
    assert.equal((await (await start()).send("http://localhost/echo/a?b=1")).json.path, "/echo/a");
  });

  it("holds the query to the limits", async () => {
    const site = await start({ limits: { fields: 2, body: 20 } });
    assert.equal((await site.send("/?a&b")).status, 200);
    assert.deepEqual(refusalOf(await site.send("/?a&b&c")), [413, "refusal.tooManyFields"]);
    assert.deepEqual(refusalOf(await site.send(`/?a=${"x".repeat(20)}`)), [413, "refusal.bodyTooLarge"]);
  });
});

describe("form bodies", () => {
  const start = useServers();

  it("reads whatever a browser encodes", async () => {
    const site = await start();
    const pairs = fc.array(fc.tuple(fc.constantFrom("a", "b", "a=&é"), fc.string({ unit: "binary" })));
    for (const sent of fc.sample(pairs, { seed: 1, numRuns: 200 }).map((list) => new URLSearchParams(list))) {
      const { json } = await site.post(FORM, sent.toString());
      assert.deepEqual([json.a, json.b], [sent.getAll("a"), sent.getAll("b")]);
    }
  });

  it("either reads random bytes without a replacement or refuses them", async () => {
    const site = await start();
    const unit = fc.constantFrom("%", "%C3", "%A9", "F", "=", "&a=", "+", "\xc3", "\xa9", "a");
    const statuses = new Set();
    for (const bytes of fc.sample(fc.string({ unit, maxLength: 5 }), { seed: 2, numRuns: 400 })) {
      const { status, text } = await site.post(FORM, Buffer.from(`a=${bytes}`, "latin1"));
      statuses.add(status);
      assert.ok(!text.includes("\uFFFD"), bytes);
    }
    assert.deepEqual([...statuses].sort(), [200, 400]);
  });

  it("reads unescaped UTF-8, as curl sends it", async () => {
    assert.deepEqual((await (await start()).post(FORM, "a=Zoë")).json.a, ["Zoë"]);
  });

  it("honours a declared charset", async () => {
    const site = await start();
    assert.deepEqual((await site.post(withCharset("ISO-8859-1"), "a=%E9%80")).json.a, ["é€"]);
    assert.deepEqual((await site.post(withCharset('"Shift_JIS"'), "a=%93%FA%96%7B")).json.a, ["日本"]);
  });

  it("refuses what it cannot read, and names the cause", async () => {
    const site = await start();
    assert.deepEqual(refusalOf(await site.post(FORM, "a=100%")), [400, "refusal.malformedForm"]);
    assert.deepEqual(refusalOf(await site.post(FORM, "a=%E9")), [400, "refusal.undecodable"]);
    assert.deepEqual(refusalOf(await site.post(withCharset("sjis"), "a=%93")), [400, "refusal.undecodable"]);
    assert.deepEqual(refusalOf(await site.post(withCharset("runes"), "a=1")), [415, "refusal.charset"]);
    const packed = await site.post({ ...FORM, "content-encoding": "gzip" }, "a=1");
    assert.deepEqual(refusalOf(packed), [415, "refusal.contentEncoding"]);
  });

  it("takes a body at the limit and refuses one past it, with or without a declared length", async () => {
    const site = await start({ limits: { body: 10 } });
    const tooLarge = [413, "refusal.bodyTooLarge"];
    for (const headers of [FORM, { ...FORM, "transfer-encoding": "chunked" }]) {
      assert.equal((await site.post(headers, "a=12345678")).status, 200);
      assert.deepEqual(refusalOf(await site.post(headers, "a=123456789")), tooLarge);
      assert.deepEqual(refusalOf(await site.post(headers, "&".repeat(11))), tooLarge);
      assert.deepEqual(refusalOf(await site.post(headers, "a".repeat(5_000_000))), tooLarge);
    }
  });

  it("tells the kinds of body apart", async () => {
    const site = await start();
    assert.equal((await site.post({})).json.bodyKind, "none");
    assert.equal((await site.post(FORM, "")).json.bodyKind, "form");
    assert.equal((await site.post(JSON_TYPE, "")).json.bodyKind, "json");
    assert.equal((await site.post({ "content-type": "application/merge-patch+json" }, "{}")).json.bodyKind, "json");
    assert.equal((await site.post({ "content-type": "text/plain" }, "a=1")).status, 415);
  });
});

describe("JSON bodies", () => {
  const start = useServers();

  it("keeps the digits of a number that JavaScript would change", async () => {
    const site = await start();
    for (const digits of ["9007199254740993", "0.10", "-1.0", "0.1234567890123456789", "0.00000001", "1e999"]) {
      assert.deepEqual((await site.post(JSON_TYPE, `{"a": [${digits}, 2.5]}`)).json.a, [digits, "2.5"]);
    }
    const { json } = await site.post(JSON_TYPE, '{"a":[1e3,9007199254740991,10]}');
    assert.deepEqual(json.a, ["1000", "9007199254740991", "10"]);
  });

  it("gives no object inherited members, and lets the last of two keys win", async () => {
    const fields = { a: field.integer(), user: field.object({ admin: field.boolean() }) };
    const site = await start({ fields, respond: ({ form }) => asJson(form) });
    for (const number of ["1", "1.0"]) {
      const { json } = await site.post(JSON_TYPE, `{"n":${number},"a":1,"a":2,"user":{"__proto__":{"admin":true}}}`);
      assert.deepEqual([json.a, Boolean(json.user.admin)], [2, false]);
    }
  });

  it("skips a byte order mark", async () => {
    assert.deepEqual((await (await start()).post(JSON_TYPE, '\uFEFF{"a":1}')).json.a, ["1"]);
  });

  it("refuses what is not an object within the limits", async () => {
    const site = await start();
    const cases = [
      ['{"a":', 400, "refusal.malformedJson"],
      ["[1]", 400, "refusal.jsonNotObject"],
      ["null", 400, "refusal.jsonNotObject"],
      ['{"a":"\\ud800"}', 400, "refusal.undecodable"],
      [Buffer.from('{"a":"\xe9"}', "latin1"), 400, "refusal.undecodable"],
      ['{"a":[[[[1]]]]}', 413, "refusal.tooDeep"],
      [`{"a":${"[".repeat(40_000)}${"]".repeat(40_000)}}`, 413, "refusal.tooDeep"],
      [JSON.stringify({ a: Array(101).fill({}) }), 413, "refusal.tooManyFields"],
    ];
    for (const [body, ...expected] of cases) assert.deepEqual(refusalOf(await site.post(JSON_TYPE, body)), expected);
    assert.equal((await site.post(JSON_TYPE, '{"a":[[[1]]]}')).status, 200);
  });
});
