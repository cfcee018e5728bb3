import assert from "node:assert/strict";
import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { assertAccessible, describeInBrowser } from "../support/browser.js";
import { serveCommand, stopCommands } from "../support/command.js";
import { folderWith, writeFiles } from "../support/folder.js";
import { eventually, isAlive, WHO, whoAnswers } from "./processes.js";

const page = (text) => `{% layout-render "standard", title: "Notes" %}{% layout-component "contents" %}
<p>${text}</p><p>Posts: {{ session.posts }}</p>{% form %}{% field "note" %}{% submit "save" %}{% endform %}
{% endlayout-component %}{% endlayout-render %}`;

const FILES = {
  "actions/who.js": WHO,
  "actions/home.ts": `import { action, field, forward, stream } from "awning";
    export default action({ url: "/", view: "home", fields: { note: field.string() }, events: {
      save({ session }) {
        session.set("posts", (session.get("posts") ?? 0) + 1);
        return forward("home");
      },
      fragment: { get: true, handle: () => stream("text/html", "<b>part</b>") },
      crash: { get: true, handle: () => process.exit(3) },
      fail: { get: true, handle() { throw new Error("it broke"); } },
    } });`,
  "views/home.liquid": page("first"),
  "wizards/trip.yaml":
    "steps:\n  one: { title: One, fields: { a: { type: string } } }\n  two: { title: Two, fields: { b: { type: string } } }",
};

async function develop(files) {
  const root = folderWith({ ...FILES, ...files });
  const server = await serveCommand(["dev", root]);
  const textAt = async (path) => (await fetch(server.url + path)).text();
  return { root, server, textAt, save: (changed) => writeFiles(root, changed) };
}

describe("awning dev", () => {
  afterEach(stopCommands);

  it("picks up new files in new folders, and a folder that was made again", async () => {
    const { root, textAt, save } = await develop();
    save({ "actions/deep/er.js": WHO.replace("/who", "/new").replace("process.pid", '"one"') });
    await eventually(async () => assert.equal(await textAt("/new"), '"one"'));
    rmSync(join(root, "actions/deep"), { recursive: true });
    save({ "actions/deep/er.js": WHO.replace("/who", "/new").replace("process.pid", '"two"') });
    await eventually(async () => assert.equal(await textAt("/new"), '"two"'));
    save({ "actions/deep/.er.swp": WHO.replace("/who", "/new").replace("process.pid", '"three"') });
    renameSync(join(root, "actions/deep/.er.swp"), join(root, "actions/deep/er.js"));
    await eventually(async () => assert.equal(await textAt("/new"), '"three"'));
  });

  it("follows an extension folder that lies outside the application", async () => {
    const filter = (text) => ({
      "say.js": `import { filter } from "awning"; export default filter({ name: "say", filter: () => "${text}" });`,
    });
    const shared = folderWith(filter("before"));
    const { textAt } = await develop({
      "awning.config.json": { extensions: [shared] },
      "views/home.liquid": "{{ 1 | say }}",
    });
    writeFiles(shared, filter("after"));
    await eventually(async () => assert.equal(await textAt("/"), "after"));
  });

  it("makes requests wait during a restart, and fails none", async () => {
    const { server, save } = await develop();
    const pids = new Set([await whoAnswers(server.url)]);
    for (const text of ["second", "third"]) {
      const expected = pids.size + 1;
      save({ "views/home.liquid": page(text) });
      while (pids.size < expected) pids.add(await whoAnswers(server.url));
    }
    assert.deepEqual(
      [...pids].map((pid) => typeof pid),
      ["number", "number", "number"],
    );
  });

  it("does not restart for data, packages, logs or an editor's working copies", async () => {
    const { server, save } = await develop({
      "node_modules/a/index.js": "",
      "awning.config.json": { database: "store" },
    });
    const pid = await whoAnswers(server.url);
    save({ "data/x": "", "node_modules/a/index.js": "1", ".git/HEAD": "", "views/home.liquid~": "", "app.log": "" });
    await fetch(server.url, { method: "POST", body: new URLSearchParams("save") });
    await sleep(200);
    assert.equal(await whoAnswers(server.url), pid);
  });

  it("adds its script to pages, and leaves other answers as they are", async () => {
    const { textAt } = await develop();
    assert.match(await textAt("/"), /<script src="\/_awning\/dev\/reload.js"/);
    assert.equal(await textAt("/?fragment"), "<b>part</b>");
    assert.match(await textAt("/?fail"), /actions\/home.ts:9/);
  });

  it("passes on a refusal of a body that is too large", async () => {
    const { server } = await develop();
    const answer = await fetch(server.url, {
      method: "POST",
      body: new URLSearchParams({ note: "x".repeat(3_000_000) }),
    });
    assert.equal(answer.status, 413);
  });

  it("starts with a mistake, and recovers at the next save", async () => {
    const { server, textAt, save } = await develop({ "actions/who.js": 'throw new Error("<not yet>");' });
    assert.match(await textAt("/"), /AWN_LOAD_FAILED actions\/who.js:1: .*&lt;not yet&gt;/);
    save({ "actions/who.js": WHO });
    await eventually(() => whoAnswers(server.url));
  });

  it("starts the application again after a crash", async () => {
    const { server, textAt } = await develop();
    assert.match(await textAt("/?crash"), /stopped before it answered/);
    await eventually(() => whoAnswers(server.url));
  });

  it("gives services the public URL", async () => {
    const ready =
      'import { service } from "awning"; export default service({ name: "s", create: () => 1, ready: (_, { url }) => console.log(`[${url}]`) });';
    const { server } = await develop({ "extensions/s.js": ready, "awning.config.json": { basePath: "/apply" } });
    assert.match(server.url, /\/apply$/);
    assert.ok(server.stdout.includes(`[${server.url}]`), server.stdout);
  });

  for (const [signal, code] of [
    ["SIGTERM", 0],
    ["SIGKILL", null],
  ]) {
    it(`leaves no child after ${signal}`, async () => {
      const { server } = await develop();
      const pid = await whoAnswers(server.url);
      assert.equal((await server.stop(signal)).code, code);
      await eventually(() => assert.equal(isAlive(pid), false));
    });
  }
});

