import assert from "node:assert/strict";
import { readFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { MAIN, serveCommand, spawnProgram, stopCommands } from "../support/command.js";
import { folderWith } from "../support/folder.js";
import { eventually } from "./processes.js";

const ROOM = 1024 * 1024;
const FILES = {
  "actions/say.js": `import { action, json } from "awning";
    const handle = ({ request, services: { log } }) => {
      log.error(request.param("text").repeat(Number(request.param("times") ?? 1)));
      if (request.param("plain")) console.error("plain"), process.stdout.write("plain\\n");
      return json(process.pid);
    };
    export default action({ url: "/say", events: { say: { get: true, handle } } });`,
  "extensions/log.js": `import { service } from "awning";
    export default service({ name: "log", create: ({ log }) => log });`,
  "host.mjs": `import { createApp } from "${new URL("../../dist/platform/index.js", import.meta.url)}";
    const app = await createApp({ root: "." });
    console.log("Listening at", (await app.listen(0)).url);
    process.on("SIGTERM", () => app.close().then(() => process.exit(0)));`,
};

async function say(url, query) {
  const answer = await fetch(`${url}/say?${query}`, { headers: { connection: "close" } });
  assert.equal(answer.status, 200);
  return answer.json();
}

/** A limit on the size of files stands in for a full disk: a write is cut short, and those after it fail. */
function spawnWithSmallDisk(args, cwd) {
  const script = `ulimit -f ${ROOM / 512}; exec "$@" >> out.log 2>&1`;
  return spawnProgram("sh", ["-c", script, "sh", process.execPath, ...args], { cwd });
}

(process.platform === "win32" ? describe.skip : describe)("a log that cannot be written", function () {
  this.timeout(90_000);
  afterEach(stopCommands);

  for (const [title, args, query] of [
    ["awning start", [MAIN, "start", "--port", "0"], "plain=1"],
    ["awning start --workers", [MAIN, "start", "--port", "0", "--workers", "2"], "plain=1"],
    ["a program that calls createApp", ["host.mjs"], ""],
  ]) {
    it(`does not stop ${title}, and goes on when there is room`, async () => {
      const cwd = folderWith(FILES);
      const file = join(cwd, "out.log");
      const server = spawnWithSmallDisk(args, cwd);
      const url = await eventually(() => /Listening at (\S+)\n/.exec(readFileSync(file, "utf8"))[1]);

      const pids = new Set([await say(url, `text=x&times=${ROOM}`)]);
      for (let round = 0; round < 6; round++) pids.add(await say(url, `text=lost&${query}`));
      assert.equal(statSync(file).size, ROOM);

      truncateSync(file, ROOM / 2);
      for (let round = 0; round < 4; round++) assert.ok(pids.has(await say(url, "text=again")));
      assert.equal((await server.stop()).code, 0);
      const [, ...lines] = readFileSync(file, "utf8")
        .slice(ROOM / 4)
        .split("\n")
        .filter(Boolean);
      const entries = lines.map((line) => JSON.parse(line));
      assert.equal(entries.filter(({ msg }) => msg === "again").length, 4);
      assert.equal(
        entries.reduce((sum, { dropped = 0 }) => sum + dropped, 0),
        6,
      );
    });
  }

  it("does not pile up, or hold up the stop, while its reader reads nothing", async () => {
    const server = await serveCommand(["start", folderWith(FILES)]);
    const flood = async () => {
      server.child.stdout.pause();
      for (let round = 0; round < 12; round++) await say(server.url, `text=x&times=${ROOM}`);
    };
    await flood();
    server.child.stdout.resume();
    await eventually(async () => {
      await say(server.url, "text=again");
      assert.match(server.stdout.slice(-10_000), /"dropped":\d+/);
    });

    await flood();
    server.child.kill();
    await eventually(() => assert.equal(server.child.exitCode, 0));
    server.child.stdout.resume();
  });

  it("still fails a command whose output is its result", async () => {
    const cwd = folderWith({ "out.log": "x".repeat(ROOM) });
    assert.notEqual((await spawnWithSmallDisk([MAIN, "extensions"], cwd).ended).code, 0);
  });
});
