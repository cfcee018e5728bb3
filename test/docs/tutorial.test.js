import assert from "node:assert/strict";
import { appendFileSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { runCommand, serveCommand, spawnProgram, stopCommands } from "../support/command.js";
import { folderWith, writeFiles } from "../support/folder.js";
import { eventually } from "../cli/processes.js";

const tutorial = readFileSync(new URL("../../docs/tutorial.md", import.meta.url), "utf8");
const blocks = [...tutorial.matchAll(/^```(\w+)(?: title="(.+?)")?( append)?\n([^]*?)^```$/gm)].map(
  ([, language, file, append, text]) => ({ language, file, append, text }),
);

/** Does what a reader does. */
class Reader {
  cwd = join(folderWith({ "awning/.keep": "" }), "awning");
  output = "";

  async follow({ language, file, append, text }, next) {
    if (file && append) return appendFileSync(join(this.cwd, file), text);
    if (file) return writeFiles(this.cwd, { [file]: text });
    const lines = text.trim().split("\n");
    if (language === "text") return lines.forEach((line) => assert.ok(this.output.includes(line), this.output));
    assert.equal(language, "sh", `This block names no file:\n${text}`);
    for (const line of lines) await this.#type(line, next?.text.startsWith("AWN_") ? 1 : 0);
  }

  async #type(line, expectedCode) {
    const { cwd } = this;
    const [program, ...args] = line.split(" ");
    if (program === "cd") return void (this.cwd = resolve(cwd, args[0]));
    if (line === "npm run dev") return void (this.server = await serveCommand(["dev"], { cwd }));
    const ended = program === "npx" ? runCommand(args.slice(1), { cwd }) : spawnProgram(program, args, { cwd }).ended;
    const { code, stdout, stderr } = await ended;
    this.output = stdout + stderr;
    assert.equal(code, expectedCode, `${line}\n${this.output}`);
  }
}

describe("the tutorial", function () {
  this.timeout(180_000);
  after(stopCommands);

  it("can be followed from an empty folder to a wizard in two languages", async () => {
    const reader = new Reader();
    for (const [index, block] of blocks.entries()) await reader.follow(block, blocks[index + 1]);
    await eventually(async () => {
      const answer = await fetch(reader.server.url, { headers: { "accept-language": "de" } });
      assert.match(await answer.text(), /href="\/booking"[^>]*>Einen Raum buchen/);
    });
  });
});
