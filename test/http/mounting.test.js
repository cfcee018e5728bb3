import assert from "node:assert/strict";
import express from "express";
import polka from "polka";
import { folderWith } from "../support/folder.js";
import { eventually, FORM, JSON_TYPE, MULTIPART, multipart, reply, useSites } from "./site.js";

const hostsPage = (req, res) => res.end(JSON.stringify({ host: req.path, query: req.query }));

const HOSTS = {
  polka: (handler) => polka().use("/apply", handler).use(hostsPage).attach,
  Express: (handler) => express().use("/apply", handler).use(hostsPage),
};

for (const [name, host] of Object.entries(HOSTS)) {
  describe(`mounted in ${name}`, () => {
    const start = useSites();

    it("knows its base", async () => {
      const site = await start({ host });
      for (const [url, rawPath] of [
        ["/apply/a/b?x=1", "/a/b"],
        ["/apply/apply", "/apply"],
        ["/apply/", "/"],
        ["/apply?x=/", "/"],
      ]) {
        const { json } = await site.send(url);
        assert.deepEqual([json.base, json.rawPath], ["/apply", rawPath], url);
      }
    });

    it("hands an unknown URL back as it came", async () => {
      const site = await start({ host });
      const { json, headers } = await site.send("/apply/missing?a=100%");
      assert.deepEqual(json, { host: "/apply/missing", query: { a: "100%" } });
      assert.equal(headers["content-security-policy"], undefined);
    });

    it("serves files, and reads forms and uploads", async () => {
      const site = await start({ host, statics: [{ prefix: "", folder: folderWith({ "a.txt": "file" }) }] });
      assert.equal((await site.send("/apply/a.txt")).text, "file");
      const post = async (headers, body) => (await site.send("/apply/", { method: "POST", headers, body })).json.params;
      assert.deepEqual(await post(FORM, "a=1"), { a: ["1"] });
      assert.equal((await post(MULTIPART, multipart(['name="f"; filename="a"', "x"]))).f[0].content, "x");
    });
  });
}

describe("behind Express's body parsers", () => {
  const start = useSites();
  const behind = (...parsers) => start({ host: (handler) => express().use(...parsers, handler) });

  it("takes over a form and JSON", async () => {
    const site = await behind(express.urlencoded(), express.json());
    assert.deepEqual((await site.post(FORM, "rows[0].a=1&b=2&b=3")).json.params, { "rows[0].a": ["1"], b: ["2", "3"] });
    assert.deepEqual((await site.post(JSON_TYPE, '{"a":{"b":1}}')).json.json, { a: { b: 1 } });
    assert.equal((await site.post(JSON_TYPE, "[]")).status, 400);
  });

  it("puts back the names that the nesting parser took apart", async () => {
    const site = await behind(express.urlencoded({ extended: true }));
    const { params } = (await site.post(FORM, "rows[0][a]=1&map[k]=2&b=3&b=4")).json;
    assert.deepEqual(params, { "rows[0][a]": ["1"], "map[k]": ["2"], b: ["3", "4"] });
  });

  it("reads a body that was kept as bytes or text", async () => {
    for (const parser of [express.raw, express.text]) {
      assert.deepEqual((await (await behind(parser({ type: "*/*" }))).post(FORM, "a=é")).json.params, { a: ["é"] });
    }
  });

  it("does not pass on a number that has lost digits", async () => {
    const site = await behind(express.json());
    assert.match((await site.post(JSON_TYPE, '{"a":[9007199254740993]}')).json.error, /rounded a long number/);
  });

  it("says so when the body is gone", async () => {
    const site = await behind((req, _res, next) => req.on("end", next).resume());
    assert.match((await site.post(FORM, "a=1")).json.error, /Mount Awning before that middleware/);
  });
});

describe("a base path", () => {
  const start = useSites();

  it("is taken off the URL, and nothing outside it is answered but the probes", async () => {
    const site = await start({ config: { basePath: "/apply" } });
    const { json } = await site.send("/apply/a");
    assert.deepEqual([json.base, json.rawPath], ["/apply", "/a"]);
    assert.equal((await site.send("/apply?a=1")).json.rawPath, "/");
    for (const path of ["/", "/a", "/applying"]) assert.equal((await site.send(path)).status, 404);
    for (const path of ["/_awning/live", "/apply/_awning/live"]) assert.equal((await site.send(path)).status, 200);
  });
});

describe("middleware", () => {
  const start = useSites();

  it("runs in order in front of actions, and its cookies and Vary are kept", async () => {
    const middleware = [
      (_req, res, next) => (res.setHeader("set-cookie", "first=1"), next()),
      async (_req, res, next) => (res.setHeader("vary", `After-${res.getHeader("set-cookie")}`), next()),
    ];
    const respond = () =>
      reply("", { headers: { vary: "Accept" }, cookies: [{ name: "own", value: "a b", options: {} }] });
    const { headers } = await (await start({ middleware, respond })).send("/");
    assert.deepEqual(headers["set-cookie"], ["first=1", "own=a%20b; Path=/; HttpOnly; SameSite=Lax"]);
    assert.equal(headers.vary, "After-first=1, Accept");
  });

  it("may answer by itself, which is logged", async () => {
    const site = await start({ middleware: [(_req, res) => res.writeHead(401).end("who?")] });
    const { status, headers } = await site.send("/");
    await eventually(() => site.lines.length === 1);
    assert.deepEqual([status, site.lines[0].status, site.lines[0].requestId], [401, 401, headers["x-request-id"]]);
  });

  it("may rewrite the URL", async () => {
    const site = await start({ middleware: [(req, _res, next) => ((req.url = "/new?a=1"), next())] });
    const { json } = await site.send("/missing");
    assert.deepEqual([json.rawPath, json.query], ["/new", { a: ["1"] }]);
  });

  it("gets an error page when it fails or refuses", async () => {
    const failures = [
      [() => assert.fail("thrown"), 500],
      [async () => assert.fail("rejected"), 500],
      [(_req, _res, next) => next(Object.assign(new Error("passed"), { code: "ENOENT" })), 500],
      [(_req, _res, next) => next(Object.assign(new Error("slow down"), { status: 429 })), 429],
    ];
    for (const [failing, status] of failures) {
      assert.equal((await (await start({ middleware: [failing] })).send("/")).status, status);
    }
  });

  it("breaks the connection when it fails after it began to answer", async () => {
    const site = await start({ middleware: [(_req, res, next) => (res.write("half"), next(new Error("late")))] });
    await assert.rejects(site.send("/"), { code: "ECONNRESET" });
  });
});
