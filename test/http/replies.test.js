import assert from "node:assert/strict";
import { createReadStream } from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { forward, service } from "awning";
import { eventually, applicationWith, openSocket, reply, useServers } from "./support.js";

const GET = "GET / HTTP/1.1\r\nhost: localhost\r\n\r\n";

describe("replies", () => {
  const start = useServers();

  /** A site that counts the requests whose services have been closed. */
  async function answering(make, options) {
    const counter = service({
      name: "counter",
      scope: "request",
      create: () => ({}),
      close: () => void site.finished++,
    });
    const respond = (context) => context.services.counter && make(context);
    const site = await start({ respond, extensions: [counter], ...options });
    return Object.assign(site, { finished: 0 });
  }

  function endless() {
    const source = new Readable({ read: () => source.push(Buffer.alloc(65_536, ++source.reads)) });
    return Object.assign(source, { reads: 0 });
  }

  it("have their length in bytes, for HEAD too", async () => {
    const site = await answering(() => reply("é"));
    const [get, head] = [await site.send("/"), await site.send("/", { method: "HEAD" })];
    assert.deepEqual([get.text, get.headers["content-length"]], ["é", "2"]);
    assert.deepEqual([head.text, head.headers["content-length"]], ["", "2"]);
    await eventually(() => site.finished === 2);
  });

  it("have no length with 204", async () => {
    const { status, headers } = await (await answering(() => reply(null, { status: 204 }))).send("/");
    assert.deepEqual([status, headers["content-length"]], [204, undefined]);
  });

  it("are streamed, and for HEAD the source is closed unread", async () => {
    assert.equal((await (await answering(() => reply(Readable.from(["a", "b"])))).send("/")).text, "ab");
    const source = endless();
    await (await answering(() => reply(source))).send("/", { method: "HEAD" });
    assert.deepEqual([source.destroyed, source.reads], [true, 0]);
  });

  it("read no faster than the client, and close the source when it leaves", async () => {
    const source = endless();
    const site = await answering(() => reply(source));
    const { socket } = await openSocket(site.port);
    socket.pause().write(GET);
    await eventually(() => source.reads > 0);
    await sleep(100);
    assert.ok(source.reads < 400, `${source.reads} chunks were read`);
    socket.destroy();
    await eventually(() => source.destroyed && site.finished === 1);
  });

  it("are finished when the client left before they were ready, or while they waited behind another", async () => {
    const sources = [];
    const site = await answering(async () => {
      const body = new PassThrough();
      if (sources.push(body) === 3) await eventually(() => sources[0].destroyed);
      return reply(body);
    });
    const { socket } = await openSocket(site.port);
    socket.write(GET.repeat(3));
    await eventually(() => sources.length === 3);
    socket.destroy();
    await eventually(() => site.finished === 3 && sources.every((source) => source.destroyed));
  });

  it("drop a client that stops reading", async () => {
    const source = endless();
    const site = await answering(() => reply(source), { limits: { idleTimeout: 50 } });
    const { socket } = await openSocket(site.port);
    socket.pause().write(GET);
    await eventually(() => source.destroyed && site.finished === 1);
    socket.destroy();
  });

  it("become an error page when the source fails at once", async () => {
    const site = await answering(() => reply(createReadStream("/no/such/file")));
    assert.equal((await site.send("/")).status, 500);
    assert.equal((await site.send("/", { method: "HEAD" })).text, "");
    await eventually(() => site.finished === 2);
  });

  it("break the connection when the source fails midway or is not the length that it promised", async () => {
    async function* failing() {
      yield "half";
      throw new Error("lost the disk");
    }
    const short = () => reply(Readable.from(["half"]), { headers: { "content-length": "8" } });
    for (const make of [() => reply(Readable.from(failing())), short]) {
      const site = await answering(make);
      await assert.rejects(site.send("/"), { code: "ECONNRESET" });
      await eventually(() => site.finished === 1);
      assert.equal(site.lines.at(-1).status, 500);
    }
  });

  it("are refused when a value would split a header", async () => {
    const text = "x\r\nset-cookie: a=b";
    for (const write of [
      (response) => response.header("location", text),
      (response) => response.header(text, "x"),
      (response) => response.cookie(text, ""),
    ]) {
      const site = await answering(({ response }) => (write(response), reply("", { status: 303 })));
      const { status, headers } = await site.send("/");
      assert.deepEqual([status, headers.location, headers["set-cookie"]], [500, undefined, undefined]);
      await eventually(() => site.finished === 1);
    }
  });
});

describe("default headers", () => {
  const start = useServers();

  it("are on pages and refusals alike, with a new request id each time", async () => {
    const site = await start();
    const answers = [await site.send("/"), await site.send("/no/page", { headers: { "x-request-id": "mine" } })];
    for (const { headers } of answers) {
      assert.match(
        headers["content-security-policy"],
        /^default-src 'self'; img-src 'self' data:;.*frame-ancestors 'none'$/,
      );
      assert.equal(headers["x-content-type-options"], "nosniff");
      assert.equal(headers["referrer-policy"], "same-origin");
      assert.equal(headers["strict-transport-security"], undefined);
      assert.match(headers["x-request-id"], /^[\da-f-]{36}$/);
    }
    assert.notEqual(answers[0].headers["x-request-id"], answers[1].headers["x-request-id"]);
  });

  it("give way to the settings, and those to the reply", async () => {
    const headers = { "X-Frame-Options": false, "Referrer-Policy": "origin", "x-team": "settings" };
    const site = await start({ config: { headers }, respond: () => reply("", { headers: { "x-team": "reply" } }) });
    const sent = (await site.send("/")).headers;
    assert.deepEqual(
      [sent["x-frame-options"], sent["referrer-policy"], sent["x-team"]],
      [undefined, "origin", "reply"],
    );
  });

  it("allow the reply's nonce, in the application's own policy too", async () => {
    const policyWith = async (headers) => {
      const site = await start({
        config: { headers },
        files: { "views/nonce.liquid": "{{ nonce }}" },
        respond: () => forward("nonce"),
      });
      const page = await site.send("/", { headers: { accept: "text/html" } });
      return page.headers["content-security-policy"].replaceAll(page.text, "abc");
    };
    assert.match(await policyWith({}), /; script-src 'self' 'nonce-abc'; style-src 'self' 'nonce-abc'$/);
    assert.equal(
      await policyWith({ "content-security-policy": "default-src 'none'; style-src 'unsafe-inline';" }),
      "default-src 'none'; style-src 'unsafe-inline'; script-src 'nonce-abc'",
    );
  });

  it("stop start-up when one cannot be sent", async () => {
    await assert.rejects(applicationWith({ config: { headers: { a: "b\nc" } } }), { code: "AWN_BAD_SETTING" });
  });
});
