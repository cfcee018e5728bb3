import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { createApp } from "awning";
import { appWith } from "../support/app.js";
import { folderWith } from "../support/folder.js";

const module = (code) => `import { action, converter, field, interceptor, json, service } from "awning";\n${code}`;
const actionWith = (options) => module(`export default action({ events: { save: () => json(1) }, ${options} });`);
const money = module('export default converter({ name: "money", convert: Number });');

describe("a mistake stops start-up, with its file and its fix", () => {
  for (const [title, files, expected] of [
    [
      "an unknown setting",
      { "awning.config.yaml": "bundles: [application]\nlocale: [de]" },
      /^AWN_UNKNOWN_SETTING awning\.config\.yaml:2: .*Did you mean "locales"\?/,
    ],
    [
      "an unknown limit",
      { "awning.config.json": { limits: { uplod: 1 } } },
      /^AWN_UNKNOWN_SETTING awning\.config\.json:3: "limits\.uplod".*"upload"/,
    ],
    [
      "a bad size",
      { "awning.config.ts": 'export default { limits: { upload: "big" } }' },
      /^AWN_BAD_SETTING awning\.config\.ts: .*limits\.upload.*"10mb"/,
    ],
    [
      "a bad locale",
      { "awning.config.yaml": "locales:\n  - en\n  - not a locale" },
      /^AWN_BAD_SETTING awning\.config\.yaml:3: "not a locale"/,
    ],
    ["a bad time zone", { "awning.config.json": { timeZone: "Europe/Berln" } }, /Did you mean "Europe\/Berlin"/],
    [
      "two config files",
      { "awning.config.json": {}, "awning.config.yaml": "" },
      /awning\.config\.yaml is a config file too/,
    ],
    ["a missing actions folder", { "awning.config.json": { actions: ["pages"] } }, /^AWN_MISSING_FOLDER: .*pages/],
    ["a missing pack", { "awning.config.json": { extensions: ["awning-none"] } }, /^AWN_MISSING_FOLDER: .*awning-none/],
    ["a syntax error", { "actions/a.ts": "const a = 1;\nconst = 2;" }, /^AWN_LOAD_FAILED actions\/a\.ts:2: /],
    [
      "a throw while loading",
      { "extensions/a.ts": 'type A = 1;\n\nthrow new Error("no");' },
      /^AWN_LOAD_FAILED extensions\/a\.ts:3: .*no\./,
    ],
    [
      "a broken import",
      { "actions/a.ts": 'import "../lib/b.js";', "lib/b.ts": "\n(" },
      /^AWN_LOAD_FAILED lib\/b\.ts:\d: .*actions\/a\.ts imports/,
    ],
    [
      "a missing import",
      { "actions/a.js": 'import "no-such-package";' },
      /^AWN_LOAD_FAILED actions\/a\.js: .*no-such-package/,
    ],
    [
      "no default export",
      { "actions/a.js": module("export const a = action({ view: 'a' });") },
      /^AWN_BAD_ACTION actions\/a\.js: .*export default/,
    ],
    [
      "an unknown option",
      { "actions/a.js": actionWith("feilds: {}") },
      /^AWN_BAD_ACTION actions\/a\.js: .*Did you mean "fields"/,
    ],
    [
      "an unknown default event",
      { "actions/a.js": actionWith("defaultEvent: 'sav'") },
      /^AWN_UNKNOWN_EVENT .*Did you mean "save"/,
    ],
    [
      "an unknown event in on",
      { "actions/a.js": actionWith("fields: { a: field.string({ required: true, on: '!sav' }) }") },
      /^AWN_UNKNOWN_EVENT .*"save"/,
    ],
    [
      "an unknown converter",
      { "actions/a.js": actionWith("fields: { a: field.of('mony') }"), "extensions/m.js": money },
      /actions\/a\.js: .*Did you mean "money"/,
    ],
    [
      "two actions on one URL",
      { "actions/a.js": actionWith("url: '/B.action'"), "actions/b.js": actionWith("") },
      /^AWN_URL_CLASH actions\/b\.js: .*actions\/a\.js.*\/B\.action/,
    ],
    [
      "a misspelt field in an expression",
      {
        "actions/a.js": actionWith("fields: { start: field.date(), end: field.date({ expression: 'this > strat' }) }"),
      },
      /^AWN_UNKNOWN_FIELD .*Did you mean "start"/,
    ],
    [
      "an extension without its kind",
      { "extensions/a.js": "export default { name: 'guard', intercept() {} };" },
      /^AWN_BAD_EXTENSION extensions\/a\.js: .*plain object/,
    ],
    [
      "an action at a wizard's address",
      {
        "actions/a.js": actionWith("url: '/permit'"),
        "wizards/permit.yaml": "title: P\nsteps: { a: { fields: { n: { type: string } } } }",
      },
      /^AWN_URL_CLASH wizards\/permit\.yaml: .*actions\/a\.js/,
    ],
    [
      "a missing view",
      { "actions/a.js": actionWith("view: 'hom'"), "views/home.liquid": "" },
      /^AWN_MISSING_VIEW actions\/a\.js: .*Did you mean "home"/,
    ],
    [
      "a use of no action",
      { "views/a.liquid": '{% use-action "none", var: "x" %}' },
      /^AWN_UNKNOWN_ACTION views\/a\.liquid/,
    ],
    [
      "two extensions of one name",
      { "extensions/a.js": money, "extensions/deep/b.js": money },
      /^AWN_EXTENSION_CLASH extensions\/deep\/b\.js: .*extensions\/a\.js/,
    ],
    [
      "an unknown stage",
      { "extensions/a.js": module("export default interceptor({ name: 'a', stages: ['bindng'], intercept() {} });") },
      /^AWN_BAD_EXTENSION .*Did you mean "binding"/,
    ],
    [
      "an extension's misspelt option",
      { "extensions/a.js": module("export default converter({ name: 'a', convert: Number, convret: 1 });") },
      /^AWN_BAD_EXTENSION extensions\/a\.js: The converter "a" has no option "convret"\. Did you mean "convert"/,
    ],
    [
      "an extension without its function",
      { "extensions/a.js": module("export default service({ name: 'a', create: {} });") },
      /^AWN_BAD_EXTENSION extensions\/a\.js: The service "a" needs a function as its create/,
    ],
    [
      "a failing service",
      { "extensions/a.js": module("export default service({ name: 'a', create: async () => nothing });") },
      /^AWN_SERVICE_FAILED extensions\/a\.js: .*nothing is not defined/,
    ],
    [
      "a migration with no up",
      { "migrations/001.js": "export const down = 1;" },
      /^AWN_MIGRATION_FAILED migrations\/001\.js/,
    ],
  ]) {
    it(title, () => assert.rejects(appWith(files), { message: expected }));
  }

  it("a missing folder", () => assert.rejects(createApp({ root: "no/such/folder" }), { code: "AWN_MISSING_FOLDER" }));
});

