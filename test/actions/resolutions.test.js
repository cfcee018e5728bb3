import assert from "node:assert/strict";
import { createReadStream } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { runInThisContext } from "node:vm";
import { action, forward, httpError, javascript, json, redirect, stream } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";
import { folderWith } from "../support/folder.js";

const serve = (handle) =>
  appWith({ "actions/a.js": exporting(action({ url: "/", events: { go: { get: true, handle } } })) });
const answer = async (handle, headers) => (await serve(handle)).get("/", { headers, follow: false });

describe("resolutions", () => {
  it("json loses no digit", async () => {
    assert.equal((await answer(() => json({ big: 2n ** 64n }))).html, '{"big":"18446744073709551616"}');
    assert.equal((await answer(() => json(new Map([["a", new Set([1])]])))).html, '{"a":[1]}');
  });

  it("javascript keeps cycles and cannot end a script element", async () => {
    class Item {
      text = "</script><!--\u2028";
      at = new Date(5);
      self = this;
    }
    const { html } = await answer(() => javascript(new Item()));
    assert.doesNotMatch(html, /<\/|<!|\u2028/);
    const item = runInThisContext(html);
    assert.deepEqual([item.self === item, item.text, item.at], [true, "</script><!--\u2028", new Date(5)]);
  });

  it("redirect is temporary unless it says otherwise", async () => {
    assert.equal((await answer(() => redirect("/x"))).status, 302);
    assert.equal((await answer(() => redirect("/x", { permanent: true }))).status, 301);
  });

  it("httpError answers a page or JSON", async () => {
    assert.match((await answer(() => httpError(404))).text, /Page not found/);
    const page = await answer(() => httpError(409, "Too late."), { accept: "application/json" });
    assert.deepEqual([page.status, page.json.errors[0].message], [409, "Too late."]);
  });

  it("any object with execute writes the response, or hands on", async () => {
    const teapot = {
      execute({ response }) {
        response.status = 418;
        response.header("X-Tea", "green");
        response.send("text/plain", "short and stout");
      },
    };
    const page = await answer(() => ({ execute: async () => teapot }));
    assert.deepEqual([page.status, page.headers["x-tea"], page.html], [418, "green", "short and stout"]);
  });

  for (const [handle, code] of [
    [() => undefined, "AWN_BAD_RESOLUTION"],
    [() => forward("nowhere"), "AWN_MISSING_VIEW"],
    [() => redirect("nobody"), "AWN_UNKNOWN_ACTION"],
    [() => redirect("a", { event: "og" }), "AWN_UNKNOWN_EVENT"],
  ]) {
    it(`a mistake in one is logged as ${code}`, async () => {
      const client = await serve(handle);
      assert.equal((await client.get("/")).status, 500);
      assert.equal(client.logged[0].err.code, code);
    });
  }
});

describe("stream", () => {
  const TEXT = "0123456789";
  const file = join(folderWith({ "digits.txt": TEXT }), "digits.txt");
  const BODIES = {
    text: () => stream("text/plain", TEXT),
    bytes: () => stream("text/plain", Buffer.from(TEXT)),
    "a file's stream": () => stream("text/plain", createReadStream(file)),
    "a stream with a length": () => stream("text/plain", Readable.from(["012", "3456", "789"]), { length: 10 }),
    "a function of the range": () => stream("text/plain", (range) => createReadStream(file, range), { length: 10 }),
    "a function with no range": () => stream("text/plain", () => createReadStream(file), { length: 10 }),
  };

  for (const [kind, handle] of Object.entries(BODIES)) {
    it(`serves ranges of ${kind}`, async () => {
      const client = await serve(handle);
      for (const [range, ...expected] of [
        [undefined, 200, undefined, TEXT],
        ["bytes=2-4", 206, "bytes 2-4/10", "234"],
        ["bytes=0-0", 206, "bytes 0-0/10", "0"],
        ["bytes=7-", 206, "bytes 7-9/10", "789"],
        ["bytes=-3", 206, "bytes 7-9/10", "789"],
        ["bytes=-30", 206, "bytes 0-9/10", TEXT],
        ["bytes=8-99", 206, "bytes 8-9/10", "89"],
        ["bytes=10-", 416, "bytes */10", ""],
        ["lines=1-2", 200, undefined, TEXT],
      ]) {
        const { status, headers, html } = await client.get("/", { headers: { range } });
        assert.deepEqual([status, headers["content-range"], html], expected, range);
      }
    });
  }

  it("serves several ranges as parts", async () => {
    const page = await answer(BODIES.text, { range: "bytes=0-1,8-9" });
    const type = page.headers["content-type"];
    assert.match(type, /^multipart\/byteranges; boundary=/);
    assert.match(page.html, /bytes 0-1\/10\r\n\r\n01\r\n.*bytes 8-9\/10\r\n\r\n89\r\n/s);
  });

  it("answers conditional requests", async () => {
    const client = await serve(() => stream("text/plain", TEXT, { etag: "v1", lastModified: new Date(1e12) }));
    const status = async (headers) => (await client.get("/", { headers })).status;
    assert.equal(await status({ "if-none-match": '"v1"' }), 304);
    assert.equal(await status({ "if-none-match": '"v0"' }), 200);
    assert.equal(await status({ "if-modified-since": new Date(1e12).toUTCString() }), 304);
    assert.equal(await status({ range: "bytes=1-2", "if-range": '"v1"' }), 206);
    assert.equal(await status({ range: "bytes=1-2", "if-range": '"v0"' }), 200);
  });

  it("names a download in any script, and keeps it from running as a page", async () => {
    const { headers } = await answer(() => stream("text/html\r\nX: y", "x", { filename: 'Größe "日本"\r\n.html' }));
    const [, encoded] = headers["content-disposition"].match(/^attachment; filename="[ -~]+"; filename\*=UTF-8''(.+)$/);
    assert.equal(decodeURIComponent(encoded), 'Größe "日本".html');
    assert.equal(headers["content-type"], "application/octet-stream");
    assert.match(headers["content-security-policy"], /^sandbox/);
  });

  it("fails the request, not the process, when a file is missing", async () => {
    assert.equal((await answer(() => stream("text/plain", createReadStream(`${file}.gone`)))).status, 500);
  });

  it("reads an endless source only as fast as the client does, and stops when it leaves", async () => {
    let produced = 0;
    let stop;
    const stopped = new Promise((resolve) => (stop = resolve));
    function* endless() {
      try {
        for (;;) yield ((produced += 65_536), Buffer.alloc(65_536));
      } finally {
        stop();
      }
    }
    const { url } = await (await serve(() => stream("application/octet-stream", endless()))).app.listen(0);
    const reader = (await fetch(url)).body.getReader();
    await reader.read();
    await new Promise((resolve) => setTimeout(resolve, 200));
    assert.ok(produced < 64 * 1024 * 1024, `${produced} bytes were made for a client that read one chunk`);
    await reader.cancel();
    await stopped;
  });
});
