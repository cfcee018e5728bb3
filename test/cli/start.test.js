import assert from "node:assert/strict";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { runCommand, serveCommand, stopCommands } from "../support/command.js";
import { folderWith, writeFiles } from "../support/folder.js";
import { eventually, isAlive, WHO, whoAnswers } from "./processes.js";

const FILES = {
  "actions/who.js": WHO,
  "actions/work.js": `import { action, json } from "awning";
    // The application's own timer must not keep the process alive.
    setInterval(() => {}, 1000);
    async function slow() {
      console.log("slow began");
      await new Promise((resolve) => setTimeout(resolve, 400));
      return json("finished");
    }
    function careless() {
      Promise.reject(new Error("nobody waits for this"));
      return json("answered");
    }
    export default action({ url: "/work", events: { slow: { get: true, handle: slow }, careless: { get: true, handle: careless } } });`,
  "extensions/greeter.js": `import { service } from "awning";
    export default service({ name: "greeter", create: () => ({}), ready: (_, { url }) => console.log("ready at", url), close: () => console.log("closed") });`,
};

const count = (text, part) => text.split(part).length - 1;

async function workersOf({ url }, expected) {
  const pids = new Set();
  await eventually(async () => assert.equal(pids.add(await whoAnswers(url)).size, expected));
  return [...pids];
}

for (const flags of [[], ["--workers", "2"]]) {
  describe(["awning start", ...flags].join(" "), () => {
    afterEach(stopCommands);

    for (const signal of ["SIGTERM", "SIGINT"]) {
      it(`finishes a request in flight at ${signal}, closes its services and exits 0`, async () => {
        const server = await serveCommand(["start", folderWith(FILES), ...flags]);
        const answer = fetch(`${server.url}/work?slow`);
        await server.printed(/slow began/);
        const { code, stdout, stderr } = await server.stop(signal);
        assert.equal(await (await answer).json(), "finished");
        assert.deepEqual({ code, stderr }, { code: 0, stderr: "" });
        assert.equal(count(stdout, "closed\n"), flags.length ? 2 : 1);
        assert.equal(count(stdout, `ready at ${server.url}\n`), 1);
        assert.equal(count(stdout, "Listening at http://127.0.0.1:"), 1);
      });
    }

    it("logs an unhandled rejection and goes on serving", async () => {
      const server = await serveCommand(["start", folderWith(FILES), ...flags]);
      assert.equal(await (await fetch(`${server.url}/work?careless`)).json(), "answered");
      const [line] = await server.printed(/^.*nobody waits for this.*\n/m);
      assert.ok(isAlive(JSON.parse(line).pid));
      assert.equal((await server.stop()).stderr, "");
    });

    it("prints a start-up mistake once, with its place", async () => {
      const root = folderWith({ "views/bad.liquid": "\n{{ 1 | upcas }}" });
      const { code, stderr } = await runCommand(["start", root, "--port", "0", ...flags]);
      assert.equal(code, 1);
      assert.match(stderr, /^AWN_UNKNOWN_FILTER views\/bad.liquid:2: .*"upcase"\?\n$/);
    });

    it("goes on serving when nothing reads its log", async () => {
      const server = await serveCommand(["start", ...flags], { cwd: folderWith(FILES) });
      server.child.stdout.destroy();
      for (let round = 0; round < 4; round++) assert.equal((await fetch(`${server.url}/work?careless`)).status, 200);
      const { code, stderr } = await server.stop();
      assert.deepEqual({ code, stderr }, { code: 0, stderr: "" });
    });
  });
}

describe("workers", function () {
  this.timeout(90_000);
  afterEach(stopCommands);

  it("are replaced on the same port, even when all die at once", async () => {
    const server = await serveCommand(["start", folderWith(FILES), "--workers", "2"]);
    const first = await workersOf(server, 2);
    for (const pid of first) process.kill(pid, "SIGKILL");
    await server.printed(/(was ended by SIGKILL[^]*){2}/);
    const second = await workersOf(server, 2);
    assert.equal(new Set([...first, ...second]).size, 4);
    assert.equal(count((await server.stop()).stdout, "Listening at"), 1);
  });

  it("are tried again at growing intervals until one starts", async () => {
    const root = folderWith(FILES);
    const server = await serveCommand(["start", root, "--workers", "1"]);
    writeFiles(root, { "actions/broken.js": "export default (" });
    process.kill(await whoAnswers(server.url), "SIGKILL");
    await server.printed(/in 100 ms[^]*AWN_LOAD_FAILED[^]*in 200 ms[^]*in 400 ms/);
    rmSync(join(root, "actions/broken.js"));
    await workersOf(server, 1);
  });

  it("do not outlive a killed primary", async () => {
    const server = await serveCommand(["start", folderWith(FILES), "--workers", "2"]);
    const pids = await workersOf(server, 2);
    await server.stop("SIGKILL");
    await eventually(() => assert.deepEqual(pids.filter(isAlive), []));
  });
});

describe("awning demo", () => {
  afterEach(stopCommands);

  it("keeps its data where AWNING_DATA says", async () => {
    const cwd = folderWith();
    const server = await serveCommand(["demo"], { cwd, env: { AWNING_DATA: "elsewhere" } });
    assert.match(await (await fetch(server.url)).text(), /Bugzooky/);
    assert.ok(existsSync(join(cwd, "elsewhere/awning.sqlite")));
    assert.ok(!existsSync(join(cwd, "data")));
  });
});

describe("awning start, in a folder that holds only a wizard", () => {
  afterEach(stopCommands);

  it("prints an address that leads to the first step", async () => {
    const root = folderWith({ "wizards/permit.yaml": "steps: { who: { fields: { name: { type: string } } } }" });
    const { url } = await serveCommand(["start", root]);
    assert.equal((await fetch(url, { redirect: "manual" })).headers.get("location"), "/permit");
  });
});
