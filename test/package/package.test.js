import assert from "node:assert/strict";
import { existsSync, lstatSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { stopCommands } from "../support/command.js";
import { folderWith, writeFiles } from "../support/folder.js";
import { freshRepository, run, start } from "./checkout.js";

async function assertServesBugzooky(server, cwd) {
  await server.ready();
  const page = await (await fetch(server.url)).text();
  assert.match(page, /Bugzooky/);
  const [, stylesheet] = /rel="stylesheet" href="([^"]+)"/.exec(page);
  assert.equal((await fetch(server.url + stylesheet)).status, 200);
  assert.ok(existsSync(join(cwd, "data", "awning.sqlite")));
}

/** The signal goes to npm alone, as a supervisor's does. */
async function assertStops(server) {
  const hasEnded = await Promise.race([server.stop(), sleep(20_000, false, { ref: false })]);
  assert.ok(hasEnded, "the server outlived npm");
  await assert.rejects(fetch(server.url));
}

async function install(source) {
  const cwd = folderWith({ "package.json": { private: true } });
  await run(cwd, "npm", "install", source);
  return cwd;
}

async function assertRunsDemo(cwd) {
  const server = start(cwd, "npx", "--no", "--", "awning", "demo", "--port", "0");
  await assertServesBugzooky(server, cwd);
  await assertStops(server);
  assert.ok(!existsSync(join(cwd, "node_modules/awning/sample-bugzooky/data")));
}

describe("the package", function () {
  this.timeout(300_000);
  after(stopCommands);

  // Each step builds on the one before, because an install takes seconds.
  let clone, tarball, installed, fromGit;
  before(async () => {
    clone = await freshRepository();
    // The slowest install runs beside the others. Its own test reports a failure.
    fromGit = install(`git+${pathToFileURL(clone)}`);
    fromGit.catch(() => {});
  });

  it("installs, builds and serves at npm start in a fresh clone, and stops when npm is told to", async () => {
    const server = start(clone, "npm", "start", "--", "--port", "0");
    await assertServesBugzooky(server, clone);
    await assertStops(server);
    assert.equal(server.child.exitCode, 0);
  });

  it("packs no data, secret or test", async () => {
    const applications = ["sample-bugzooky", "starter", "docs/examples/quickstart"];
    writeFiles(clone, Object.fromEntries(applications.map((folder) => [`${folder}/data/secret`, "secret"])));
    const [{ filename, files }] = JSON.parse(await run(clone, "npm", "pack", "--json", "--silent"));
    tarball = join(clone, filename);
    assert.deepEqual(
      files.filter(({ path }) => /(^|\/)(data\/|secret$)|\.sqlite|^test\//.test(path)),
      [],
    );
  });

  it("satisfies publint and Are The Types Wrong", async () => {
    await Promise.all([
      run(clone, "npx", "--no", "--", "publint", "--strict", tarball),
      run(clone, "npx", "--no", "--", "attw", tarball),
    ]);
  });

  it("runs the demo from its tarball, with nothing to compile", async () => {
    installed = await install(tarball);
    await assertRunsDemo(installed);
    const paths = readdirSync(join(installed, "node_modules"), { recursive: true });
    assert.deepEqual(
      paths.filter((path) => path.endsWith("binding.gyp")),
      ["@photostructure/sqlite/binding.gyp"],
    );
    assert.ok(!paths.includes("@photostructure/sqlite/build"), "The SQLite driver was compiled.");
    const { packages } = JSON.parse(readFileSync(join(installed, "package-lock.json"), "utf8"));
    // These scripts only check their prebuilt binaries.
    assert.deepEqual(
      Object.keys(packages).filter((name) => packages[name].hasInstallScript),
      ["node_modules/@photostructure/sqlite", "node_modules/esbuild"],
    );
  });

  it("makes an application that installs by itself and builds against the shipped types", async () => {
    const root = join(folderWith(), "service");
    await run(installed, "npx", "--no", "--", "awning", "new", root);
    await run(root, "npm", "install");
    assert.ok(!lstatSync(join(root, "node_modules", "awning")).isSymbolicLink());
    await run(installed, "npx", "--no", "--", "awning", "check", root);

    writeFiles(root, {
      "types.ts": `import { action, field, json } from "awning";
        import { testClient } from "awning/testing";
        // @ts-expect-error A number has no such method.
        action({ fields: { age: field.integer({ required: true }) }, events: { save: ({ form }) => json(form.age.trim()) } });
        // @ts-expect-error A status is a number.
        export const status: string = (await (await testClient({ root: "." })).get("/")).status;`,
    });
    await Promise.all([run(root, "npm", "run", "types", "--", "--skipLibCheck", "false"), run(root, "npm", "test")]);
  });

  it("runs the demo from a git URL, with its types", async () => {
    const cwd = await fromGit;
    await assertRunsDemo(cwd);
    assert.ok(existsSync(join(cwd, "node_modules/awning/dist/platform/index.d.ts")));
  });
});
