import assert from "node:assert/strict";
import { action, field, interceptor, json, redirect, service, sql } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

describe("what a visitor can make the server hold", () => {
  let isSignedIn;

  function site(config) {
    isSignedIn = true;
    const fields = { text: field.text(), n: field.integer(), doc: field.file() };
    const intercept = async ({ returnPath }, proceed) =>
      isSignedIn ? proceed() : redirect("/login", { params: { back: await returnPath() } });
    return appWith({
      "awning.config.json": JSON.stringify(config),
      "actions/note.js": exporting(
        action({ url: "/note", view: "note", fields, events: { save: () => json("saved") } }),
      ),
      "actions/login.js": exporting(action({ url: "/login", view: "login", meta: { public: true } })),
      "extensions/guard.js": exporting(
        interceptor({ name: "guard", stages: ["actionResolution"], appliesTo: ({ meta }) => !meta.public, intercept }),
      ),
      "views/note.liquid":
        '{% form %}{% errors %}{% field "text" %}{% field "n" %}{% field "doc" %}{% submit "save" %}{% endform %}',
      "extensions/db.js": exporting(service({ name: "db", create: ({ db }) => db })),
      "views/login.liquid": "Sign in",
    });
  }

  const backOf = (page) => new URL(page.url, "http://localhost").searchParams.get("back");
  const storedBytes = async ({ app }) =>
    Number((await sql`select coalesce(sum(size), 0) as n from awning_files`.execute(app.services.db)).rows[0].n);
  const fileOf = (size) => ({ name: "scan.txt", content: "x".repeat(size) });

  /** Posts each set of values while signed out, and gives the paths that lead back to them. */
  async function hold(client, ...posts) {
    const form = await client.get("/note");
    isSignedIn = false;
    const paths = [];
    for (const values of posts) paths.push(backOf(await form.submit("save", values)));
    isSignedIn = true;
    return paths;
  }

  it("keeps a session's held text within runText, newest first", async () => {
    const client = await site({ limits: { body: "20kb", runText: "40kb" } });
    const texts = ["a", "b", "c"].map((letter) => letter.repeat(12_000));
    const paths = await hold(client, ...texts.map((text) => ({ text })));
    const shown = [];
    for (const path of paths) shown.push((await client.get(path)).input("text"));
    assert.deepEqual(shown, ["", texts[1], texts[2]]);
  });

  it("keeps a session's held files within runFiles, and says which to choose again", async () => {
    const client = await site({ limits: { upload: "10kb", runFiles: "10kb" } });
    const paths = await hold(client, ...Array.from({ length: 12 }, () => ({ text: "mine", doc: fileOf(4000) })));
    assert.equal(await storedBytes(client), 8000);
    const page = await client.get(paths.at(-1));
    assert.equal(page.input("text"), "mine");
    assert.match(page.text, /The file for Doc was not kept/);
  });

  it("refuses to hold more posts from one address than runsPerAddress, with or without a cookie", async () => {
    const client = await site({ limits: { runsPerAddress: 2 } });
    const forms = await Promise.all([1, 2, 3].map(() => client.another().get("/note")));
    isSignedIn = false;
    const pages = [];
    for (const form of forms) pages.push(await form.submit("save", { text: "mine" }));
    assert.deepEqual(
      pages.map(({ status }) => status),
      [200, 200, 429],
    );
    assert.match(pages[2].text, /Sign in from another tab/);
  });

  it("counts an IPv6 network as one address, and IPv4 addresses apart", async () => {
    const client = await site({ trustProxy: 1, limits: { runsPerAddress: 1 } });
    const statusFrom = async (address) => {
      isSignedIn = true;
      const form = await client.another({ headers: { "x-forwarded-for": address } }).get("/note");
      isSignedIn = false;
      return (await form.submit("save", { text: "mine" })).status;
    };
    const expected = {
      "2001:db8::1": 200,
      "2001:DB8:0:0:5::9": 429,
      "2001:db8:0:1::1": 200,
      "192.0.2.1": 200,
      "::ffff:192.0.2.2": 200,
      "::ffff:192.0.2.3": 200,
    };
    for (const [address, status] of Object.entries(expected)) assert.equal(await statusFrom(address), status, address);
  });

  it("stops keeping the files of failed posts past runsPerAddress, and says so", async () => {
    const client = await site({ limits: { runsPerAddress: 1 } });
    const form = await client.get("/note");
    const values = { text: "mine", n: "x", doc: fileOf(100) };
    const [first, second] = [await form.submit("save", values), await form.submit("save", values)];
    assert.equal(await storedBytes(client), 100);
    assert.doesNotMatch(first.text, /not kept/);
    assert.match(second.text, /The file for Doc was not kept/);
    assert.equal(second.input("text"), "mine");
  });
});
