import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { job, service } from "awning";
import { appWith } from "../support/app.js";
import { describeOnEachDatabase } from "../support/database.js";
import { gate } from "../store/stores.js";
import { later, rowsOf } from "../wizards/support.js";

const ORDER = `import { action, json } from "awning";
export default action({ url: "/order", events: {
  async place({ services }) { await services.jobs.add("work", { at: new Date(5), big: 2n ** 70n }); return json({}); },
  async fail({ services }) { await services.jobs.add("work", "undone"); throw new Error("No."); },
} });`;

describeOnEachDatabase("Jobs", (newDatabase) => {
  const start = async (definition, config = {}) =>
    appWith(
      { "actions/order.js": ORDER },
      { extensions: [job({ name: "work", ...definition })], config: { database: await newDatabase(), ...config } },
    );

  it("run by themselves after the commit, with their data, and never after a rollback", async () => {
    const seen = [];
    const ran = gate();
    const client = await start({ run: ({ data }) => ran.open(seen.push(data)) });
    assert.equal((await client.post("/order", { fail: "" })).status, 500);
    await client.post("/order", { place: "" });
    await ran;
    await client.runJobs();
    assert.deepEqual(seen, [{ at: new Date(5), big: 2n ** 70n }]);
    assert.deepEqual(await rowsOf(client, "awning_jobs"), []);
    await assert.rejects(client.app.services.jobs.add("wrok"), /no job "wrok".*"work"/);
  });

  it("wait for their time, are tried again under one id, and are kept with their error at the end", async () => {
    const seen = [];
    const run = ({ id, attempt }) => assert.fail(`Attempt ${seen.push([id, attempt])} failed.`);
    const client = await start({ attempts: 2, run });
    const id = await client.app.services.jobs.add("work", {}, { at: new Date(Date.now() + 60_000) });
    await client.runJobs();
    assert.deepEqual(seen, []);
    for (let round = 0; round < 3; round++) await client.runJobs({ early: true });
    assert.deepEqual(seen, [
      [id, 1],
      [id, 2],
    ]);
    const [{ due_at, error }] = await rowsOf(client, "awning_jobs");
    assert.deepEqual([due_at, error], [null, "Attempt 2 failed."]);
  });

  it("run on one node each, and hold no lock while they wait", async () => {
    const database = await newDatabase();
    const [waiting, released, seen] = [gate(), gate(), []];
    async function run({ data, store }) {
      await store.throttles.hit("a write", { limit: 1, window: 1000 });
      waiting.open(seen.push(data));
      await released;
    }
    const nodes = [await start({ run }, { database }), await start({ run }, { database })];
    const numbers = Array.from({ length: 40 }, (_, number) => number);
    await nodes[0].app.services.jobs.add("work", 0);
    await waiting;
    for (const number of numbers.slice(1)) await nodes[number % 2].app.services.jobs.add("work", number);
    released.open();
    await Promise.all(nodes.map((node) => node.runJobs()));
    assert.deepEqual(
      seen.sort((a, b) => a - b),
      numbers,
    );
  });

  it("are scheduled in the application's zone, once for all nodes, and once for all that were missed", async () => {
    const [database, ticks] = [await newDatabase(), []];
    const definition = { every: "0 7 * * *", run: ({ tick }) => assert.fail(`Tick ${ticks.push(tick)}.`) };
    const config = { database, timeZone: "Asia/Kolkata" };
    const nodes = [await start(definition, config), await start(definition, config)];
    const runAll = () => Promise.all(nodes.map((node) => node.runJobs({ early: true })));
    await runAll();
    assert.deepEqual(ticks, []);
    const DAY = 86_400_000;
    await later(30 * DAY, async () => {
      await runAll();
      await sleep(30);
      await runAll();
      assert.equal(ticks.length, 1);
      assert.match(ticks[0].toISOString(), /T01:30:00\.000Z$/);
      assert.ok(Date.now() - ticks[0] < DAY);
    });
    assert.deepEqual(
      (await rowsOf(nodes[0], "awning_jobs")).map(({ error }) => error),
      ["Tick 1."],
    );
  });
});

describe("The built-in services", () => {
  it("refuse a schedule that is no cron pattern or never comes", async () => {
    for (const every of ["daily", "61 * * * *", "0 0 31 2 *", "2031-01-01T00:00:00"]) {
      const starting = appWith({}, { extensions: [job({ name: "work", every, run() {} })] });
      await assert.rejects(starting, /AWN_BAD_EXTENSION.*"work" has every/);
    }
  });

  it("give way to an application's own, and stay out of its list", async () => {
    const extensions = ["jobs", "mail"].map((name) => service({ name, create: () => `own ${name}` }));
    const { services } = (await appWith({}, { extensions })).app;
    assert.deepEqual({ ...services }, { jobs: "own jobs", mail: "own mail" });
    assert.equal(services.submissions, services.awning.submissions);
    await assert.rejects(services.awning.jobs.add("none"), /no job "none"/);
  });
});
