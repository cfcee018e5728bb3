import assert from "node:assert/strict";
import { action, field, interceptor, json, redirect, sourcePage } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

const FORM = '{% errors %}{% text "n" %}{% text "note" %}{% password "pin" %}{% file "doc" %}{% submit "save" %}';
const fields = { n: field.number({ required: true }), note: field.string(), pin: field.password(), doc: field.file() };

function site({ extensions = [], save, config } = {}) {
  const echo = async ({ form }) => json({ ...form, doc: await form.doc?.text() });
  const login = ({ session, request }) => (session.renew("ann"), redirect(request.param("to") ?? "/edit"));
  const guard = interceptor({
    name: "guard",
    stages: ["actionResolution"],
    async intercept({ meta, session, returnPath }, proceed) {
      return !meta.private || session.user ? proceed() : redirect("login", { params: { to: await returnPath() } });
    },
  });
  const list = action({
    url: "/list/{kind}",
    view: "list",
    meta: { private: true },
    fields: { kind: field.string(), page: field.integer() },
    model: ({ form }) => ({ heading: `${form.kind} page ${form.page}` }),
  });
  const files = {
    "actions/edit.js": exporting(action({ url: "/edit", view: "edit", fields, events: { save: save ?? echo } })),
    "actions/mine.js": exporting(
      action({ url: "/mine", view: "edit", meta: { private: true }, fields, events: { save: echo } }),
    ),
    "actions/list.js": exporting(list),
    "actions/login.js": exporting(action({ url: "/login", view: "login", events: { login } })),
    "actions/logout.js": exporting(
      action({ url: "/logout", events: { go: ({ session }) => (session.end(), json(0)) } }),
    ),
    "extensions/all.js": exporting([guard, ...extensions]),
    "views/edit.liquid": `{% messages %}{% form %}${FORM}{% endform %}`,
    "views/list.liquid": `<h1>{{ heading }}</h1>{% form "edit" %}${FORM}{% endform %}`,
    "views/login.liquid": "login",
  };
  return appWith(files, { config });
}

describe("a failed post", () => {
  it("draws its page again with the typed text, and never the password", async () => {
    const page = await (await site()).submit("/edit", "save", { n: '1"<x', note: " a ", pin: "hush-hush" });
    assert.deepEqual([page.status, page.input("n"), page.input("note")], [422, '1"<x', " a "]);
    assert.doesNotMatch(page.html, /hush-hush|<x/);
  });

  it("returns to another action's page, with its model and its parameters, as often as it fails", async () => {
    const client = await site();
    await client.post("/login", {});
    const once = await client.submit("/list/open?page=3", "save", { n: "x" });
    const twice = await once.submit("save", { n: "y" });
    for (const page of [once, twice]) assert.deepEqual([page.status, page.find("h1").text], [422, "open page 3"]);
    assert.equal(twice.input("n"), "y");
  });

  it("does not open a page that the person may no longer see", async () => {
    const client = await site();
    await client.post("/login", {});
    const before = await client.get("/list/open?page=3");
    await client.post("/logout", {});
    const page = await before.submit("save", { n: "x" });
    assert.equal(page.url, `/login?to=${encodeURIComponent("/list/open?page=3")}`);
  });

  it("falls back to the action's own view when the source page is missing or changed", async () => {
    const client = await site();
    const token = (await client.get("/edit")).input("_sourcePage");
    const payload = Buffer.from(JSON.stringify(["list", "list", "en-US", "/list", []])).toString("base64url");
    for (const _sourcePage of [undefined, "junk", `${payload}.${token.split(".")[1]}`]) {
      const page = await client.post("/edit", { n: "x", ...(_sourcePage && { _sourcePage }) });
      assert.deepEqual([page.status, page.view, page.input("n")], [422, "edit", "x"]);
    }
  });

  it("lists the errors when there is no page to return to", async () => {
    const client = await appWith({ "actions/a.js": exporting(action({ fields, events: { go: () => json(1) } })) });
    const page = await client.post("/A.action", {});
    assert.equal(page.status, 422);
    assert.match(page.text, /N is a required field\./);
  });

  it("keeps a file until the form is right, unless it is replaced or removed", async () => {
    const client = await site();
    const failed = await client.submit("/edit", "save", { doc: { name: "a.txt", content: "first" } });
    const again = await failed.submit("save", { n: "x" });
    assert.match(again.text, /a\.txt/);
    assert.equal((await again.submit("save", { n: "1" })).json.doc, "first");
    assert.equal(
      (await again.submit("save", { n: "1", doc: { name: "b.txt", content: "second" } })).json.doc,
      "second",
    );
    assert.equal((await again.submit("save", { n: "1", _remove: true })).json.doc, undefined);
  });

  it("asks again for a kept file that has expired", async () => {
    const client = await site();
    const failed = await client.submit("/edit", "save", { doc: { name: "a.txt", content: "first" } });
    await client.app.runtime.store.sweep(Date.now() + 1e10);
    assert.match((await failed.submit("save", { n: "1" })).text, /a\.txt is no longer held/);
  });

  it("is read in the locale of its page, whatever was chosen since in another tab", async () => {
    const client = await site({ config: { locales: ["en-US", "de-DE"] } });
    const german = await client.get("/edit?lang=de");
    await client.get("/edit?lang=en");
    assert.equal((await german.submit("save", { n: "1.234" })).json.n, 1234);
    const failed = await german.submit("save", { n: "", note: "x" });
    assert.match(failed.text, /required field/);
    assert.equal((await failed.submit("save", { n: "1.234" })).json.n, 1234);
  });

  it("shows a value that the handler changed, where it is told to", async () => {
    const save = ({ form }) => (
      Object.assign(form, { n: 2, note: "theirs" }),
      sourcePage({ status: 409, refresh: ["n"] })
    );
    const page = await (await site({ save })).submit("/edit", "save", { n: "1", note: "mine" });
    assert.deepEqual([page.status, page.input("n"), page.input("note")], [409, "2", "mine"]);
  });

  it("can come from a handler, or from an interceptor before binding", async () => {
    const refuse = ({ errors }) => (errors.addGlobal("Not now."), sourcePage());
    const early = interceptor({
      name: "early",
      stages: ["handlerResolution"],
      intercept: (context, proceed) => (context.request.method === "POST" ? refuse(context) : proceed()),
    });
    for (const client of [await site({ save: refuse }), await site({ extensions: [early] })]) {
      const page = await client.submit("/edit", "save", { n: "1,000" });
      assert.deepEqual([page.status, page.input("n")], [422, "1,000"]);
      assert.match(page.text, /Not now\./);
    }
  });
});

