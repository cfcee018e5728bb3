import assert from "node:assert/strict";
import { FORM, handlerWith, reply, useSites } from "./site.js";

describe("probes and metrics", () => {
  const start = useSites();
  const respond = () => reply("", { action: "bugs" });

  it("say live always, and ready only when the application is", async () => {
    const answers = [async () => true, async () => false, async () => assert.fail("no database")];
    const site = await start({ ready: () => answers.shift()() });
    const statuses = [];
    for (const probe of ["ready", "ready", "ready", "live"])
      statuses.push((await site.send(`/_awning/${probe}`)).status);
    assert.deepEqual(statuses, [200, 503, 503, 200]);
  });

  it("count each application's requests by action, when asked to", async () => {
    const [one, two] = [
      await start({ respond, config: { metrics: true } }),
      await start({ respond, config: { metrics: true } }),
    ];
    await one.send("/secret-run-id");
    const { text } = await one.send("/_awning/metrics");
    assert.match(text, /^awning_request_duration_seconds_count\{action="bugs",method="GET",status="200"\} 1$/m);
    assert.match(text, /^process_resident_memory_bytes [1-9]/m);
    assert.doesNotMatch(text, /secret/);
    assert.doesNotMatch((await two.send("/_awning/metrics")).text, /bugs/);
    assert.equal((await (await start({ respond })).send("/_awning/metrics")).text, "");
  });
});

describe("the request log", () => {
  const start = useSites();

  it("has one line for a request, with nothing that the person sent", async () => {
    const site = await start({ respond: () => reply("", { action: "bugs", event: "save" }) });
    const { headers } = await site.send("/run?a=b", {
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
      action: "bugs",
      event: "save",
      status: 200,
    });
    assert.deepEqual([typeof duration, others], ["number", []]);
  });

  it("raises the level for failures, which a form with errors is not", async () => {
    const site = await start({ respond: ({ head }) => reply("", { status: Number(head.rawPath.slice(1)) }) });
    for (const status of [303, 422, 403, 500]) await site.send(`/${status}`);
    assert.deepEqual(
      site.lines.map(({ level }) => level),
      ["debug", "debug", "info", "warn"],
    );
  });
});

describe("proxies", () => {
  const start = useSites();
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
    await assert.rejects(handlerWith({ config: { trustProxy: ["nearby"] } }), {
      code: "AWN_BAD_SETTING",
      message: /nearby/,
    });
  });
});
