// Measures lists and searches at 1,000 submissions and at 100,000, and the memory of a CSV export.
// Run: node --expose-gc test/bench/submissions.js [sqlite|postgres] [size]
import assert from "node:assert/strict";
import { createApp, sql } from "awning";
import { newSqliteDatabase } from "../support/database.js";
import { folderWith } from "../support/folder.js";
import { startPostgres } from "../support/postgres.js";

process.env.AWNING_SECRET ??= "a secret that only this benchmark uses";
const [dialect = "sqlite", large = 100_000] = process.argv.slice(2);
const ROUNDS = 41;
const root = folderWith({
  "wizards/permit.yaml":
    "steps: { about: { fields: { name: { type: string }, email: { type: string }, town: { type: string } } } }",
});
const FIRST = ["Ada", "Grace", "Alan", "Edith", "Omar", "Mei", "Ivan"];
const LAST = ["Smith", "Jones", "Okafor", "Novak", "Tanaka", "Garcia", "Khan", "Meyer", "Rossi", "Dubois", "Silva"];
const TOWNS = ["Leeds", "Ely", "Bath"];

const CASES = {
  "First page": () => ({}),
  "A page half-way": (size) => ({ after: `${(size / 2) * 1000}.0` }),
  "By a rare status": () => ({ status: "held" }),
  "A word in all": () => ({ search: "example" }),
  "A word in 9%": () => ({ search: "okafor" }),
  "The start of it": () => ({ search: "oka" }),
  "The start of very many words": () => ({ search: "person" }),
  "One person's address": () => ({ search: "person777x@example.org" }),
  "Two common words": () => ({ search: "ada leeds" }),
  "A word in none": () => ({ search: "nobody" }),
};

async function appWith(size, database) {
  const app = await createApp({
    root,
    dataFolder: folderWith(),
    config: { database, durability: "normal", logLevel: "silent" },
  });
  const { db } = app.runtime.store;
  for (let from = 0; from < size; from += 1000) {
    const rows = Array.from({ length: 1000 }, (_, offset) => {
      const at = from + offset;
      const answers = {
        name: `${FIRST[at % 7]} ${LAST[at % 11]}`,
        email: `person${at}x@example.org`,
        town: TOWNS[at % 3],
      };
      return {
        id: `R${at}`,
        wizard: "permit",
        finished_at: at * 1000,
        answers: JSON.stringify(answers),
        status: at < 5 ? "held" : "",
      };
    });
    await db.insertInto("awning_submissions").values(rows).execute();
  }
  const start = performance.now();
  await app.services.submissions.list({ wizard: "permit", search: "first" });
  console.log(`Indexed ${size} in ${Math.round(performance.now() - start)} ms`);
  // What autovacuum does for a real table.
  if (dialect === "postgres") await sql`vacuum analyze`.execute(db);
  return { app, size, submissions: app.services.submissions };
}

const cluster = dialect === "postgres" ? await startPostgres() : undefined;
const sites = [];
for (const size of [1000, Number(large)])
  sites.push(await appWith(size, await (cluster?.createDatabase() ?? newSqliteDatabase())));

// Elapsed time, because PostgreSQL works in another process. The sizes alternate, and the median counts.
const table = {};
for (const [name, filterOf] of Object.entries(CASES)) {
  const times = sites.map(() => []);
  const found = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, { size, submissions }] of sites.entries()) {
      const start = performance.now();
      found[index] = (await submissions.list({ wizard: "permit", ...filterOf(size) })).items.length;
      times[index].push(performance.now() - start);
    }
  }
  assert.equal(found[1] === 0, name === "A word in none");
  const [small, big] = times.map((each) => each.sort((a, b) => a - b)[ROUNDS >> 1]);
  table[name] = {
    found: found.join(" and "),
    "small, ms": +small.toFixed(2),
    "large, ms": +big.toFixed(2),
    ratio: +(big / small).toFixed(2),
  };
}
console.table(table);

for (const { app, size, submissions } of sites) {
  let [lines, peak] = [0, 0];
  for await (const line of submissions.export({ wizard: "permit" }, "csv")) {
    assert.ok(line);
    if (++lines % (size / 10)) continue;
    globalThis.gc?.();
    peak = Math.max(peak, process.memoryUsage().heapUsed);
  }
  assert.equal(lines, size + 1);
  console.log(`CSV of ${size}: at most ${(peak / 2 ** 20).toFixed(1)} MB of live heap`);
  await app.close();
}
process.exit();
