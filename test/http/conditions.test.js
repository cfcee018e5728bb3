import assert from "node:assert/strict";
import { utimesSync } from "node:fs";
import { join } from "node:path";
import { stream } from "awning";
import { useServers } from "./support.js";

const MODIFIED = new Date("2024-05-01T12:00:00.500Z");
const [EARLIER, SAME, LATER] = [-1000, 0, 1000].map((shift) => new Date(+MODIFIED + shift).toUTCString());

describe("conditions and ranges", () => {
  const start = useServers();

  const SOURCES = {
    async "a static file"(content) {
      const site = await start({ files: { "public/a.txt": content } });
      utimesSync(join(site.root, "public/a.txt"), MODIFIED, MODIFIED);
      return (headers, method) => site.send("/a.txt", { headers, method });
    },
    async "a streamed resolution"(content) {
      const site = await start({
        respond: () => stream("text/plain", content, { etag: "v1", lastModified: MODIFIED }),
      });
      return (headers, method) => site.send("/", { headers, method });
    },
  };

  for (const [source, serve] of Object.entries(SOURCES)) {
    it(`of ${source} are judged in the order of RFC 9110`, async () => {
      const get = await serve("0123456789");
      const { etag } = (await get()).headers;
      for (const [headers, status] of [
        [{ "if-match": '"stale"' }, 412],
        [{ "if-match": `W/${etag}` }, 412],
        [{ "if-match": `"a,b", ${etag}` }, 200],
        [{ "if-match": "*" }, 200],
        [{ "if-match": '"stale"', "if-none-match": etag }, 412],
        [{ "if-match": '"stale"', range: "bytes=1-2" }, 412],
        [{ "if-match": etag, "if-unmodified-since": EARLIER }, 200],
        [{ "if-unmodified-since": EARLIER }, 412],
        [{ "if-unmodified-since": SAME }, 200],
        [{ "if-unmodified-since": "never" }, 200],
        [{ "if-none-match": `"other", W/${etag}` }, 304],
        [{ "if-none-match": "*" }, 304],
        [{ "if-none-match": '"other"', "if-modified-since": LATER }, 200],
        [{ "if-modified-since": SAME }, 304],
        [{ "if-modified-since": EARLIER }, 200],
      ]) {
        const [answer, head] = [await get(headers), await get(headers, "HEAD")];
        const expected = [status, status, status === 200 ? "0123456789" : ""];
        assert.deepEqual([answer.status, head.status, answer.text], expected, JSON.stringify(headers));
      }
    });

    it(`of ${source} give the bytes that were asked for`, async () => {
      const get = await serve("0123456789");
      const { etag } = (await get()).headers;
      const whole = [200, undefined, "0123456789"];
      for (const [range, version, ...expected] of [
        ["bytes=2-4", undefined, 206, "bytes 2-4/10", "234"],
        ["Bytes=7-", undefined, 206, "bytes 7-9/10", "789"],
        ["bytes=-3", undefined, 206, "bytes 7-9/10", "789"],
        ["bytes=-500", undefined, 206, "bytes 0-9/10", "0123456789"],
        ["bytes=8-99", undefined, 206, "bytes 8-9/10", "89"],
        ["bytes=50-60,8-", undefined, 206, "bytes 8-9/10", "89"],
        ["bytes=-0", undefined, 416, "bytes */10", ""],
        ["bytes=5-2", undefined, 416, "bytes */10", ""],
        ["bytes=10-", undefined, 416, "bytes */10", ""],
        ["lines=1-2", undefined, ...whole],
        ["bytes=a-b", undefined, ...whole],
        ["bytes=2-4", etag, 206, "bytes 2-4/10", "234"],
        ["bytes=2-4", SAME, 206, "bytes 2-4/10", "234"],
        ["bytes=2-4", '"stale"', ...whole],
        ["bytes=2-4", EARLIER, ...whole],
      ]) {
        const { status, headers, text } = await get({ range, ...(version && { "if-range": version }) });
        assert.deepEqual([status, headers["content-range"], text], expected, `${range} ${version}`);
      }
    });

    it(`of ${source} of one byte or none give all of it for a suffix`, async () => {
      for (const [content, status] of [
        ["x", 206],
        ["", 200],
      ]) {
        const answer = await (await serve(content))({ range: "bytes=-500" });
        assert.deepEqual([answer.status, answer.text], [status, content]);
      }
    });
  }

  it("do not hide the answer to a post, or an error", async () => {
    const respond = ({ request }) =>
      stream("text/plain", "text", { etag: "v1", status: Number(request.param("status")) });
    const site = await start({ respond });
    assert.equal((await site.send("/?status=200", { method: "POST", headers: { "if-match": '"v0"' } })).text, "text");
    assert.equal((await site.send("/?status=404", { headers: { "if-none-match": '"v1"' } })).status, 404);
  });
});
