import assert from "node:assert/strict";
import { field, json } from "awning";
import express from "express";
import polka from "polka";
import { eventually, FORM, JSON_TYPE, MULTIPART, multipart, reply, useServers } from "./support.js";

const hostsPage = (req, res) => res.end(JSON.stringify({ host: req.path, query: req.query }));

const HOSTS = {
  polka: (handler) => polka().use("/apply", handler).use(hostsPage).attach,
  Express: (handler) => express().use("/apply", handler).use(hostsPage),
};

for (const [name, host] of Object.entries(HOSTS)) {
  describe(`mounted in ${name}`, () => {
    const start = useServers();

    it("knows its base", async () => {
      const site = await start({ host });
      for (const [url, path] of [
        ["/apply/echo/b?x=1", "/echo/b"],
        ["/apply/echo/apply", "/echo/apply"],
        ["/apply/", "/"],
        ["/apply?x=/", "/"],
      ]) {
        const { json } = await site.send(url);
        assert.deepEqual([json.base, json.path], ["/apply", path], url);
      }
    });

    it("hands an unknown URL back as it came", async () => {
      const site = await start({ host });
      const { json, headers } = await site.send("/apply/no/page?a=100%");
      assert.deepEqual(json, { host: "/apply/no/page", query: { a: "100%" } });
      assert.equal(headers["content-security-policy"], undefined);
    });

    it("serves files, and reads forms and uploads", async () => {
      const site = await start({ host, files: { "public/a.txt": "file" } });
      assert.equal((await site.send("/apply/a.txt")).text, "file");
      const post = async (headers, body) => (await site.send("/apply/", { method: "POST", headers, body })).json;
      assert.deepEqual((await post(FORM, "a=1")).a, ["1"]);
      assert.equal((await post(MULTIPART, multipart(['name="f"; filename="a"', "x"]))).files[0].content, "x");
    });
  });
}

describe("behind Express's body parsers", () => {
  const start = useServers();
  const row = { name: field.string(), qty: field.integer(), extras: field.map(field.string()) };
  const fields = {
    rows: field.list(field.object(row)),
    order: field.object({ rows: field.list(field.object(row)) }),
    byKey: field.map(field.object(row)),
    tags: field.list(field.string()),
    notes: field.map(field.string()),
  };
  const options = { fields, respond: ({ form }) => json(form), limits: { fields: 1000, depth: 8 } };
  const behind = (...parsers) => start({ ...options, host: (handler) => express().use(...parsers, handler) });
  const errorOf = (site) => site.lines.findLast(({ level }) => level === "error")?.err.message ?? "";
  const many = (count, pair) => Array.from({ length: count }, (_, index) => pair(index)).join("&");

  const LISTS = [
    "tags=a&tags=b",
    "tags=a",
    "tags[]=a&tags[]=b",
    "tags[0]=a&tags[7]=b",
    "tags[500]=b&tags[3]=a",
    many(25, (index) => `tags[${index}]=t${index}`),
    many(150, (index) => `tags=t${index}`),
    "notes[k]=1&notes['a.b']=2&notes[5]=3",
  ];
  const ROWS = [
    "rows[0].name=a",
    "rows[0].name=a&rows[1].name=b",
    "rows[0].name=a&rows[0].qty=1&rows[5].name=b&rows[5].qty=2",
    "rows[500].name=a",
    many(25, (index) => `rows[${index}].name=n${index}&rows[${index}].qty=${index}`),
    many(150, (index) => `rows[${index}].name=n${index}`),
    "rows[0].extras[name]=x",
    "order.rows[0].name=a&order.rows[0].extras[k]=x",
    "byKey[k].name=a",
    "notes[5]=a&notes[7]=b",
  ];

  for (const [name, parser] of Object.entries({
    simple: express.urlencoded({ extended: false }),
    raw: express.raw({ type: "*/*" }),
    text: express.text({ type: "*/*" }),
  })) {
    it(`binds after the ${name} parser what it binds alone`, async () => {
      const [alone, site] = [await start(options), await behind(parser)];
      for (const body of [...LISTS, ...ROWS, "tags=é"]) {
        const { status, json } = await site.post(FORM, body);
        assert.deepEqual([status, json], [200, (await alone.post(FORM, body)).json], body);
      }
    });
  }

  it("binds lists and maps of single values after the extended parser", async () => {
    const [alone, site] = [await start(options), await behind(express.urlencoded({ extended: true }))];
    for (const body of LISTS) {
      const { status, json } = await site.post(FORM, body);
      assert.deepEqual([status, json], [200, (await alone.post(FORM, body)).json], body);
    }
  });

  it("names the cause when the extended parser has dropped parts of the names", async () => {
    const site = await behind(express.urlencoded({ extended: true }));
    for (const body of [...ROWS, "rows[0][name]=a"]) {
      site.lines.length = 0;
      assert.equal((await site.post(FORM, body)).status, 500, body);
      assert.match(errorOf(site), /body parser in front of Awning.*Mount Awning before/, body);
    }
  });

  it("takes over JSON, unless a number has lost digits", async () => {
    const site = await behind(express.json());
    assert.equal((await site.post(JSON_TYPE, '{"rows":[{"qty":1}]}')).json.rows[0].qty, 1);
    assert.equal((await site.post(JSON_TYPE, "[]")).status, 400);
    assert.equal((await site.post(JSON_TYPE, '{"a":[9007199254740993]}')).status, 500);
    assert.match(errorOf(site), /rounded a long number/);
  });

  it("says so when the body is gone", async () => {
    const site = await behind((req, _res, next) => req.on("end", next).resume());
    assert.equal((await site.post(FORM, "a=1")).status, 500);
    assert.match(errorOf(site), /Mount Awning before that middleware/);
  });
});

describe("a base path", () => {
  const start = useServers();

  it("is taken off the URL, and nothing outside it is answered but the probes", async () => {
    const site = await start({ config: { basePath: "/apply" } });
    const { json } = await site.send("/apply/echo/a");
    assert.deepEqual([json.base, json.path], ["/apply", "/echo/a"]);
    assert.equal((await site.send("/apply?a=1")).json.path, "/");
    for (const path of ["/", "/echo/a", "/applying"]) assert.equal((await site.send(path)).status, 404);
    for (const path of ["/_awning/live", "/apply/_awning/live"]) assert.equal((await site.send(path)).status, 200);
  });
});

describe("middleware", () => {
  const start = useServers();

  it("runs in order in front of actions, and its cookies and Vary are kept", async () => {
    const middleware = [
      (_req, res, next) => (res.setHeader("set-cookie", "first=1"), next()),
      async (_req, res, next) => (res.setHeader("vary", `After-${res.getHeader("set-cookie")}`), next()),
    ];
    const respond = ({ response }) => (response.cookie("own", "a b"), reply("", { headers: { vary: "Accept" } }));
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
    const site = await start({ middleware: [(req, _res, next) => ((req.url = "/echo/new?a=1"), next())] });
    const { json } = await site.send("/no/page");
    assert.deepEqual([json.path, json.a], ["/echo/new", ["1"]]);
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
