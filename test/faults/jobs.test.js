import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { MAIN, spawnProgram } from "../support/command.js";
import { describeOnEachDatabase } from "../support/database.js";
import { folderWith } from "../support/folder.js";

const JOBS = 30;
const APP = {
  "extensions/jobs.js": `import { appendFileSync } from "node:fs";
    import { setTimeout as sleep } from "node:timers/promises";
    import { job } from "awning";
    const noted = (nameOf) => async (context) => {
      const note = (event) => appendFileSync(context.config.dataFolder + "/events", event + " " + nameOf(context) + "\\n");
      note("started");
      // The node that is to be killed never ends a job.
      await sleep(process.env.HANGS ? 600_000 : 20);
      note("ended");
    };
    export default [
      job({ name: "work", run: noted(({ data }) => "work-" + data) }),
      job({ name: "tick", every: "* * * * * *", run: noted(({ tick }) => "tick-" + tick / 1000) }),
    ];`,
  "actions/add.js": `import { action, json } from "awning";
    export default action({ url: "/add", events: { async add({ services }) {
      for (let number = 0; number < ${JOBS}; number++) await services.jobs.add("work", number);
      return json({});
    } } });`,
};

describeOnEachDatabase("A node that is killed while jobs run", function (newDatabase) {
  this.timeout(90_000);

  it("loses no job, and no tick is started twice", async () => {
    const [root, data] = [folderWith(APP), folderWith({ events: "" })];
    const env = {
      DATABASE_URL: await newDatabase(),
      AWNING_DATA: data,
      AWNING_SECRET: "a secret that all these nodes share",
    };
    const nodes = [];
    const start = (more) => {
      nodes.push(spawnProgram(process.execPath, [MAIN, "start", root, "--port", "0"], { env: { ...env, ...more } }));
      return nodes.at(-1).ready();
    };
    const events = (lead) =>
      readFileSync(join(data, "events"), "utf8")
        .split("\n")
        .filter((line) => line.startsWith(lead));
    async function until(holds) {
      for (const end = Date.now() + 40_000; !holds(); await sleep(50)) assert.ok(Date.now() < end, `Never: ${holds}`);
    }

    try {
      const victim = await start({ HANGS: "1" });
      assert.equal(
        (await fetch(`${victim.url}/add`, { method: "POST", body: new URLSearchParams("add") })).status,
        200,
      );
      await until(() => events("started work").length && events("started tick").length);
      await Promise.all([start(), start()]);
      await victim.stop("SIGKILL");
      const givenUp = () => nodes.some(({ stdout, stderr }) => /Its node stopped while it ran/.test(stdout + stderr));
      await until(() => new Set(events("ended work")).size === JOBS && givenUp());
    } finally {
      await Promise.all(nodes.map((node) => node.stop("SIGKILL")));
    }
    assert.equal(events("ended work").length, JOBS);
    assert.ok(events("started work").length > JOBS, "The kill cut off no job.");
    const ticks = events("started tick")
      .map((line) => Number(line.split("-")[1]))
      .sort();
    assert.deepEqual(
      ticks,
      ticks.map((_, index) => ticks[0] + index),
    );
  });
});