describe("a post after the session ended", () => {
  it("is offered again after login, filled in, and handled only when it is sent again", async () => {
    const client = await site();
    await client.post("/login", {});
    const form = await client.get("/mine");
    await client.post("/logout", {});
    const login = await form.submit("save", {
      n: "12",
      note: "long text",
      pin: "hush",
      doc: { name: "a.txt", content: "A" },
    });
    assert.equal(login.text, "login");

    const offered = await client.post(login.url, {});
    assert.deepEqual([offered.status, offered.input("note")], [200, "long text"]);
    assert.match(offered.text, /have not been saved yet/);
    assert.deepEqual((await offered.submit("save")).json, { n: 12, note: "long text", pin: null, doc: "A" });

    const stranger = client.another();
    await stranger.post("/login", {});
    assert.equal((await stranger.get(offered.url)).input("note"), "");
  });
});

describe("cross-site protection", () => {
  const neither = { "sec-fetch-site": undefined, origin: undefined };

  it("goes by Sec-Fetch-Site, and else by Origin", async () => {
    const client = await site();
    const status = async (headers) =>
      (await client.post("/edit", { n: "1" }, { headers: { ...neither, ...headers } })).status;
    assert.equal(await status({ "sec-fetch-site": "same-origin", origin: "null" }), 200);
    assert.equal(await status({ "sec-fetch-site": "cross-site" }), 403);
    assert.equal(await status({ "sec-fetch-site": "same-site" }), 403);
    assert.equal(await status({ origin: "https://site.example", host: "site.example" }), 200);
    assert.equal(await status({ origin: "https://site.example:8443", host: "site.example" }), 403);
    assert.equal(await status({ origin: "null" }), 403);
    assert.equal(await status({}), 200);
  });

  it("wants this session's token when there is a cookie and neither header", async () => {
    const client = await site();
    const other = client.another();
    await Promise.all([client.post("/login", {}), other.post("/login", {})]);
    const post = async (values) => (await client.post("/edit", { n: "1", ...values }, { headers: neither })).status;
    assert.equal(await post({}), 403);
    assert.equal(await post({ _token: (await other.get("/edit")).input("_token") }), 403);
    assert.equal(await post({ _token: (await client.get("/edit")).input("_token") }), 200);
    assert.equal((await client.json("/edit", { n: 1 }, { headers: neither })).status, 200);
  });

  it("lets an action opt out", async () => {
    const open = action({ meta: { crossSite: true }, events: { go: () => json(1) } });
    const client = await appWith({ "actions/a.js": exporting(open) });
    assert.equal((await client.post("/A.action", {}, { headers: { "sec-fetch-site": "cross-site" } })).status, 200);
  });
});
