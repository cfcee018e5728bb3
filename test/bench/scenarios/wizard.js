import assert from "node:assert/strict";
import { inDatabase } from "../harness/database.js";
import { expectStatus } from "../harness/pages.js";
import { rowsOf, target } from "../harness/report.js";
import { compare, cpuRatio } from "../harness/rounds.js";
import { awning, peer } from "../harness/server.js";

const STEPS = [
  { title: "Who is applying?", answers: { name: "Demo User", email: "demo@example.org" } },
  { title: "Where is the party?", answers: { street: "1 High Street", postcode: "12345" } },
  { title: "When is the party?", answers: { day: "2026-06-20", guests: "40" } },
];
const ANSWERS = Object.assign({}, ...STEPS.map(({ answers }) => answers));

export const AWNING_WIZARD = { entry: "/permit", table: "awning_submissions", verify };
const PEER_WIZARD = { entry: "/permit/applicant", table: "submissions", verify };

async function follow(visitor, response) {
  const { location } = response.headers;
  return expectStatus(location ? await visitor.get(location) : response, 200).body.toString();
}

export const openWizard = async (visitor, entry) => follow(visitor, await visitor.get(entry));

/** Posts a step's form, and gives the next page. A parser here would make the client the bottleneck. */
export async function answer(visitor, page, { title, answers } = STEPS[0]) {
  assert.ok(page.includes(`<h1>${title}</h1>`), page);
  const hidden = Array.from(page.matchAll(/<input type="hidden" name="(.*?)" value="(.*?)">/g), (found) =>
    found.slice(1),
  );
  const [, action] = /<form method="post" action="(.*?)"/.exec(page);
  const [, button] = /<button type="submit" name="(.*?)"/.exec(page);
  const body = new URLSearchParams([...hidden, ...Object.entries(answers), [button, ""]]);
  return follow(visitor, await visitor.post(action, String(body)));
}

/** Each journey is a new person's, so it begins a session too. */
export function prepareJourney(visitor, server) {
  server.journeys = 0;
  return async () => {
    visitor.forgetCookies();
    let page = await openWizard(visitor, server.entry ?? AWNING_WIZARD.entry);
    for (const step of STEPS) page = await answer(visitor, page, step);
    assert.ok(!page.includes("<form"), page);
    server.journeys++;
  };
}

/** Every journey has stored its answers, once. */
function verify(server) {
  const sql = `select answers, count(*) as count from ${server.table} group by answers`;
  const groups = inDatabase(server, (database) => database.prepare(sql).all());
  const textsOf = (answers) => JSON.parse(answers, (_, value) => (typeof value === "number" ? String(value) : value));
  assert.deepEqual(
    groups.map(({ answers, count }) => [textsOf(answers), count]),
    [[ANSWERS, server.journeys]],
  );
}

export default async function wizard(options) {
  const contenders = [
    { ...awning(), ...AWNING_WIZARD },
    { ...peer("hmpo-form-wizard", "hmpo.js"), ...PEER_WIZARD },
    { ...peer("node:http, the floor", "floor-wizard.js"), ...PEER_WIZARD },
  ];
  const results = await compare(contenders, prepareJourney, options);
  return {
    title: "The three-step journey",
    rows: rowsOf(results, "journey"),
    targets: [target("Wizard: CPU against hmpo-form-wizard", cpuRatio(...results), 1 / 3)],
  };
}
