import assert from "node:assert/strict";
import { join } from "node:path";
import { appWith } from "../support/app.js";
import { MAIN, spawnProgram } from "../support/command.js";
import { rowsOf } from "../wizards/support.js";

const FILES = {
  "wizards/permit.yaml": "steps: { about: { fields: { name: { type: string } } } }",
  "wizards/other.yaml": "steps: { about: { fields: { name: { type: string } } } }",
  "migrations/001-notes.js":
    'export const up = (db) => db.schema.createTable("notes").addColumn("id", "text").execute();',
  "extensions/own.js": `import { job, service } from "awning";
    export default [
      job({ name: "broken", attempts: 1, run() { throw new Error("The printer is\\u001b on fire"); } }),
      service({ name: "notes", create: ({ db, services }) =>
        services.awning.submissions.onErase(({ id }) => db.deleteFrom("notes").where("id", "=", id).execute()) }),
    ];`,
};

describe("The commands for jobs and erasing", function () {
  this.timeout(60_000);
  let client;
  beforeEach(async () => (client = await appWith(FILES)));

  function awning(...args) {
    const { dataFolder } = client.app.config;
    const env = { AWNING_DATA: dataFolder, DATABASE_URL: join(dataFolder, "awning.sqlite") };
    return spawnProgram(process.execPath, [MAIN, ...args, client.root], { env }).ended;
  }

  it("list what is stuck with its error, retry it and drop it, and leave what only waits", async () => {
    const { jobs } = client.app.services;
    const [stuck, waiting] = [await jobs.add("broken"), await jobs.add("broken", {}, { at: Date.now() + 3600_000 })];
    await client.runJobs();
    const listed = (await awning("jobs")).stdout;
    assert.match(
      listed,
      new RegExp(`${stuck} +broken +given up +1 +- +The printer is  on fire.\n${waiting} +broken +waiting`),
    );

    assert.match((await awning("jobs", "--retry", stuck)).stdout, /^1 job will run/);
    await client.runJobs();
    assert.equal(client.logged.filter(({ jobId }) => jobId === stuck).length, 2);
    assert.equal((await awning("jobs", "--drop", "all")).stdout, "Dropped 1 job.\n");
    assert.deepEqual(
      (await rowsOf(client, "awning_jobs")).map(({ id }) => id),
      [waiting],
    );
  });

  it("erase a submission with a service's rows, but not under another wizard's name", async () => {
    const id = (await client.walk("/permit", { name: "Ada" })).find(".wizard-reference").text;
    await client.app.runtime.store.db.insertInto("notes").values({ id }).execute();
    const refused = await awning("erase", "other", id);
    assert.deepEqual([refused.code, /belongs to "permit"/.test(refused.stderr)], [1, true]);
    assert.equal((await awning("erase", "permit", id.toLowerCase())).stdout, `Erased ${id}.\n`);
    for (const table of ["notes", "awning_submissions"]) assert.deepEqual(await rowsOf(client, table), []);
    assert.match((await awning("erase", "permit", id)).stderr, /has no submission/);
  });
});
