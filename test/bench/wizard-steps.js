// Server CPU for one step, posted and then shown, and for a whole journey: node test/bench/wizard-steps.js
import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { folderWith } from "../support/folder.js";
import { Visitor } from "./harness/visitor.js";

const ROUNDS = 7;
const OPEN_RUNS = 100_000;
const MAIN = fileURLToPath(new URL("../../dist/platform/cli/main.js", import.meta.url));
const PROBE = new URL("harness/probe.js", import.meta.url).href;

/** Each step has two fields, and every second one a condition. */
function wizardOf(length) {
  const steps = Array.from({ length }, (_, index) => {
    const fields = {
      [`name${index}`]: { type: "string", required: true },
      [`count${index}`]: { type: "integer", min: 1 },
    };
    return [`step${index}`, { fields, when: index % 2 ? `count${index - 1} > 0` : undefined }];
  });
  return { review: length > 3, steps: Object.fromEntries(steps) };
}

async function serve(openRuns) {
  const files = Object.fromEntries([3, 10, 100].map((length) => [`wizards/steps${length}.json`, wizardOf(length)]));
  const fill = `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${openRuns})
    insert into awning_runs select hex(randomblob(16)), 'steps10', hex(randomblob(16)), null, null, 'open', null, 9e12, '{}' from n`;
  const migration = `import { sql } from "awning"; export const up = (db) => sql.raw(${JSON.stringify(fill)}).execute(db);`;
  const root = folderWith({ ...files, "migrations/fill.js": migration, "awning.config.json": { logLevel: "warn" } });
  const execArgv = ["--import", PROBE, ...process.execArgv];
  const child = fork(MAIN, ["start", root, "--port", "0"], { execArgv, stdio: ["ignore", "pipe", "inherit", "ipc"] });
  const [line] = await once(child.stdout, "data");
  const cpu = async () => (child.send("cpu"), (await once(child, "message"))[0].cpu);
  return { child, cpu, visitor: new Visitor(Number(/:(\d+)/.exec(line)[1])) };
}

/** Starts a run in a new browser, and answers every step. */
async function journey(visitor, length) {
  visitor.forgetCookies();
  let { location } = (await visitor.get(`/steps${length}`)).headers;
  for (let index = 0; index < length; index++) {
    assert.ok(location.endsWith(`/step${index}`), location);
    assert.equal((await visitor.get(location)).status, 200);
    ({ location } = (
      await visitor.post(location, `name${index}=Ada+Lovelace&count${index}=${1 + (visitor.requests % 97)}&next=`)
    ).headers);
  }
  assert.match(location, /(review|done)$/);
}

const [few, many] = [await serve(100), await serve(OPEN_RUNS)];
const cases = [
  { title: "A journey of 3 steps, 7 requests", server: few, length: 3, journeys: 300, per: 1 },
  { title: "A step of 10", server: few, length: 10, journeys: 100, per: 10 },
  { title: "A step of 100", server: few, length: 100, journeys: 10, per: 100 },
  { title: `A step of 10, with ${OPEN_RUNS} open runs`, server: many, length: 10, journeys: 100, per: 10 },
].map((each) => ({ ...each, costs: [] }));

for (let round = -2; round < ROUNDS; round++) {
  for (const { server, length, journeys, per, costs } of cases) {
    const before = await server.cpu();
    for (let count = 0; count < journeys; count++) await journey(server.visitor, length);
    if (round >= 0) costs.push(((await server.cpu()) - before) / journeys / per);
  }
}

const medians = cases.map(({ costs }) => costs.sort((a, b) => a - b)[ROUNDS >> 1]);
cases.forEach(({ title, costs }, index) => {
  console.log(`${title}: ${medians[index].toFixed(0)} µs (${costs[0].toFixed(0)} to ${costs.at(-1).toFixed(0)})`);
});
console.log(`100 steps against 10: ${(medians[2] / medians[1]).toFixed(2)} (target: 2 at most)`);
console.log(`${OPEN_RUNS} open runs against 100: ${(medians[3] / medians[1]).toFixed(2)} (target: 1.2 at most)`);
for (const { child, visitor } of [few, many]) {
  visitor.close();
  child.kill();
}
