import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { wizard } from "awning";
import { Webhook } from "standardwebhooks";
import { addDelivery, claimDeliveries } from "#platform/store/wizards/outbox.js";
import { describeWizard } from "./apps.js";
import { fileOf, later, rowsOf } from "./support.js";

const secret = `whsec_${randomBytes(24).toString("base64")}`;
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
    while ((await rowsOf(restarted, "awning_outbox")).length) await new Promise(setImmediate);
  });

  it("writes nothing to the outbox when the finish is undone", async () => {
    const client = await start(wizard({ steps, finish: [{ webhook }, ({ errors }) => errors.addGlobal("No.")] }));
    assert.equal((await client.walk("/permit", {})).status, 422);
    assert.deepEqual(await rowsOf(client, "awning_outbox"), []);
  });

  it("lets only one node claim a delivery, until the claim lapses", async () => {
    const { store } = (await start(wizard({ steps }))).app.runtime;
    const due = Date.now() + 3600_000;
    await later(3000_000, () => addDelivery(store, { id: "one", url: webhook.url, secretName: "UNSET", body: "{}" }));
    const claims = await Promise.all([1, 2, 3, 4].map(() => claimDeliveries(store, due, due + 1000, 8)));
    assert.deepEqual(
      claims.flat().map(({ attempts }) => attempts),
      [1],
    );
    assert.equal((await claimDeliveries(store, due + 1000, due + 2000, 8))[0].attempts, 2);
  });
});
