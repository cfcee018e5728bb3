import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync as Database } from "@photostructure/sqlite";
import { runCommand, serveCommand, stopCommands } from "../support/command.js";
import { folderWith } from "../support/folder.js";

const FILES = {
  "migrations/1.js":
    'export const up = (db) => db.schema.createTable("entries").addColumn("amount", "integer").execute();',
  "extensions/db.js":
    'import { service } from "awning"; export default service({ name: "db", create: ({ db }) => db });',
  "actions/move.js": `import { action, json } from "awning";
    export default action({ url: "/move", events: { async move({ services: { db } }) {
      for (const amount of [5, -5]) await db.insertInto("entries").values({ amount }).execute();
      return json("moved");
    } } });`,
};

describe("awning backup", () => {
  let root, server;
  before(async () => (server = await serveCommand(["start", (root = folderWith(FILES))])));
  after(stopCommands);

  it("copies whole transactions, and all that were acknowledged, while the server writes", async () => {
    const move = async () =>
      assert.equal(await (await fetch(`${server.url}/move`, { method: "POST" })).json(), "moved");
    for (let count = 0; count < 10; count++) await move();
    const file = join(folderWith(), "new folder", "it's.sqlite");
    let result;
    runCommand(["backup", root, file]).then((ended) => (result = ended));
    while (!result) await move();

    assert.equal(result.code, 0, result.stderr);
    assert.ok(result.stdout.includes(join(root, "data", "secret")));
    const copy = new Database(file);
    const [{ count, sum }] = copy.prepare("select count(*) as count, sum(amount) as sum from entries").all();
    assert.ok(count >= 20);
    assert.equal(sum, 0);
    assert.deepEqual(structuredClone(copy.prepare("pragma integrity_check").all()), [{ integrity_check: "ok" }]);
    copy.close();
  });

  it("takes the folder and the file in any form", async () => {
    const cwd = folderWith();
    await runCommand(["backup", "a", root], { cwd });
    await runCommand(["backup", root, "--to", "b"], { cwd });
    await runCommand(["backup", join(cwd, "c")], { cwd: root });
    assert.deepEqual(readdirSync(cwd), ["a", "b", "c"]);
  });

  it("never overwrites", async () => {
    const cwd = folderWith({ taken: "precious" });
    const { code, stderr } = await runCommand(["backup", root, "taken"], { cwd });
    assert.deepEqual([code, readFileSync(join(cwd, "taken"), "utf8")], [1, "precious"]);
    assert.match(stderr, /already exists/);
  });

  it("asks for a file", async () => {
    assert.match((await runCommand(["backup"], { cwd: root })).stderr, /The file to write is not named/);
    assert.match((await runCommand(["backup", root])).stderr, /is a folder, not a file/);
  });

  it("makes no database where there is none", async () => {
    const cwd = folderWith();
    const { code, stderr } = await runCommand(["backup", "copy"], { cwd });
    assert.match(stderr, /There is no database at/);
    assert.deepEqual([code, existsSync(join(cwd, "data"))], [1, false]);
  });

  it("points to pg_dump on PostgreSQL, and keeps the password to itself", async () => {
    const env = { DATABASE_URL: `postgres://user:hunter2@127.0.0.1:${server.port}/db` };
    const { code, stderr } = await runCommand(["backup", "copy"], { cwd: folderWith(), env });
    assert.equal(code, 1);
    assert.match(stderr, /pg_dump/);
    assert.doesNotMatch(stderr, /hunter2/);
  });
});
