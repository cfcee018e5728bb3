import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runCommand, serveCommand, spawnProgram, stopCommands } from "../support/command.js";
import { folderWith } from "../support/folder.js";

describe("awning new", function () {
  this.timeout(120_000);
  afterEach(stopCommands);

  it("makes an application that serves and passes its tests before any install", async () => {
    const cwd = folderWith({ "My Service/.git/HEAD": "" });
    const root = join(cwd, "My Service");
    const made = await runCommand(["new", "My Service"], { cwd });
    assert.match(made.stdout + made.stderr, /cd "My Service"/);

    const { name, dependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
    assert.equal(name, "my-service");
    assert.ok(existsSync(join(root, dependencies.awning.replace("file:", ""))));
    assert.match(readFileSync(join(root, ".gitignore"), "utf8"), /data/);

    const tested = await spawnProgram("npm", ["test"], { cwd: root }).ended;
    assert.equal(tested.code, 0, tested.stdout + tested.stderr);
    assert.match(tested.stdout, /3 passing/);
    const { url } = await serveCommand(["start"], { cwd: root });
    assert.match(await (await fetch(url)).text(), /<h1>Welcome<\/h1>/);
  });

  it("leaves a folder that is not empty, or a file, as it is", async () => {
    const cwd = folderWith({ "mine/notes.txt": "precious" });
    for (const target of ["mine", "mine/notes.txt"]) {
      const { code, stderr } = await runCommand(["new", target], { cwd });
      assert.equal(code, 1);
      assert.match(stderr, /^AWN_USAGE: .* is not an empty folder\. Name a new folder\.\n$/);
    }
    assert.deepEqual(readdirSync(join(cwd, "mine")), ["notes.txt"]);
  });

  it("leaves nothing half made when npm cannot be run", async () => {
    const cwd = folderWith();
    const { code, stderr } = await runCommand(["new", "."], { cwd, env: { PATH: cwd } });
    assert.match(stderr, /^AWN_USAGE: .* could not be created: .*npm.*\n$/);
    assert.deepEqual([code, readdirSync(cwd)], [1, []]);
  });
});
