import assert from "node:assert/strict";
import { FORM, applicationWith, reply, useServers } from "./support.js";

describe("probes and metrics", () => {
  const start = useServers();
  const respond = () => reply("");

  it("say live always, and ready only when the application is", async () => {
    const site = await start({ host: (handler) => handler });
    const probe = async (name) => (await site.send(`/_awning/${name}`)).status;
    assert.deepEqual([await probe("ready"), await probe("live")], [200, 200]);
    await site.app.close();
    assert.deepEqual([await probe("ready"), await probe("live")], [503, 200]);
  });

  it("count each application's requests by action, when asked to", async () => {
    const [one, two] = [
      await start({ respond, config: { metrics: true } }),
      await start({ respond, config: { metrics: true } }),
    ];
    await one.send("/echo/secret-run-id");
    const { text } = await one.send("/_awning/metrics");
    assert.match(text, /^awning_request_duration_seconds_count\{action="echo",method="GET",status="200"\} 1$/m);
    assert.match(text, /^process_resident_memory_bytes [1-9]/m);
    assert.doesNotMatch(text, /secret/);
    assert.doesNotMatch((await two.send("/_awning/metrics")).text, /echo/);
    assert.equal((await (await start({ respond })).send("/_awning/metrics")).status, 404);
  });
});

describe("the request log", () => {
  const start = useServers();

  it("has one line for a request, with nothing that the person sent", async () => {
    const site = await start({ respond: () => reply("") });
    const { headers } = await site.send("/echo/run?a=b", {
      method: "POST",
      headers: { ...FORM, cookie: "c=d" },
      body: "e=f",
    });
    const [{ duration, ...line }, ...others] = site.lines;
    const requestId = headers["x-request-id"];
    assert.deepEqual(line, {
      level: "debug",
      message: "request",
      requestId,
      method: "POST",
      action: "echo",
      event: "answer",
      status: 200,
    });
    assert.deepEqual([typeof duration, others], ["number", []]);
  });

  it("raises the level for failures, which a form with errors is not", async () => {
    const site = await start({ respond: ({ request }) => reply("", { status: Number(request.param("status")) }) });
    for (const status of [303, 422, 403, 500]) await site.send(`/?status=${status}`);
    assert.deepEqual(
      site.lines.map(({ level }) => level),
      ["debug", "debug", "info", "warn"],
    );
  });
});

describe("proxies", () => {
  const start = useServers();
  const forwarded = {
    host: "Inner:80",
    "x-forwarded-for": "203.0.113.9, 198.51.100.7",
    "x-forwarded-host": "spoofed.example, example.org",
    "x-forwarded-proto": "https",
  };
  const seenWith = async (config) => {
    const { json, headers } = await (await start({ config })).send("/", { headers: forwarded });
    return [json.address, json.origin, headers["strict-transport-security"]];
  };

  it("are not believed unless they are trusted", async () => {
    for (const trustProxy of [[], 0, ["10.0.0.0/8"]]) {
      assert.deepEqual(await seenWith({ trustProxy }), ["127.0.0.1", "http://inner", undefined]);
    }
  });

  it("are believed as far as they are trusted, by address or by hops", async () => {
    for (const trustProxy of [["loopback"], 1]) {
      assert.deepEqual(await seenWith({ trustProxy }), ["198.51.100.7", "https://example.org", "max-age=31536000"]);
    }
    assert.equal((await seenWith({ trustProxy: 2 }))[0], "203.0.113.9");
  });

  it("give way to a configured origin", async () => {
    assert.equal((await seenWith({ trustProxy: 1, origin: "https://apply.example" }))[1], "https://apply.example");
  });

  it("stop start-up when an address cannot be read", async () => {
    await assert.rejects(applicationWith({ config: { trustProxy: ["nearby"] } }), {
      code: "AWN_BAD_SETTING",
      message: /nearby/,
    });
  });
});
