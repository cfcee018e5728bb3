import assert from "node:assert/strict";
import { action, field, forward, interceptor, json, localizableMessage, redirect, service, sql } from "awning";
import { appWith } from "../support/app.js";
import { describeOnEachDatabase } from "../support/database.js";
import { exporting } from "../support/exporting.js";
import { folderWith } from "../support/folder.js";

const HOUR = 3_600_000;

describeOnEachDatabase("sessions and transactions", (newDatabase) => {
  let work, beforeSaving;
  afterEach(() => (beforeSaving = undefined));
  const run = (client, handler, options) => {
    work = handler;
    return client.post("/run", {}, options);
  };
  const read = async (client, key) => (await run(client, ({ session }) => session.get(key))).json;
  const count = async ({ app }, table) =>
    Number((await sql`select count(*) as n from ${sql.table(table)}`.execute(app.services.db)).rows[0].n);
  const addNote = (db, text) => db.insertInto("notes").values({ text }).execute();

  const save = {
    once: true,
    async check({ form, errors, services }) {
      if (await services.db.selectFrom("notes").where("text", "=", form.text).select("text").executeTakeFirst())
        errors.add("text", "Taken.");
    },
    async handle({ form, services, messages }) {
      await beforeSaving?.();
      await addNote(services.db, form.text);
      messages.add(`Saved ${form.text}.`);
      return redirect("/done");
    },
  };
  const handle = async (context) => {
    const result = await work(context);
    return result?.execute ? result : json(result);
  };
  const root = folderWith({
    "actions/run.js": exporting(action({ url: "/run", events: { handle } })),
    "actions/done.js": exporting(action({ url: "/done", view: "page" })),
    "actions/note.js": exporting(
      action({ url: "/note", view: "page", fields: { text: field.string() }, events: { save } }),
    ),
    "extensions/db.js": exporting(service({ name: "db", create: ({ db }) => db })),
    "migrations/001.js":
      'export const up = (db) => db.schema.createTable("notes").addColumn("text", "text").execute();',
    "views/page.liquid": '{% messages %}{% form "note" %}{% text "text" %}{% submit "save", value: "" %}{% endform %}',
    "locales/en-US/application.json": { count: "{0} at {1}" },
  });
  const start = async (config) => appWith({}, { root, config: { database: await newDatabase(), ...config } });

  const realNow = Date.now;
  const later = (time) => (Date.now = () => realNow() + time);
  afterEach(() => (Date.now = realNow));

  it("write no row and set no cookie for an anonymous GET", async () => {
    const client = await start();
    await client.get("/note");
    assert.deepEqual([client.cookies.size, await count(client, "awning_sessions")], [0, 0]);
  });

  it("keep values, with their types, across a restart", async () => {
    const database = await newDatabase();
    const first = await start({ database });
    const value = { at: new Date(5), big: 2n ** 70n };
    await run(first, ({ session }) => session.set("value", value));
    const second = await start({ database });
    for (const [name, cookie] of first.cookies) second.cookies.set(name, cookie);
    assert.equal((await run(second, ({ session }) => assert.deepEqual(session.get("value"), value))).status, 200);
  });

  it("store a value that was changed in place and set again", async () => {
    const client = await start();
    await run(client, ({ session }) => session.set("cart", [1]));
    await run(client, ({ session }) => (session.get("cart").push(2), session.set("cart", session.get("cart"))));
    assert.deepEqual(await read(client, "cart"), [1, 2]);
  });

  it("store a copy of a value that was changed in place", async () => {
    const client = await start();
    await run(client, ({ session }) => session.set("cart", [1]));
    await run(client, ({ session }) => (session.get("cart").push(2), session.set("cart", [...session.get("cart")])));
    assert.deepEqual(await read(client, "cart"), [1, 2]);
  });

  it("undo a failed handler's work, but not that of the interceptor that answers for it", async () => {
    const apologise = interceptor({
      name: "apologise",
      stages: ["eventHandling"],
      intercept: ({ services }, proceed) =>
        proceed().catch(() => addNote(services.db, "apology").then(() => json("sorry"))),
    });
    const client = await appWith({}, { root, extensions: [apologise], config: { database: await newDatabase() } });
    const page = await run(client, async ({ services }) => assert.fail(await addNote(services.db, "lost")));
    assert.equal(page.json, "sorry");
    assert.deepEqual(await client.app.services.db.selectFrom("notes").select("text").execute(), [{ text: "apology" }]);
  });

  it("tell one JSON post to a once event from another", async () => {
    const client = await start();
    for (const text of ["a", "b", "a"])
      await client.json("/note", { _once: `key of ${text}`, text }, { follow: false });
    assert.equal(await count(client, "notes"), 2);
  });

  it("get a new id at login and end for good at logout", async () => {
    const client = await start();
    const copyOf = () => Object.assign(client.another(), { cookies: new Map(client.cookies) });
    await run(client, ({ session }) => session.set("cart", 1));
    const beforeLogin = copyOf();
    await run(client, ({ session }) => session.renew(7));
    const beforeLogout = copyOf();
    assert.deepEqual(
      [await read(client, "cart"), await read(beforeLogin, "cart"), await read(beforeLogout, "cart")],
      [1, null, 1],
    );
    await run(client, ({ session }) => session.end());
    assert.equal(client.cookies.size, 0);
    assert.equal((await run(beforeLogout, ({ session }) => session.user ?? session.get("cart"))).json, null);
  });

  it("hand nothing from one user to the next", async () => {
    const client = await start();
    await run(client, ({ session }) => (session.renew("ann"), session.set("cart", 1)));
    await run(client, ({ session }) => session.renew("bob"));
    assert.equal(await read(client, "cart"), null);
  });

  it("end a user's other sessions", async () => {
    const client = await start();
    const browsers = [client, client.another(), client.another()];
    for (const [index, each] of browsers.entries())
      await run(each, ({ session }) => session.renew(index < 2 ? "ann" : "bob"));
    await run(client, ({ session }) => session.endOthers("ann"));
    const users = [];
    for (const each of browsers) users.push((await run(each, ({ session }) => session.user)).json);
    assert.deepEqual(users, ["ann", null, "bob"]);
  });

  it("expire when idle, and at last however busy", async () => {
    const busy = await start({ session: { idle: "2h", absolute: "5h" } });
    const idle = busy.another();
    for (const client of [busy, idle]) await run(client, ({ session }) => session.set("a", 1));
    const seen = [];
    for (const hours of [1.5, 3, 4.5]) seen.push((later(hours * HOUR), await read(busy, "a")));
    assert.deepEqual([...seen, await read(idle, "a")], [1, 1, 1, null]);
    later(5.1 * HOUR);
    assert.equal(await read(busy, "a"), null);
  });

  it("do not let two requests at once undo each other", async () => {
    const client = await start();
    await run(client, ({ session }) => session.set("start", 0));
    let arrived = 0;
    let release;
    const bothArrived = new Promise((resolve) => (release = resolve));
    const write = async ({ session }) => {
      const key = `key${++arrived}`;
      if (arrived === 2) release();
      await bothArrived;
      session.set(key, true);
    };
    await Promise.all([run(client, write), run(client, write)]);
    assert.deepEqual([await read(client, "key1"), await read(client, "key2")], [true, true]);
  });

  it("write nothing when nothing changed", async () => {
    const client = await start();
    await run(client, ({ session }) => session.set("a", { b: 1 }));
    client.app.runtime.store.sessions.save = () => assert.fail("written");
    assert.equal((await run(client, ({ session }) => (session.set("a", { b: 1 }), session.delete("c")))).status, 200);
  });

  it("roll back the database, the session and the messages when a handler throws or answers nothing", async () => {
    const client = await start();
    const page = await run(client, async ({ services, session, messages }) => {
      await addNote(services.db, "lost");
      session.set("a", 1);
      messages.add("Saved.");
      throw new Error("after writing");
    });
    assert.equal(page.status, 500);
    assert.doesNotMatch(page.text, /Saved/);
    assert.deepEqual([await count(client, "notes"), await read(client, "a")], [0, null]);
  });

  it("roll back when the handler's view does not exist", async () => {
    const client = await start();
    const page = await run(client, async ({ services }) => (await addNote(services.db, "lost"), forward("typo")));
    assert.deepEqual([page.status, await count(client, "notes")], [500, 0]);
  });

  it("show a flash message once, as text, and only on the page that it was meant for", async () => {
    const client = await start();
    const tell = ({ messages }) => {
      messages.add("<b>{0}</b>");
      messages.add(localizableMessage("count", 1234, "{0}"));
      return redirect("/done");
    };
    const posted = await run(client, tell, { follow: false });
    assert.deepEqual([posted.status, posted.headers.location], [303, "/done"]);
    assert.doesNotMatch((await client.get("/note")).text, /1,234/);
    assert.match((await client.get("/done")).text, /<b>\{0\}<\/b> 1,234 at \{0\}/);
    assert.doesNotMatch((await client.get("/done")).text, /1,234/);
    assert.match((await run(client, ({ messages }) => (messages.add("Now."), forward("page")))).text, /Now\./);
  });

  it("let others write while a once handler waits, and keep its repeats waiting", async () => {
    const client = await start();
    const form = await client.get("/note");
    let [entries, open] = [0];
    const entered = new Promise((resolve) => {
      beforeSaving = () => {
        entries++;
        resolve();
        return new Promise((resolve) => (open = resolve));
      };
    });
    const posts = Array.from({ length: 12 }, () => form.submit("save", { text: "slow" }));
    await entered;
    assert.equal((await run(client.another(), ({ services }) => addNote(services.db, "other").then(() => 1))).json, 1);
    open();
    assert.deepEqual(new Set((await Promise.all(posts)).map(({ url }) => url)), new Set(["/done"]));
    assert.deepEqual([entries, await count(client, "notes")], [1, 2]);
  });

  it("handle a once event one time, however often its form is sent", async () => {
    const client = await start();
    const form = await client.get("/note");
    const pages = await Promise.all(Array.from({ length: 10 }, () => form.submit("save", { text: "a" })));
    pages.push(await form.submit("save", { text: "a" }));
    assert.deepEqual(new Set(pages.map(({ status, url }) => `${status} ${url}`)), new Set(["200 /done"]));
    assert.equal(await count(client, "notes"), 1);
    await form.submit("save", { text: "changed after going back" });
    assert.equal(await count(client, "notes"), 2);
  });
});
