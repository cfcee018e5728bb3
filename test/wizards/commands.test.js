import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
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

  describe("with answers that have the members of a file", () => {
    const text = { type: "string" };
    const fields = { name: text, type: text, size: { type: "integer" }, id: text };
    const steps = {
      about: { fields: { pet: { type: "object", fields }, map: { type: "file" }, pin: { type: "password" } } },
      boats: { repeat: { min: 1, max: 3 }, fields },
    };
    const boat = { name: "Swift", type: "dinghy", size: 4, id: "B-1" };
    const pet = { name: "Rex", type: "dog", size: 30, id: "P-1" };
    const cells = {
      ...{ "pet.name": "Rex", "pet.type": "dog", "pet.size": "30", "pet.id": "P-1", map: "map.txt" },
      ...{ "boats[0].name": "Swift", "boats[0].type": "dinghy", "boats[0].size": "4", "boats[0].id": "B-1" },
    };
    let client;
    beforeEach(async () => {
      client = await start({ steps, finish: "store" });
      await client.walk("/permit", { pet, map: fileOf("map.txt", "Hi"), pin: "1234", boats: [boat] });
    });

    async function row(source, ...options) {
      const csv = await output(source, "submissions", "--format", "csv", ...options);
      const [[header, values], columns] = [parse(csv, { bom: true }), {}];
      header.forEach((name, index) => index > 1 && (columns[name] = values[index]));
      return columns;
    }

    it("keep all four, and write only the real file", async () => {
      const folder = folderWith();
      const exported = await row(client, "--files", folder);
      assert.deepEqual(exported, { ...cells, map: exported.map });
      assert.equal(readFileSync(exported.map, "utf8"), "Hi");
      assert.deepEqual(readdirSync(join(exported.map, "..")), ["1-map.txt"]);
      const [{ answers }] = JSON.parse(await output(client, "submissions", "--files", folder));
      assert.deepEqual([answers.pet, answers.boats], [pet, [boat]]);
    });

    it("keep them under a later definition, and when the wizard is gone", async () => {
      const later = { about: { fields: { pet: text, map: { type: "object", fields }, boats: { type: "password" } } } };
      const next = await client.restart({ steps: later, finish: "store" });
      const unanswered = { pet: "", "map.name": "", "map.type": "", "map.size": "", "map.id": "" };
      assert.deepEqual(await row(next), { ...cells, ...unanswered });
      rmSync(join(next.root, "wizards"), { recursive: true });
      assert.deepEqual(await row(next), cells);
      assert.equal(readFileSync((await row(next, "--files", folderWith())).map, "utf8"), "Hi");
    });

    it("still name a file that has been deleted", async () => {
      await client.app.runtime.store.db.deleteFrom("awning_files").execute();
      assert.deepEqual(await row(client, "--files", folderWith()), cells);
    });
  });

  it("give a column to each member that a field type declares, and to two answers that spell one name", async () => {
    const point = `import { fieldType } from "awning";
      export default fieldType({
        name: "point",
        parts: ["x", "y"],
        convert: ({ x, y }) => ({ x, y }),
        split: (value) => value,
        schema: { type: "object", properties: { x: { type: "string" }, y: { type: "string" } } },
      });`;
    const fields = { from: { type: "point" }, stops: { type: "list", item: { type: "point" } } };
    const client = await start({ steps: { only: { fields } } }, { files: { "extensions/point.js": point } });
    const answers = JSON.stringify({ from: null, old: { "a.b": "one", a: { b: "two" } } });
    const row = { id: "A", wizard: "permit", finished_at: 0, answers };
    await client.app.runtime.store.db.insertInto("awning_submissions").values(row).execute();
    const rows = parse(await output(client, "submissions", "--format", "csv"), { bom: true });
    assert.deepEqual(
      rows.map((cells) => cells.slice(2)),
      [
        ["from.x", "from.y", "stops[0].x", "stops[0].y", "old.a.b", "old.a.b (2)"],
        ["", "", "", "", "one", "two"],
      ],
    );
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
