import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { eventually, FORM, MULTIPART, multipart, openSocket, postHead, reply, useServers } from "./support.js";

const GET = "GET / HTTP/1.1\r\nhost: localhost\r\n\r\n";

const runFixture = async (name, ...flags) => {
  const { stdout } = await promisify(execFile)(process.execPath, [
    ...flags,
    join(import.meta.dirname, "fixtures", name),
  ]);
  return JSON.parse(stdout);
};

describe("the server", () => {
  const start = useServers();

  async function answerTo(text, options) {
    const { socket, answer } = await openSocket((await start(options)).port);
    socket.write(text);
    return answer;
  }

  it("answers malformed HTTP and oversized headers in plain words", async () => {
    assert.match(await answerTo("HELLO\r\n\r\n"), /^HTTP\/1.1 400 .*not valid HTTP\.$/s);
    assert.match(await answerTo(`GET /${"a".repeat(20_000)} HTTP/1.1\r\n\r\n`), /^HTTP\/1.1 431 .*too long\.$/s);
  });

  it("answers 408 to slow headers, and closes a connection that says nothing in silence", async () => {
    const limits = { headersTimeout: 100 };
    assert.match(await answerTo("GET / HTTP/1.1\r\n", { limits }), /^HTTP\/1.1 408 .*took too long/s);
    assert.equal(await answerTo("", { limits }), "");
  });

  it("answers 408 to a body that stalls, and keeps none of its files", async () => {
    const site = await start({ limits: { idleTimeout: 100 } });
    const upload = multipart(['name="f"; filename="a"', "x".repeat(100)]).subarray(0, -40);
    for (const text of [`${postHead(FORM, 1000)}a=1`, postHead(MULTIPART, 1000) + upload]) {
      const { socket, answer } = await openSocket(site.port);
      socket.write(text);
      assert.match(await answer, /^HTTP\/1.1 408 .*refusal\.timeout/s);
    }
    await eventually(() => site.temporaryFiles().length === 0);
  });

  it("answers 408 to a body that trickles for ever", async () => {
    const { socket, answer } = await openSocket((await start({ limits: { requestTimeout: 100 } })).port);
    socket.write(postHead(FORM, 100_000));
    const trickle = setInterval(() => socket.write("a"), 30);
    assert.match(await answer.finally(() => clearInterval(trickle)), /^HTTP\/1.1 408 /);
  });

  it("does not take a slow action for a slow client", async () => {
    const site = await start({ limits: { idleTimeout: 200 }, respond: () => sleep(400, reply("done")) });
    assert.equal((await site.post(FORM, "a=1")).text, "done");
  });

  it("keeps the connection after a body that it refused or did not read", async () => {
    const last = "GET / HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\r\n";
    const body = "a".repeat(300_000);
    const answer = await answerTo(
      postHead(FORM, body.length) + body + postHead({ "content-type": "a/b" }, body.length) + body + last,
    );
    assert.deepEqual(answer.match(/(?<=HTTP\/1.1 )\d+/g), ["413", "415", "200"]);
  });

  it("on closing finishes the requests in flight, drops idle connections and takes no new ones", async () => {
    let release;
    const site = await start({ respond: () => new Promise((resolve) => (release = resolve)) });
    const [unused, idle, busy] = await Promise.all([1, 2, 3].map(() => openSocket(site.port)));
    idle.socket.write(GET.replace("/", "/no/page"));
    busy.socket.write(GET);
    await eventually(() => release && site.lines.length === 1);
    const closing = site.app.close();
    await Promise.all([unused.answer, idle.answer]);
    await assert.rejects(site.send("/"), { code: "ECONNREFUSED" });
    release(reply("finished"));
    assert.match(await busy.answer, /connection: close.*finished$/is);
    await closing;
  });

  it("on closing sends the rest of a large answer", async () => {
    const site = await start({ respond: () => reply(`${"x".repeat(20_000_000)}end`) });
    const { socket, answer } = await openSocket(site.port);
    socket.pause().write(GET);
    await eventually(() => site.lines.length === 1);
    const closing = site.app.close();
    socket.resume();
    assert.ok((await answer).endsWith("end"));
    await closing;
  });

  it("on closing waits only ten seconds", async function () {
    this.timeout(60_000);
    let began = false;
    const site = await start({ respond: () => new Promise(() => (began = true)) });
    const cut = assert.rejects(site.send("/"), { code: "ECONNRESET" });
    await eventually(() => began);
    await Promise.all([site.app.close(), cut]);
  });

  it("names a port that is in use", async () => {
    const { port, app } = await start();
    const message = new RegExp(`Port ${port} .* in use`);
    await assert.rejects(app.listen(port, "127.0.0.1"), { code: "AWN_PORT_UNAVAILABLE", message });
  });

  it("shares a port between the workers of a cluster, and closes in each", async () => {
    assert.deepEqual(await runFixture("cluster.js"), { ports: 1, answeredBy: 2, exitCodes: [0, 0] });
  });

  it("refuses bodies far larger than its heap", async function () {
    this.timeout(120_000);
    assert.deepEqual(await runFixture("small-heap.js", "--max-old-space-size=64"), {
      form: "refusal.bodyTooLarge",
      json: "refusal.bodyTooLarge",
      text: "refusal.bodyTooLarge",
      parts: "refusal.tooManyFields",
      partHeader: "refusal.malformedMultipart",
      upload: "refusal.uploadTooLarge",
      afterwards: 200,
    });
  });
});
