import assert from "node:assert/strict";
import { chmodSync, promises, rmSync, truncateSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { forward } from "awning";
import { appWith } from "../support/app.js";
import { writeFiles } from "../support/folder.js";
import { eventually, openFilesIn, openSocket, useServers } from "./support.js";

const CSS = "p { color: teal }\n".repeat(100);

describe("static files", () => {
  const start = useServers();

  async function serving(files, options) {
    const site = await start({
      files: {
        ...Object.fromEntries(Object.entries(files).map(([name, content]) => [`public/${name}`, content])),
        "views/link.liquid": '{% url "/site.css" %}',
      },
      respond: () => forward("link"),
      ...options,
    });
    return { ...site, folder: join(site.root, "public"), get: (path, headers) => site.send(path, { headers }) };
  }

  it("come before actions, with a type and a charset", async () => {
    const site = await serving({ "site.css": CSS, "sub/é 100%.txt": "text", "x.unknown": "?", "echo/a,b@2x": "file" });
    const { text, headers } = await site.get("/site.css");
    assert.deepEqual([text, headers["content-type"]], [CSS, "text/css; charset=utf-8"]);
    assert.equal(headers["x-content-type-options"], "nosniff");
    assert.equal((await site.get("/_awning/awning.css")).status, 200);
    assert.equal((await site.get("/echo/a%2Cb%402x")).text, "file");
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
        assert.equal((await site.get(path)).status, 404, path);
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
    assert.equal((await site.get("/gone.txt")).status, 404);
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
    const link = (await site.get("/", { accept: "text/html" })).text;
    assert.match((await site.get(link)).headers["cache-control"], /immutable/);
    assert.equal((await site.get("/site.css?v=another")).headers["cache-control"], "no-cache");
  });

  it("have an ETag that depends on their content alone", async () => {
    const tagOf = async (content) => (await (await serving({ "a.css": content })).get("/a.css")).headers.etag;
    assert.equal(await tagOf("one"), await tagOf("one"));
    assert.notEqual(await tagOf("one"), await tagOf("two"));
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

  it("are sent whole for a range that sirv would misread, or for several", async () => {
    const site = await serving({ "digits.txt": "0123456789" });
    for (const range of ["bytes=0-0", "bytes=1-2,5-6"]) {
      const { status, text } = await site.get("/digits.txt", { range });
      assert.deepEqual([status, text], [200, "0123456789"], range);
    }
  });

  it("meet If-Match with the ETag of either their plain or their compressed form", async () => {
    const site = await serving({ "site.css": CSS });
    const gzip = { "accept-encoding": "gzip" };
    for (const { headers } of [await site.get("/site.css"), await site.get("/site.css", gzip)]) {
      const again = await site.get("/site.css", { ...gzip, "if-match": headers.etag });
      assert.deepEqual([again.status, again.headers.etag], [200, headers.etag]);
    }
    assert.equal((await site.get("/site.css", { ...gzip, "if-match": '"older"' })).status, 412);
  });

  it("give the error page when they cannot be read", async () => {
    const site = await serving({ "a.bin": "content" });
    await site.get("/a.bin");
    chmodSync(join(site.folder, "a.bin"), 0);
    // Root may read any file, so it is given the refusal that another user would get.
    const { access } = promises;
    const refuse = () => Promise.reject(Object.assign(new Error("Permission denied"), { code: "EACCES" }));
    if (process.getuid?.() === 0) promises.access = refuse;
    syncBuiltinESMExports();
    try {
      assert.equal((await site.get("/a.bin")).status, 500);
    } finally {
      promises.access = access;
      syncBuiltinESMExports();
    }
  });

  it("break the connection when they shrink on the way", async () => {
    const site = await serving({ "film.bin": Buffer.alloc(30_000_000) });
    const { socket, answer } = await openSocket(site.port);
    socket.once("data", () => truncateSync(join(site.folder, "film.bin"), 10));
    socket.write("GET /film.bin HTTP/1.1\r\nhost: localhost\r\n\r\n");
    assert.ok((await answer).length < 30_000_000);
    assert.equal(site.lines.at(-1).status, 500);
  });

  it("are closed when the client leaves", async () => {
    const site = await serving({ "film.bin": Buffer.alloc(30_000_000) });
    const { socket } = await openSocket(site.port);
    socket.once("data", () => socket.destroy()).write("GET /film.bin HTTP/1.1\r\nhost: localhost\r\n\r\n");
    await eventually(() => site.lines.length === 1 && openFilesIn(site.folder).length === 0);
  });
});

describe("an index.html", () => {
  const files = { "public/index.html": "<h1>Home</h1>", "public/help/index.html": "<h1>Help</h1>" };

  it("answers at its folder's address, also beside a wizard", async () => {
    const client = await appWith({ ...files, "wizards/w.yaml": "steps: { one: { fields: { a: { type: string } } } }" });
    assert.deepEqual([(await client.get("/")).text, (await client.get("/help/")).text], ["Home", "Help"]);
    assert.equal((await client.post("/")).status, 404);
  });

  it("gives way to an action", async () => {
    const home = 'import { action } from "awning"; export default action({ url: "/", view: "home" });';
    const client = await appWith({ ...files, "actions/home.js": home, "views/home.liquid": "Action" });
    assert.equal((await client.get("/")).text, "Action");
  });
});
