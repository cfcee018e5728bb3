import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { assetVersions } from "#platform/http/assets.js";
import { folderWith, writeFiles } from "../support/folder.js";
import { eventually, openFilesIn, openSocket, reply, useSites } from "./site.js";

const CSS = "p { color: teal }\n".repeat(100);

describe("static files", () => {
  const start = useSites();

  async function serving(files, config) {
    const folder = folderWith(files);
    const statics = [
      { prefix: "", folder },
      { prefix: "", folder: join(folder, "absent") },
      { prefix: "", folder: folderWith({ "site.css": "overridden" }) },
      { prefix: "/_awning", folder: folderWith({ "own.js": "built in" }) },
    ];
    const site = await start({ statics, config, respond: () => reply("action") });
    return { ...site, folder, statics, get: (path, headers) => site.send(path, { headers }) };
  }

  it("come before actions, from the first folder that has them, with a type and a charset", async () => {
    const site = await serving({ "site.css": CSS, "sub/é 100%.txt": "text", "x.unknown": "?" });
    const { text, headers } = await site.get("/site.css");
    assert.deepEqual([text, headers["content-type"]], [CSS, "text/css; charset=utf-8"]);
    assert.equal(headers["x-content-type-options"], "nosniff");
    assert.equal((await site.get("/_awning/own.js")).text, "built in");
    assert.equal((await site.get("/sub/%C3%A9%20100%25.txt")).text, "text");
    assert.equal((await site.get("/x.unknown")).headers["content-type"], "application/octet-stream");
  });

  for (const development of [false, true]) {
    it(`hide dotfiles and guess no names${development ? ", in development too" : ""}`, async () => {
      const site = await serving(
        { ".env": "x", "a/.git/config": "x", "page.html": "x", ".well-known/a.txt": "known" },
        { development },
      );
      for (const path of [
        "/.env",
        "/%2Eenv",
        "/a/.git/config",
        "/page",
        "/a",
        "/a/../page.html",
        "/_awning/../page.html",
      ]) {
        assert.equal((await site.get(path)).text, "action", path);
      }
      assert.equal((await site.get("/.well-known/a.txt")).text, "known");
    });
  }

  it("may be changed or deleted while the server runs, and in development added", async () => {
    const site = await serving({ "site.css": CSS, "gone.txt": "x" }, { development: true });
    const before = await site.get("/site.css", { "accept-encoding": "gzip" });
    writeFiles(site.folder, { "site.css": `${CSS}b {}` });
    rmSync(join(site.folder, "gone.txt"));
    const after = await site.get("/site.css", { "accept-encoding": "gzip", "if-none-match": before.headers.etag });
    assert.equal(gunzipSync(after.bytes).toString(), `${CSS}b {}`);
    assert.equal((await site.get("/gone.txt")).text, "action");
    writeFiles(site.folder, { "new.txt": "new" });
    assert.equal((await site.get("/new.txt")).text, "new");
  });

  it("answer GET and HEAD only", async () => {
    const site = await serving({ "site.css": CSS });
    const head = await site.send("/site.css", { method: "HEAD" });
    assert.deepEqual([head.text, head.headers["content-length"]], ["", String(CSS.length)]);
    const post = await site.send("/site.css", { method: "POST" });
    assert.deepEqual([post.status, post.headers.allow], [405, "GET, HEAD"]);
  });

  it("are revalidated by ETag, and immutable only under their own fingerprint", async () => {
    const site = await serving({ "site.css": CSS });
    const { headers } = await site.get("/site.css");
    assert.equal(headers["cache-control"], "no-cache");
    assert.equal((await site.get("/site.css", { "if-none-match": `"other", W/${headers.etag}` })).status, 304);
    const version = assetVersions(site.statics)("/site.css");
    assert.match((await site.get(`/site.css?v=${version}`)).headers["cache-control"], /immutable/);
    assert.equal((await site.get("/site.css?v=another")).headers["cache-control"], "no-cache");
  });

  it("have a fingerprint that depends on their content alone", () => {
    const versionOf = (content, path = "/a.css") =>
      assetVersions([{ prefix: "", folder: folderWith({ "a.css": content }) }])(path);
    assert.equal(versionOf("one"), versionOf("one"));
    assert.notEqual(versionOf("one"), versionOf("two"));
    assert.equal(versionOf("one", "/b.css"), undefined);
  });

  it("are compressed as the client accepts", async () => {
    const site = await serving({ "site.css": CSS, "x.tar.gz": CSS });
    const brotli = await site.get("/site.css", { "accept-encoding": "gzip, br" });
    assert.equal(brotliDecompressSync(brotli.bytes).toString(), CSS);
    assert.deepEqual(
      [brotli.headers.vary, brotli.headers["content-length"]],
      ["Accept-Encoding", String(brotli.bytes.length)],
    );
    assert.equal(
      (await site.get("/site.css", { "accept-encoding": "br; q=0, gzip;q=0.5" })).headers["content-encoding"],
      "gzip",
    );
    const { headers } = await site.get("/x.tar.gz", { "accept-encoding": "gzip" });
    assert.deepEqual([headers["content-encoding"], headers["content-type"]], [undefined, "application/gzip"]);
  });

  it("answer every kind of range rightly", async () => {
    const site = await serving({ "digits.txt": "0123456789" });
    const whole = [200, "0123456789"];
    const expected = {
      "bytes=2-4": [206, "234"],
      "bytes=7-": [206, "789"],
      "bytes=-3": [206, "789"],
      "bytes=8-99": [206, "89"],
      "bytes=0-0": whole,
      "bytes=1-2,5-6": whole,
      "lines=1-2": whole,
      "bytes=5-2": [416, ""],
      "bytes=10-": [416, ""],
    };
    for (const [range, answer] of Object.entries(expected)) {
      const { status, text } = await site.get("/digits.txt", { range });
      assert.deepEqual([status, text], answer, range);
    }
    assert.equal((await site.get("/digits.txt", { range: "bytes=2-4", "if-range": '"older"' })).status, 200);
  });

  it("are closed when the client leaves", async () => {
    const site = await serving({ "film.bin": Buffer.alloc(30_000_000) });
    const { socket } = await openSocket(site.port);
    socket.once("data", () => socket.destroy()).write("GET /film.bin HTTP/1.1\r\nhost: localhost\r\n\r\n");
    await eventually(() => site.lines.length === 1 && openFilesIn(site.folder).length === 0);
  });
});
