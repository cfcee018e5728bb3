import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { wizard } from "awning";
import { Webhook } from "standardwebhooks";
import { describeWizard } from "./apps.js";
import { fileOf, rowsOf } from "./support.js";

const secret = `whsec_${randomBytes(24).toString("base64")}`;
const HOUR = 3600_000;
const DAY = 24 * HOUR;
const NEVER = Number.MAX_SAFE_INTEGER;
const steps = { only: { fields: { name: { type: "string" }, pin: { type: "password" }, map: { type: "file" } } } };

describeWizard("the webhook finisher", (start) => {
  let server;
  let webhook;

  beforeEach(async () => {
    process.env.WIZARD_TEST_SECRET = secret;
    server = createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    webhook = { url: `http://127.0.0.1:${server.address().port}/hook`, secretEnv: "WIZARD_TEST_SECRET" };
  });

  afterEach(() => {
    delete process.env.WIZARD_TEST_SECRET;
    server.close().closeAllConnections();
  });

  async function receive(status, headers) {
    const [request, response] = await once(server, "request");
    const message = new Webhook(secret).verify(await text(request), request.headers);
    response.writeHead(status, headers).end();
    return { message, id: request.headers["webhook-id"], url: request.url };
  }

  it("posts the signed answers, again after a refusal and a restart, and follows no redirect", async () => {
    const client = await start(wizard({ steps, finish: { webhook } }));
    const receiving = receive(307, { location: "/elsewhere" });
    const done = await client.walk("/permit", { name: "Zoë", pin: "1234", map: fileOf("map.txt", "Hi") });
    const first = await receiving;
    const retried = receive(204);
    const restarted = await client.restart();
    assert.deepEqual(await retried, first);
    assert.equal(first.message.data.id, done.find(".wizard-reference").text);
    assert.deepEqual(first.message.data.answers, {
      name: "Zoë",
      map: { name: "map.txt", type: "text/plain", size: 2, content: "SGk=" },
    });
    await restarted.runJobs();
    assert.deepEqual(await rowsOf(restarted, "awning_jobs"), []);
  });

  /** Puts messages in the outbox as a node of the earlier release would have left them, and gives their rows after one more attempt. */
  async function afterAttempt(messages) {
    const client = await start(wizard({ steps, finish: { webhook } }));
    server.on("request", (request, response) => {
      const { status, retryAfter } = messages[request.headers["webhook-id"]];
      response.writeHead(status, retryAfter ? { "retry-after": retryAfter } : {}).end();
    });
    const rows = Object.entries(messages).map(([id, { attempts = 5, age = 0, dueAt = 0 }]) => {
      const body = JSON.stringify({ type: "wizard.finished", timestamp: new Date(Date.now() - age), data: { id } });
      return { id, url: webhook.url, secret_name: webhook.secretEnv, attempts, due_at: dueAt, body };
    });
    await client.app.runtime.store.db.insertInto("awning_outbox").values(rows).execute();
    await client.runJobs();
    assert.deepEqual(await rowsOf(client, "awning_outbox"), []);
    const left = await rowsOf(client, "awning_jobs");
    for (const { id, data } of left) assert.equal(JSON.parse(data).body, rows.find((row) => row.id === id).body);
    const hoursOf = (due) => (due === null ? "never" : Math.round((due - Date.now()) / HOUR));
    return Object.fromEntries(left.map(({ id, due_at }) => [id, hoursOf(due_at)]));
  }

  it("waits as long as Retry-After says, in seconds or until a date", async () => {
    const date = new Date(Date.now() + 30 * HOUR).toUTCString();
    const [weekday, day, month, year, time] = date.replace(",", "").split(" ");
    const asked = {
      seconds: "7200",
      date,
      asctime: `${weekday} ${month} ${day.replace(/^0/, " ")} ${time} ${year}`,
      endless: "9".repeat(400),
      past: new Date(0).toUTCString(),
      negative: "-7200",
      nonsense: "soon",
    };
    const messages = Object.entries(asked).map(([id, retryAfter]) => [id, { status: 429, retryAfter }]);
    const hours = await afterAttempt(Object.fromEntries(messages));
    assert.deepEqual(hours, { seconds: 2, date: 30, asctime: 30, endless: 168, past: 0, negative: 0, nonsense: 0 });
  });

  it("gives up at a 410 or after five days of trying, and keeps the message", async () => {
    const { young, ...hours } = await afterAttempt({
      gone: { status: 410, attempts: 0, retryAfter: "60" },
      overdue: { status: 500, attempts: 27, age: 5 * DAY },
      young: { status: 500, attempts: 27, age: 4 * DAY },
      hardlyTried: { status: 500, age: 30 * DAY },
      givenUpBefore: { status: 200, dueAt: NEVER },
      takenAtLast: { status: 200, attempts: 400, age: 100 * DAY },
    });
    assert.deepEqual(hours, { gone: "never", overdue: "never", givenUpBefore: "never", hardlyTried: 0 });
    assert.ok(young >= 5 && young <= 7);
  });

  it("queues nothing when the finish is undone", async () => {
    const client = await start(wizard({ steps, finish: [{ webhook }, ({ errors }) => errors.addGlobal("No.")] }));
    assert.equal((await client.walk("/permit", {})).status, 422);
    assert.deepEqual(await rowsOf(client, "awning_jobs"), []);
  });
});
