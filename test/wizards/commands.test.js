import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { parse } from "csv-parse/sync";
import { sweepRuns } from "#platform/wizards/sweep.js";
import { runCommand } from "../support/command.js";
import { folderWith } from "../support/folder.js";
import { describeWizard } from "./apps.js";
import { fileOf, PERMIT, SMALL_PARTY } from "./support.js";

const BIG_PARTY = { ...SMALL_PARTY, guests: 60, stewards: [{ stewardName: "A" }, { stewardName: 'B, "Bea"' }] };

async function output({ root, database }, command, ...options) {
  const { code, stdout, stderr } = await runCommand([command, "permit", root, ...options], {
    env: { DATABASE_URL: database },
  });
  assert.deepEqual([code, stderr], [0, ""]);
  return stdout;
}

describeWizard("the reports of a wizard", (start) => {
  it("print the submissions as JSON, and write their files under safe names", async () => {
    const client = await start();
    await client.walk("/permit", { ...BIG_PARTY, map: fileOf("a:map?.txt", "Hi") });
    const folder = folderWith();
    const [{ id, finishedAt, answers, ...rest }] = JSON.parse(
      await output(client, "submissions", "--format", "json", "--files", folder),
    );
    assert.deepEqual([rest, new Date(finishedAt).toISOString()], [{}, finishedAt]);
    assert.deepEqual(answers, { ...BIG_PARTY, map: answers.map });
    assert.deepEqual(
      [relative(folder, answers.map.path), readFileSync(answers.map.path, "utf8")],
      [join(id, "1-a_map_.txt"), "Hi"],
    );
    assert.equal(await output(client, "submissions", "--since", "2999-01-01"), "[]\n");
  });

  it("print CSV in which no text is a formula", async () => {
    const client = await start(PERMIT.replace("map: { type: file }", "balance: { type: decimal }"));
    await client.walk("/permit", { ...SMALL_PARTY, name: "=1+1", balance: "-5.10" });
    await client.walk("/permit", { ...BIG_PARTY, name: "-2+3" });
    const rows = parse(await output(client, "submissions", "--format", "csv"), { bom: true }).map((row) =>
      row.slice(2),
    );
    assert.deepEqual(rows, [
      [
        "name",
        "kind",
        "companyNumber",
        "day",
        "guests",
        "balance",
        "stewards[0].stewardName",
        "stewards[1].stewardName",
      ],
      ["'=1+1", "person", "", "2026-03-01", "20", "-5.10", "", ""],
      ["'-2+3", "person", "", "2026-03-01", "60", "", "A", 'B, "Bea"'],
    ]);
  });

  it("count arrivals, leavers and errors, with no answer, and keep the counts past the sweep", async () => {
    const client = await start();
    await client.walk("/permit", SMALL_PARTY);
    await (await client.walk("/permit", { ...SMALL_PARTY, guests: "Secret" })).submit("cancel");
    await client.walk("/permit", { ...SMALL_PARTY, guests: "Secret" });
    const errors = [{ field: "guests", key: "converter.number.invalidNumber", count: 2 }];
    const party = async () => JSON.parse(await output(client, "stats", "--format", "json")).steps[2];
    assert.deepEqual(await party(), { step: "party", arrived: 3, completed: 1, left: 1, waiting: 1, errors });
    await sweepRuns(client.app.runtime.store, Date.now() + 40 * 24 * 3600_000);
    const text = await output(client, "stats");
    assert.match(text, /3 started, 0 open, 1 finished, 1 cancelled, 1 expired[^]*party +3 +1 +2 +0[^]*review +1 +1/);
    assert.doesNotMatch(text, /Secret|Ada/);
  });
});

describe("the commands for a wizard that has never run", () => {
  const run = (...args) => runCommand(args, { cwd: root });
  let root;
  before(() => (root = folderWith({ "wizards/permit.yaml": PERMIT })));

  it("draw its flow for Mermaid", async () => {
    const lines = (await run("flow", "permit")).stdout.split("\n").map((line) => line.trim());
    assert.equal(lines[0], "flowchart TD");
    const expected = [
      'when1{"kind == #quot;company#quot;"}',
      "when1 -->|yes| step_company",
      "when1 -->|no| step_party",
      "review --> finish",
    ];
    assert.deepEqual(
      expected.filter((line) => !lines.includes(line)),
      [],
    );
    assert.deepEqual(
      lines.filter((line) => line.startsWith("step_tooBig -->")),
      [],
    );
  });

  it("list nothing, and create no database", async () => {
    assert.equal((await run("submissions", "permit")).stdout, "[]\n");
    assert.equal(existsSync(join(root, "data")), false);
  });

  it("refuse an unknown wizard, format or time", async () => {
    assert.match((await run("submissions", "permits")).stderr, /no wizard "permits".*"permit"/);
    assert.match((await run("submissions", "permit", "--format", "xml")).stderr, /json or csv/);
    assert.match((await run("submissions", "permit", "--since", "2026-02-30")).stderr, /--since is "2026-02-30"/);
  });
});
