import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { runCommand, spawnCommand } from "../support/command.js";
import { folderWith } from "../support/folder.js";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const NAMES = readdirSync(new URL("../../platform/cli/commands", import.meta.url)).map((file) => file.slice(0, -3));

async function assertRefused(args, pattern, env) {
  const { code, stdout, stderr } = await runCommand(args, { cwd: folderWith(), env });
  assert.match(stderr, /^[^\n]+\n$/, "one line");
  assert.match(stderr, pattern);
  assert.deepEqual({ code, stdout }, { code: 1, stdout: "" });
}

describe("the awning command", () => {
  it("lists exactly the commands that there are", async () => {
    const { code, stdout } = await runCommand(["--help"]);
    assert.equal(code, 0);
    assert.deepEqual(stdout.match(/(?<=^ {2})\w+/gm).sort(), NAMES.toSorted());
    assert.equal((await runCommand([])).stdout, stdout);
  });

  for (const name of NAMES) {
    it(`describes ${name}, as the manual does`, async () => {
      const { code, stdout } = await runCommand([name, "--help"], { cwd: folderWith() });
      assert.equal(code, 0);
      assert.ok(stdout.startsWith(`Usage: awning ${name}`), stdout);
      const row = read("docs/commands.md")
        .split("\n")
        .find((line) => line.startsWith(`| \`${name} `));
      for (const option of stdout.match(/(?<=^ {2})--(?!help)[\w-]+/gm) ?? []) assert.ok(row?.includes(option), option);
      assert.ok(row);
    });
  }

  it("gives the same list when asked for help with help", async () => {
    const { stdout } = await runCommand(["--help"]);
    for (const words of ["help --help", "help help", "--help -h"]) {
      assert.equal((await runCommand(words.split(" "))).stdout, stdout, words);
    }
  });

  it("prints its version", async () => {
    assert.equal((await runCommand(["--version"])).stdout, `${JSON.parse(read("package.json")).version}\n`);
  });

  const mistakes = [
    [["strat"], /no command "strat"\. Did you mean "start"\?/],
    [["constructor"], /no command "constructor"/],
    [["--verison"], /Did you mean "--version"\?/],
    [["start", "--prot", "80"], /no option --prot\. Did you mean "--port"\?/],
    [["start", "--port"], /--port needs a value/],
    [["start", "--port", "--workers", "2"], /--port needs a value/],
    [["start", "--port", "eighty"], /--port is "eighty"\. Give a whole number from 0 to 65535/],
    [["start", "--port", "65536"], /--port is "65536"/],
    [["start", "--port", "-1"], /--port is "-1"/],
    [["start", "--workers", "0"], /--workers is "0"/],
    [["start", "a", "b"], /"b" is one argument too many/],
    [["routes", "--json=no"], /--json takes no value/],
    [["new"], /An argument is missing\. Usage: awning new <folder>/],
    [["check", "two\nlines"], /no folder two lines/],
    ...["start", "dev", "check", "routes", "extensions", "openapi"].map((name) => [
      [name, "nowhere"],
      /no folder nowhere/,
    ]),
  ];
  for (const [args, pattern] of mistakes) {
    it(`refuses ${JSON.stringify(args.join(" "))} in one line`, () => assertRefused(args, pattern));
  }

  it("names PORT when that is what is wrong", () => assertRefused(["start"], /PORT is "x"/, { PORT: "x" }));

  it("says in one line that a port is in use", async () => {
    const holder = createServer().listen(0, "127.0.0.1").unref();
    await once(holder, "listening");
    const port = String(holder.address().port);
    for (const args of [["start"], ["start", "--workers", "3"], ["dev"]]) {
      await assertRefused([...args, "--port", port], new RegExp(`Port ${port} .* already in use`));
    }
    holder.close();
  });

  it("ends quietly when its reader has gone", async () => {
    const command = spawnCommand(["extensions", folderWith(), "--json"]);
    command.child.stdout.destroy();
    const { code, stderr } = await command.ended;
    assert.deepEqual({ code, stderr }, { code: 0, stderr: "" });
  });
});
