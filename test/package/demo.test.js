import assert from "node:assert/strict";
import { serveCommand, stopCommands } from "../support/command.js";
import { folderWith } from "../support/folder.js";

describe(`The demo, on Node ${process.version}`, function () {
  this.timeout(120_000);
  after(stopCommands);

  it("starts with no warning, lets a person log in and read a bug, and stops cleanly", async () => {
    const server = await serveCommand(["demo"], { cwd: folderWith() });
    const login = await fetch(`${server.url}/bugzooky/Login.action`, {
      method: "POST",
      headers: { origin: server.url },
      body: new URLSearchParams({ username: "scooby", password: "scooby", login: "" }),
      redirect: "manual",
    });
    assert.equal(login.status, 303);
    const cookie = login.headers
      .getSetCookie()
      .map((each) => each.split(";")[0])
      .join("; ");
    assert.match(await (await fetch(`${server.url}/bugs/1`, { headers: { cookie } })).text(), /without their glasses/);

    const { code, stderr } = await server.stop();
    assert.deepEqual({ code, stderr }, { code: 0, stderr: "" });
  });
});