describeInBrowser("awning dev in a browser", (newPage) => {
  afterEach(stopCommands);

  it("reloads within the policy, keeps the session, and never posts again", async () => {
    const [{ server, save }, tab] = await Promise.all([develop(), newPage()]);
    const complaints = [];
    tab.on("console", (message) => /Content Security Policy/i.test(message.text()) && complaints.push(message.text()));
    await tab.goto(server.url);
    await tab.getByRole("button", { name: "Save" }).click();
    await tab.getByText("Posts: 1").waitFor();
    save({ "views/home.liquid": page("second") });
    await tab.getByText("second").waitFor();
    assert.match(await tab.innerText("main"), /Posts: 1/);
    assert.deepEqual(complaints, []);
  });

  it("shows a changed stylesheet with no restart, and keeps what is typed", async () => {
    const link = '<link rel="stylesheet" href="{% url "/site.css" %}">';
    const files = { "views/home.liquid": page(link), "public/site.css": "h1 { color: rgb(1, 1, 1) }" };
    const [{ server, save }, tab] = await Promise.all([develop(files), newPage()]);
    await tab.goto(server.url);
    await tab.fill("[name=note]", "typed");
    const pid = await whoAnswers(server.url);
    save({ "public/site.css": "h1 { color: rgb(2, 2, 2) }", "public/new.txt.css": "" });
    const colour = () => tab.locator("h1").evaluate((h1) => h1.ownerDocument.defaultView.getComputedStyle(h1).color);
    await eventually(async () => assert.equal(await colour(), "rgb(2, 2, 2)"));
    assert.deepEqual([await tab.inputValue("[name=note]"), await whoAnswers(server.url)], ["typed", pid]);
  });

  it("shows a mistake with its line, and goes on with the same run once it is mended", async () => {
    const [{ server, save }, tab] = await Promise.all([develop(), newPage()]);
    await tab.goto(`${server.url}/trip`);
    await tab.fill("[name=a]", "kept");
    await tab.click("button[name=next]:visible");
    await tab.getByRole("heading", { name: "Two" }).waitFor();

    save({ "views/home.liquid": page("{{ 1 | upcas }}") });
    assert.match(await tab.innerText(".line.current"), /upcas/);
    assert.match(await tab.innerText(".error-summary"), /views\/home.liquid:2: .*Did you mean "upcase"/);
    await assertAccessible(tab);

    save({
      "views/home.liquid": page("mended"),
      "wizards/trip.yaml": FILES["wizards/trip.yaml"].replace("Two", "Last"),
    });
    await tab.getByRole("heading", { name: "Last" }).waitFor();
    await tab.click("button[name=back]");
    assert.equal(await tab.inputValue("[name=a]"), "kept");
  });
});