describe("an application's files", () => {
  it("may be TypeScript or JavaScript, anywhere, whatever its package.json says", async () => {
    const client = await appWith({
      "package.json": { type: "commonjs" },
      "actions/typed.ts": module(
        'import { Level } from "../lib/level.js";\nexport default action({ events: { go: (): unknown => json(Level.High) } });',
      ),
      "actions/deep/plain.js": module(
        'import { two } from "./shared";\nexport default action({ events: { go: () => json(two) } });',
      ),
      "actions/deep/shared.ts": "export const two: number = 2;",
      "actions/_draft.ts": "not code",
      "actions/typed.test.ts": "not code",
      "lib/level.ts": "export enum Level { Low, High }",
    });
    assert.equal((await client.post("/Typed.action", {})).json, 1);
    assert.equal((await client.post("/deep/Plain.action", {})).json, 2);
  });

  it("may be migrations in SQL, or in code that imports Kysely, run in one order", async () => {
    const client = await appWith({
      "migrations/1.sql": "create table notes (text text);\ninsert into notes values ('a?');",
      "migrations/2.js":
        "import { sql } from \"kysely\";\nexport const up = (db) => sql`update notes set text = text || 'b'`.execute(db);",
      "migrations/3.sql": "update notes set text = text || 'c'",
    });
    assert.deepEqual(await client.app.runtime.store.db.selectFrom("notes").select("text").execute(), [
      { text: "a?bc" },
    ]);
  });

  it("are all optional", async () => assert.equal((await (await appWith({})).get("/")).status, 404));

  it("give settings in people's units", async () => {
    const { app } = await appWith({
      "awning.config.yaml": "locales: [en_US, de]\nlimits: { upload: 5m, body: 1.5 kb }\nsession: { idle: 20m }",
    });
    const { locales, limits, session } = app.config;
    assert.deepEqual(
      [locales, limits.upload, limits.body, session.idle],
      [["en-US", "de"], 5 * 2 ** 20, 1536, 1_200_000],
    );
  });
});

