import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { job, service } from "awning";
import fc from "fast-check";
import { appWith } from "../support/app.js";
import { describeOnEachDatabase } from "../support/database.js";
import { fileOf, rowsOf } from "../wizards/support.js";

const wizardWith = (more = "", label = "Your name") => `title: Permit
steps:
  about:
    title: About you
    fields:
      name: { type: string, label: ${label} }
      kind: { type: enum, values: [person, company] }
      pin: { type: password }
      map: { type: file }
${more}`;
const DAY = 86_400_000;
const shown = ({ review }) =>
  review.flatMap(({ title, rows }) =>
    rows.map(({ label, parts }) => `${title}/${label}: ${parts.map((part) => part.text)}`),
  );

/** Rows as the earlier release writes them. */
const storeAsReleased = (client, rows) =>
  client.app.runtime.store.db
    .insertInto("awning_submissions")
    .values(
      rows.map(([id, finished_at, answers, wizard = "permit"]) => ({
        id,
        wizard,
        finished_at,
        answers: JSON.stringify(answers),
      })),
    )
    .execute();

describeOnEachDatabase("services.submissions", (newDatabase) => {
  async function start(yaml = wizardWith(), { database, extensions } = {}) {
    const client = await appWith(
      { "wizards/permit.yaml": yaml },
      { extensions, config: { database: database ?? (await newDatabase()) } },
    );
    return [client, client.app.services.submissions];
  }
  const apply = async (client, answers) => (await client.walk("/permit", answers)).find(".wizard-reference").text;

  it("keeps the answers as they were asked, with their files and the definition's version", async () => {
    const database = await newDatabase();
    const [client, before] = await start(wizardWith(), { database });
    const id = await apply(client, { name: "Ada", kind: "company", pin: "9999", map: fileOf("map.txt", "Hi") });
    await storeAsReleased(client, [["OLD", 5, { name: "Bo", kind: "person", gone: { town: "Ely" } }]]);
    const [, submissions] = await start(wizardWith("      age: { type: integer }", "Full name"), { database });

    const found = await submissions.get(id);
    assert.match(shown(found).join("|"), /^About you\/Your name: Ada\|About you\/Kind: company\|.*Map: map.txt$/i);
    assert.doesNotMatch(JSON.stringify(found), /9999/);
    assert.equal(found.version, before.wizards()[0].version);
    assert.notEqual(found.version, submissions.wizards()[0].version);
    const fileId = found.review[0].rows.at(-1).parts[0].file;
    assert.equal(await text((await submissions.file(id, fileId)).stream()), "Hi");
    assert.equal(await submissions.file("OLD", fileId), undefined);
    assert.deepEqual(
      (await submissions.files(id)).map(({ name }) => name),
      ["map.txt"],
    );

    const old = await submissions.get("OLD");
    assert.deepEqual(shown(old), [
      "About you/Full name: Bo",
      "About you/Kind: person",
      "Other answers/Gone: town: Ely",
    ]);
    assert.equal(old.version, null);
    assert.match(
      await text(submissions.export({ wizard: "permit", search: "ely" }, "csv")),
      /gone.town\r\nOLD,.*Ely\r\n$/,
    );
    assert.equal((await submissions.stats("permit")).runs.finished, 1);
  });

  it("lets only one of two equal changes through, and filters by them", async () => {
    const [client, submissions] = await start();
    await storeAsReleased(client, [
      ["A", 1, {}],
      ["B", 2, {}],
    ]);
    const tries = ["approved", "approved"].map((status) => submissions.update("A", { status }, { status: null }));
    assert.deepEqual((await Promise.all(tries)).sort(), [false, true]);
    await submissions.update("A", { assignee: "kim" });
    const idsOf = async (filter) => (await submissions.list({ wizard: "permit", ...filter })).items.map(({ id }) => id);
    assert.deepEqual(await idsOf({ status: null }), ["B"]);
    assert.deepEqual(await idsOf({ status: "approved", assignee: "kim", search: "a" }), ["A"]);
    assert.deepEqual(await idsOf({ since: new Date(2), after: "nonsense" }), ["B"]);
    assert.equal(await submissions.count({ wizard: "permit", assignee: null }), 1);
    await assert.rejects(idsOf({ user: undefined }), /user is undefined/);
  });

  it("finds people as staff would type them", async () => {
    const [client, submissions] = await start();
    const names = ["Zoë O’Brien", "Straße 12, SW1A 1AA", "東京都の山田太郎", "Ольга", "ada@example.org", "100%_"];
    await storeAsReleased(
      client,
      names.map((name, index) => [`7KQ${index}-M9XD`, index, { name }]),
    );
    const searches = [
      ["ZOE", "obrien", "brien", "o'bri"],
      ["strasse", "sw1a 1aa", "7kq1-m9xd", "7KQ1M9XD"],
      ["山田", "郎"],
      ["ольг"],
      ["ada@example.org"],
      ["100%"],
    ];
    for (const [index, texts] of searches.entries()) {
      for (const search of texts) {
        const { items } = await submissions.list({ wizard: "permit", search });
        assert.deepEqual(
          items.map(({ answers }) => answers.name),
          [names[index]],
          search,
        );
      }
    }
    for (const search of ["%", "\0", "zoe ada"])
      assert.deepEqual((await submissions.list({ wizard: "permit", search })).items, []);
  });

  it("pages through any search as a plain reading of every submission would", async function () {
    this.timeout(30_000);
    const [client, submissions] = await start();
    const word = (minLength, maxLength) => fc.string({ unit: fc.constantFrom("a", "b", "c"), minLength, maxLength });
    const texts = fc.sample(fc.array(word(2, 4), { minLength: 14, maxLength: 20 }), { seed: 1, numRuns: 150 });
    const rows = texts.map((words, index) => [
      String(1000 + index),
      index >> 2,
      { name: words.join(" ") + " zz" + words.join(" zz") },
    ]);
    await storeAsReleased(client, [...rows, ["9", 9, rows[0][2], "other"]]);
    const searches = [
      ["z"],
      ["zz", "z"],
      ...fc.sample(fc.array(word(1, 4), { minLength: 1, maxLength: 3 }), { seed: 2, numRuns: 24 }),
    ];
    for (const [index, terms] of searches.entries()) {
      const order = index % 2 ? "oldest" : "newest";
      const expected = rows
        .filter(([, , { name }]) => terms.every((term) => ` ${name}`.includes(` ${term}`)))
        .map(([id]) => id);
      const found = [];
      let after;
      do {
        const page = await submissions.list({ wizard: "permit", search: terms.join(" "), order, limit: 30, after });
        found.push(...page.items.map(({ id }) => id));
        after = page.next;
      } while (after);
      assert.deepEqual(found, order === "oldest" ? expected : expected.reverse(), terms.join(" "));
    }
  });

  it("erases one with its files, words, mail, jobs and a pack's rows, or else nothing of it", async () => {
    let hook = () => assert.fail("Not now.");
    const extensions = [
      job({ name: "later", run() {} }),
      service({ name: "notes", create: ({ services }) => services.awning.submissions.onErase((each) => hook(each)) }),
    ];
    const [client, submissions] = await start(wizardWith("finish: [store, { email: { to: a@example.org } }]"), {
      extensions,
    });
    const [id, other] = [
      await apply(client, { name: "Ada", map: fileOf("a.txt") }),
      await apply(client, { name: "Bo" }),
    ];
    await client.runJobs();
    await client.app.services.jobs.add("later", {}, { at: Date.now() + DAY, submission: id });
    await assert.rejects(submissions.erase(id), /Not now/);
    assert.equal((await submissions.list({ wizard: "permit", search: "ada" })).items[0].id, id);

    const hooked = [];
    hook = (each) => hooked.push(each);
    assert.deepEqual([await submissions.erase(id), await submissions.erase(id)], [true, false]);
    assert.deepEqual(hooked, [{ id, wizard: "permit" }]);
    for (const table of ["awning_jobs", "awning_files", "awning_file_chunks"])
      assert.deepEqual(await rowsOf(client, table), []);
    assert.deepEqual(new Set((await rowsOf(client, "awning_submission_words")).map((row) => row.id)), new Set([other]));
    assert.deepEqual(
      readdirSync(join(client.app.config.dataFolder, "mail")).map((name) => name.split(".")[1]),
      [other],
    );
  });

  it("erases the answers that the confirmation quotes, whether or not the wizard stores", async () => {
    for (const finish of ["store", "{ email: { to: a@example.org } }"]) {
      const [client, submissions] = await start(
        wizardWith(`finish: [${finish}]\nconfirmation: { content: "Thanks, {{ name }}." }`),
      );
      const done = await client.walk("/permit", { name: "Adalind" });
      assert.match((await client.get(done.url)).text, /Thanks, Adalind/);
      assert.equal(await submissions.erase(done.find(".wizard-reference").text), true);
      const after = await client.get(done.url);
      const rows = [await rowsOf(client, "awning_sessions"), await rowsOf(client, "awning_receipts")];
      assert.equal(after.status, 200);
      assert.doesNotMatch(after.text + JSON.stringify(rows), /Adalind/);
    }
  });

  it("erases what is older than retain, and nothing without it", async () => {
    const database = await newDatabase();
    const [client] = await start(wizardWith(), { database });
    const ago = (days) => Date.now() - days * DAY;
    await storeAsReleased(client, [
      ["OLD", ago(732), {}],
      ["YOUNG", ago(729), {}],
      ["OTHER", 1, {}, "other"],
    ]);
    const left = async () => (await rowsOf(client, "awning_submissions")).map(({ id }) => id).sort();
    await (await start(wizardWith(), { database }))[0].close();
    assert.equal((await left()).length, 3);
    await assert.rejects(start(wizardWith("retain: 6m"), { database }), /6 months/);
    const [retaining] = await start(wizardWith("retain: 2y"), { database });
    while (!retaining.logged.some(({ erased }) => erased)) await new Promise((done) => setTimeout(done, 10));
    assert.deepEqual(await left(), ["OTHER", "YOUNG"]);
  });
});
