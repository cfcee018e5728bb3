// Compares Bugzooky's list at 1,000 and 100,000 bugs, and watches memory during an export.
// Run: node --expose-gc test/bench/bugzooky.js [postgres]
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { fileURLToPath } from "node:url";
import { sql } from "awning";
import { testClient } from "awning/testing";
import { startPostgres } from "../support/postgres.js";

const ROOT = fileURLToPath(new URL("../../sample-bugzooky", import.meta.url));
const BATCH = 1000;
const ROUNDS = 41;
const PRIORITIES = ["Blocker", "Critical", "High", "Medium", "Low", "Trivial"];
const STATUSES = ["New", "Assigned", "Resolved", "Closed"];
const WORDS = "login button report invoice printer upload timeout crashes layout search export payment".split(" ");
const SORTS = ["id", "openedOn", "shortDescription", "component", "priority", "status", "owner"];

const QUERIES = [
  "",
  "page=15",
  ...SORTS.map((sort) => `sort=${sort}&direction=desc`),
  "status=New",
  "status=Open&owner=4",
  "component=2&sort=priority",
  "status=Open&sort=owner",
  "status=New&priority=Blocker&component=1&owner=2",
  "q=invoice",
  "q=crash",
  "q=printer+timeout",
  "q=invoice&status=Open",
  "q=nowhere",
  "q=invoice&sort=priority",
];

/** A thousand varied bugs through the services, then copies of them, so that every query has 100 times the matches. */
async function fill({ app }, size) {
  const { services } = app;
  const { db, transaction } = app.runtime.store;
  const [people, components] = [await services.people.all(), await services.components.all()];
  let seed = 1;
  const pick = (items) => items[(seed = (seed * 48271) % 2147483647) % items.length];
  const phrase = (length) => Array.from({ length }, () => pick(WORDS)).join(" ");
  await transaction(async () => {
    for (let count = 5; count < BATCH; count++) {
      const texts = {
        shortDescription: `The ${phrase(3)} fails`,
        longDescription: `Seen in case ${count}: ${phrase(6)}.`,
      };
      const facets = {
        priority: pick(PRIORITIES),
        status: pick(STATUSES),
        component: pick(components),
        owner: pick(people),
      };
      await services.bugs.open({ ...texts, ...facets }, people[0]);
    }
  });
  for (let start = BATCH; start < size; start += BATCH) {
    const shift = sql.lit(start);
    await sql`
      insert into bugs select id + ${shift}, version, "openedOn", "shortDescription", "sortKey", "longDescription",
        "componentId", "componentKey", "ownerId", "ownerKey", priority, status, "dueDate", "percentComplete"
        from bugs where id < 1000;
      insert into bug_words (rowid, summary, everything)
        select rowid + ${shift}, summary, everything from bug_words where rowid < 1000`.execute(db);
  }
  // PostgreSQL does this by itself within a minute.
  if (postgres) await sql`vacuum analyze`.execute(db);
}

async function open(size) {
  const config = { params: { demo: true }, logLevel: "error", database: await postgres?.createDatabase() };
  const client = await testClient({ root: ROOT, config });
  await fill(client, size);
  await client.submit("/bugzooky/Login.action", "login", { username: "velma", password: "velma" });
  const { url } = await client.app.listen(0);
  const cookie = [...client.cookies].map(([name, value]) => `${name}=${value}`).join("; ");
  return { client, get: (query) => fetch(`${url}/bugzooky/BugList.action?${query}`, { headers: { cookie } }) };
}

async function timeOf(site, query) {
  const start = performance.now();
  const page = await (await site.get(query)).text();
  const time = performance.now() - start;
  assert.ok(page.includes(query === "q=nowhere" ? "No bugs match" : 'name="bugs"'), query);
  return time;
}

const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];

async function compare(small, large) {
  const rows = {};
  for (const query of QUERIES) {
    const [few, many] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      few.push(await timeOf(small, query));
      many.push(await timeOf(large, query));
    }
    const figures = { "1,000 (ms)": median(few), "100,000 (ms)": median(many), ratio: median(many) / median(few) };
    rows[query || "first page"] = Object.fromEntries(Object.entries(figures).map(([name, n]) => [name, +n.toFixed(2)]));
  }
  console.table(rows);
}

async function watchExport(site) {
  const rows = [];
  let lines = 0;
  for await (const chunk of (await site.get("export")).body) {
    lines += chunk.reduce((count, byte) => count + Number(byte === 10), 0);
    if (lines < rows.length * 20_000) continue;
    globalThis.gc?.();
    const { heapUsed, rss } = process.memoryUsage();
    rows.push({ lines, "heap (MB)": Math.round(heapUsed / 2 ** 20), "resident (MB)": Math.round(rss / 2 ** 20) });
  }
  assert.equal(lines, 100_001);
  console.table(rows);
}

process.env.AWNING_SECRET ??= randomBytes(32).toString("hex");
const postgres = process.argv[2] === "postgres" ? await startPostgres() : undefined;
const [small, large] = [await open(1000), await open(100_000)];
await compare(small, large);
await watchExport(large);
await Promise.all([small.client.close(), large.client.close()]);
await postgres?.remove();
