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

  it("joins an npm project, and changes nothing that the project had", async () => {
    const scripts = { start: "node server.js", test: 'echo "Error: no test specified" && exit 1' };
    const manifest = { name: "mine", scripts, dependencies: { ms: "2.1.3" } };
    const cwd = folderWith({
      "package.json": JSON.stringify(manifest, null, "\t"),
      "README.md": "Mine",
      ".gitignore": "node_modules",
      "server.js": "",
    });
    const read = (name) => readFileSync(join(cwd, name), "utf8");
    const made = await runCommand(["new", "."], { cwd });
    assert.match(made.stdout + made.stderr, /Kept your own .*README\.md/);
    assert.deepEqual([read("README.md"), read(".gitignore")], ["Mine", "node_modules\n/data/\n"]);
    assert.match(read("package.json"), /^\{\n\t"name": "mine"/);
    const {
      type,
      scripts: { start, dev },
      dependencies,
    } = JSON.parse(read("package.json"));
    assert.deepEqual(
      [type, start, dev, Object.keys(dependencies)],
      [undefined, "node server.js", "awning dev", ["ms", "awning"]],
    );
    const tested = await spawnProgram("npm", ["test"], { cwd }).ended;
    assert.match(tested.stdout + tested.stderr, /3 passing/);
  });

  it("leaves a folder that is not empty, or a file, as it is", async () => {
    const cwd = folderWith({ "mine/notes.txt": "precious" });
    for (const target of ["mine", "mine/notes.txt"]) {
      const { code, stderr } = await runCommand(["new", target], { cwd });
      assert.equal(code, 1);
      assert.match(stderr, /^AWN_USAGE: .* is not an empty folder\. Name a new folder, or an npm project\.\n$/);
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
