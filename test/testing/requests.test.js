import assert from "node:assert/strict";
import { Readable } from "node:stream";
import { clientOf, showing } from "./pages.js";

const echo = showing("");

function respond(req, res) {
  const { pathname: path, searchParams } = new URL(req.url, "http://localhost");
  const value = searchParams.get("value") ?? "";
  if (path === "/cookie")
    return res.setHeader("set-cookie", `c=${encodeURIComponent(value)}; Max-Age=${value ? 60 : 0}`).end();
  if (path === "/stream") return Readable.from([Buffer.from([0, 255]), Buffer.from([1])]).pipe(res);
  if (path === "/loop") return res.writeHead(302, { location: "/loop" }).end();
  return /^\/30\d$/.test(path) ? res.writeHead(Number(path.slice(1)), { location: value }).end() : echo(req, res);
}

describe("the test client's requests", () => {
  it("keep cookies, each browser its own", async () => {
    const client = await clientOf(respond);
    await client.get("/cookie?value=a%20b");
    assert.equal(client.cookies.get("c"), "a b");
    assert.equal((await client.get("/echo")).json.headers.cookie, "c=a%20b");
    assert.equal((await client.another().get("/echo")).json.headers.cookie, undefined);
    await client.get("/cookie");
    assert.equal(client.cookies.size, 0);
  });

  it("follow redirects as a browser does, but never to another site", async () => {
    const client = await clientOf(respond);
    const seeOther = await client.post("/303?value=/echo", { a: 1 });
    assert.deepEqual([seeOther.url, seeOther.json.method, seeOther.json.sent], ["/echo", "GET", []]);
    assert.deepEqual(seeOther.redirects, [{ status: 303, location: "/echo" }]);
    assert.deepEqual((await client.post("/307?value=/echo", { a: 1 })).json.sent, [["a", "1"]]);
    assert.equal((await client.get("/303?value=/echo", { follow: false })).status, 303);
    assert.equal((await client.get("/303?value=https://pay.example/")).headers.location, "https://pay.example/");
    await assert.rejects(client.get("/loop"), /redirects more than 20 times/);
    await assert.rejects(client.get("https://pay.example/"), /not an address of the application/);
  });

  it("post nested values and files with no page", async () => {
    const values = {
      a: { b: 1 },
      rows: [{ c: true }],
      d: ["x", "y"],
      f: { name: "f.txt", type: "text/plain", content: "hi" },
    };
    assert.deepEqual((await (await clientOf(respond)).post("/echo", values)).json.sent, [
      ["a.b", "1"],
      ["rows[0].c", "true"],
      ["d", "x"],
      ["d", "y"],
      ["f", ["f.txt", "text/plain", "hi"]],
    ]);
  });

  it("send JSON by any method", async () => {
    const client = await clientOf(respond);
    const { json } = await client.json("/echo", { a: [1] }, { method: "PUT" });
    assert.deepEqual([json.method, json.json], ["PUT", { a: [1] }]);
    assert.equal((await client.json("/echo")).json.method, "GET");
  });

  it("carry the default headers, which one request may change or leave out", async () => {
    const client = await clientOf(respond, { headers: { "Accept-Language": "de" } });
    const { json } = await client
      .another()
      .post("/echo", {}, { headers: { Origin: undefined, "sec-fetch-site": "cross-site" } });
    assert.deepEqual(json.headers, { "accept-language": "de", "sec-fetch-site": "cross-site" });
  });

  it("give the bytes of a stream", async () => {
    assert.deepEqual([...(await (await clientOf(respond)).get("/stream")).body], [0, 255, 1]);
  });
});