describe("the limits on runs", () => {
  const configOf = async (limits) => (await appWith({}, { config: { limits } })).app.config;
  const MB = 2 ** 20;

  it("grow with what the application allows in one post, unless they are set", async () => {
    const sizes = ({ limits }) => [limits.runText / MB, limits.runFiles / MB];
    assert.deepEqual(sizes(await configOf({})), [4, 100]);
    assert.deepEqual(sizes(await configOf({ body: "8mb", upload: "200mb" })), [16, 2000]);
    assert.deepEqual(sizes(await configOf({ runText: "1mb", runFiles: 2 * MB })), [1, 2]);
  });

  it("exempt loopback only until the application sets runsPerAddress", async () => {
    assert.equal((await configOf({})).isLoopbackExempt, true);
    assert.equal((await configOf({ runsPerAddress: 1000 })).isLoopbackExempt, false);
  });
});

describe("the secret", () => {
  const given = process.env.AWNING_SECRET;
  beforeEach(() => delete process.env.AWNING_SECRET);
  afterEach(() => {
    process.env.AWNING_SECRET = given;
    delete process.env.AWNING_OLD_SECRETS;
  });

  const files = {
    "actions/a.js":
      module(`export default action({ view: "a", fields: { id: field.integer({ encrypted: true, default: 7 }) }, events: {
      go({ session, form }) { session.set("n", (session.get("n") ?? 0) + 1); return json([session.get("n"), form.id]); } } });`),
    "views/a.liquid": '{% form %}{% hidden "id" %}{% submit "go" %}{% endform %}',
  };

  it("is made once, for its owner's eyes only", async () => {
    const dataFolder = join(folderWith(), "data");
    await Promise.all([appWith({}, { dataFolder }), appWith({}, { dataFolder })]);
    assert.deepEqual(
      readdirSync(dataFolder).filter((name) => name.startsWith("secret")),
      ["secret"],
    );
    assert.equal(statSync(join(dataFolder, "secret")).mode & 0o777, 0o600);
  });

  it("must be given for PostgreSQL, and be long", async () => {
    const config = { database: "postgres://127.0.0.1/never-reached" };
    await assert.rejects(appWith({}, { config }), { message: /^AWN_BAD_SECRET: .*share a secret.*AWNING_SECRET/ });
    process.env.AWNING_SECRET = "short";
    await assert.rejects(appWith({}), { message: /AWNING_SECRET is shorter than 32/ });
  });

  it("rotates without ending a session or spoiling an open form", async () => {
    const dataFolder = folderWith();
    process.env.AWNING_SECRET = "a".repeat(32);
    const before = await appWith(files, { dataFolder });
    await before.submit("/A.action", "go");
    const page = await before.get("/A.action");

    Object.assign(process.env, { AWNING_SECRET: "b".repeat(32), AWNING_OLD_SECRETS: "a".repeat(32) });
    const after = await appWith(files, { dataFolder });
    for (const [name, value] of before.cookies) after.cookies.set(name, value);
    const headers = { origin: undefined, "sec-fetch-site": undefined };
    const posted = await after.post("/A.action", { id: page.input("id"), _token: page.input("_token") }, { headers });
    assert.deepEqual(posted.json, [2, 7]);
  });
});
