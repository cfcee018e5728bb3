import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { testClient } from "awning/testing";
import express from "express";
import polka from "polka";
import { describeInBrowser } from "../support/browser.js";
import { folderWith } from "../support/folder.js";
import { eventually, FORM } from "./support.js";

const FILES = {
  "awning.config.json": { locales: ["en-US", "de-DE"], limits: { upload: "1mb", body: "100kb" }, logLevel: "silent" },
  "actions/note.js": `
    import { action, field, redirect } from "awning";
    export default action({
      url: "/note",
      view: "note",
      fields: { before: field.string(), attachment: field.file(), after: field.string() },
      model: ({ session }) => ({ saved: session.get("saved") }),
      events: {
        async save({ form, session }) {
          session.set("saved", form.before + " " + (await form.attachment.text()));
          return redirect("/note");
        },
      },
    });`,
  "views/note.liquid": `
    {% layout-render "standard", title: "Note" %}{% layout-component "contents" %}
      <p id="saved">{{ saved }}</p>
      {% form %}{% errors %}{% field "before" %}{% field "attachment" %}{% field "after" %}{% submit "save" %}{% endform %}
    {% endlayout-component %}{% endlayout-render %}`,
  "wizards/permit.yaml": `
    title: Permit
    steps:
      applicant:
        fields:
          name: { type: string, required: true }
    review: true
    finish: store`,
};

describe("an application's refusals", () => {
  let client;
  before(async () => (client = await testClient({ root: folderWith(FILES) })));
  after(() => client.close());
  const post = (headers, body) => client.request("/note?save", { method: "POST", headers, body });

  it("are pages that name the cause", async () => {
    const cases = [
      [await client.get("/nowhere"), 404, /no page at this address/],
      [await client.get("/note?before=%"), 400, /address contains characters that cannot be read/],
      [await post(FORM, "a=%E9"), 400, /not valid UTF-8/],
      [await post(FORM, "a".repeat(200_000)), 413, /limit for its text is 100.kB/i],
      [await post({ "content-type": "text/plain" }, "a=1"), 415, /form data or JSON/],
      [await client.request("/_awning/awning.css", { method: "PUT" }), 405, /does not accept PUT/],
    ];
    for (const [page, status, cause] of cases) {
      assert.equal(page.status, status);
      assert.match(page.text, cause);
    }
  });

  it("are in the visitor's language, and show what was sent as text", async () => {
    const page = await post({ "content-type": `${FORM["content-type"]};charset=<b>`, "accept-language": "de" }, "a=1");
    assert.match(page.text, /Der Zeichensatz <b> wird nicht unterstützt/);
  });
});

describeInBrowser("an application in a browser", (newPage) => {
  let app;
  let client;
  before(async () => ({ app } = client = await testClient({ root: folderWith(FILES) })));
  after(() => client.close());
  const attach = (page, content) =>
    page.setInputFiles("[name=attachment]", join(folderWith({ "note.txt": content }), "note.txt"));

  it("returns an upload past the limit to its page, with the text before and after it", async () => {
    const page = await newPage();
    await page.goto(`${(await app.listen(0, "127.0.0.1")).url}/note`);
    await page.fill("[name=before]", "Zoë");
    await page.fill("[name=after]", "日本");
    await attach(page, Buffer.alloc(30 * 1024 * 1024));
    const [response] = await Promise.all([page.waitForNavigation(), page.click("[name=save]")]);
    assert.ok([413, 422].includes(response.status()));
    assert.deepEqual([await page.inputValue("[name=before]"), await page.inputValue("[name=after]")], ["Zoë", "日本"]);
    assert.equal(await page.getAttribute("[name=attachment]", "aria-invalid"), "true");
    assert.match(await page.textContent("form"), /1.MB/);
    await eventually(() => readdirSync(join(app.config.dataFolder, "uploads")).length === 0);
  });

  const hosts = {
    polka: (handler) => polka().use("/apply", handler).attach,
    Express: (handler) => express().use(express.urlencoded()).use("/apply", handler),
  };
  for (const [name, host] of Object.entries(hosts)) {
    it(`has its links, redirects, cookies and wizards right when mounted in ${name}`, async () => {
      const server = createServer(host(app.handler)).listen(0, "127.0.0.1");
      await once(server, "listening");
      const base = `http://127.0.0.1:${server.address().port}/apply`;
      const page = await newPage();
      const faults = [];
      page.on(
        "response",
        (response) =>
          response.status() >= 400 && !response.url().endsWith("favicon.ico") && faults.push(response.url()),
      );
      page.on("console", (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
      const press = (button) =>
        Promise.all([
          page.waitForNavigation(),
          page
            .getByRole("button")
            .and(page.locator(`[name=${button}]`))
            .last()
            .click(),
        ]);
      try {
        await page.goto(`${base}/note`);
        await page.fill("[name=before]", "Zoë");
        await attach(page, "wrote this");
        await press("save");
        assert.deepEqual([page.url(), await page.textContent("#saved")], [`${base}/note`, "Zoë wrote this"]);

        await page.goto(`${base}/permit`);
        await page.fill("[name=name]", "Ada");
        await press("next");
        assert.match(await page.textContent("main"), /Ada/);
        await press("finish");
        assert.ok(page.url().startsWith(`${base}/permit/`));
        assert.deepEqual([...new Set((await page.context().cookies()).map(({ path }) => path))], ["/apply"]);
        assert.deepEqual(faults, []);
      } finally {
        server.close().closeAllConnections();
      }
    });
  }
});
