import assert from "node:assert/strict";
import { action, field, forward, json } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

const named = ({ event, form }) => json({ event, form });
const appOf = (definition) =>
  appWith({ "actions/thing.js": exporting(action(definition)), "views/thing.liquid": "view of {{ form.id }}" });

describe("choosing the event", () => {
  let client;
  beforeEach(async () => {
    client = await appOf({
      url: "/things/{id}/{$event}",
      view: "thing",
      fields: { id: field.integer(), search: field.string() },
      defaultEvent: "save",
      events: { save: named, remove: named, search: named, show: { get: true, handle: named } },
    });
  });

  it("shows the view for a GET that names no event", async () => {
    assert.equal((await client.get("/things/7")).text, "view of 7");
  });

  for (const [how, url, values, event] of [
    ["the default", "/things/7", {}, "save"],
    ["a button", "/things/7", { remove: "Remove" }, "remove"],
    ["an image button", "/things/7", { "remove.x": "3", "remove.y": "4" }, "remove"],
    ["the path", "/things/7/remove", {}, "remove"],
    ["a button over the path", "/things/7/remove", { save: "" }, "save"],
    ["_eventName over two buttons", "/things/7", { _eventName: "remove", save: "", show: "" }, "remove"],
    ["a button over a field that has an event's name", "/things/7", { search: "x", remove: "" }, "remove"],
  ]) {
    it(`takes ${how}`, async () => assert.equal((await client.post(url, values)).json.event, event));
  }

  it("does not take a field in a link for the event of the same name", async () => {
    assert.equal((await client.get("/things/7?search=x")).text, "view of 7");
  });

  it("does not take a parameter of the path for a button", async () => {
    const events = { open: named, close: named };
    const doors = await appOf({ url: "/doors/{open}", view: "thing", defaultEvent: "close", events });
    assert.equal((await doors.get("/doors/7?tab=1")).status, 200);
    assert.equal((await doors.post("/doors/7", { note: "x" })).json.event, "close");
    assert.equal((await doors.post("/doors/7", { open: "" })).json.event, "open");
  });

  it("answers 400 to an unknown event, and names it as text", async () => {
    for (const page of [await client.post("/things/7", { _eventName: "<b>" }), await client.get("/things/7/%3Cb%3E")]) {
      assert.equal(page.status, 400);
      assert.match(page.text, /no event named “<b>”/);
    }
  });

  it("answers 400 to two buttons at once", async () => {
    const page = await client.post("/things/7", { save: "", remove: "" });
    assert.equal(page.status, 400);
    assert.match(page.text, /save, remove/);
  });

  it("lets a link reach only an event with get: true", async () => {
    assert.equal((await client.get("/things/7?show")).json.event, "show");
    for (const url of ["/things/7?remove", "/things/7/remove", "/things/7?_eventName=remove"]) {
      const page = await client.get(url);
      assert.deepEqual([page.status, page.headers.allow], [405, "POST"]);
    }
  });

  it("answers HEAD as GET, with no body", async () => {
    const page = await client.request("/things/7", { method: "HEAD" });
    assert.deepEqual([page.status, page.headers["content-length"], page.body.length], [200, "9", 0]);
  });

  it("lets the path's parameter win over the body's, in JSON too", async () => {
    assert.equal((await client.post("/things/7", { id: "8" })).json.form.id, 7);
    assert.equal((await client.json("/things/7", { id: 8 })).json.form.id, 7);
  });

  it("answers 415 to a body that is neither a form nor JSON", async () => {
    const options = { method: "POST", headers: { "content-type": "text/xml" }, body: "<a/>" };
    assert.equal((await client.request("/things/7", options)).status, 415);
  });
});

describe("events by method", () => {
  it("reaches each by its method, and lists the methods otherwise", async () => {
    const client = await appOf({
      url: "/things/{id}",
      fields: { id: field.integer(), name: field.string() },
      events: {
        show: { method: "GET", handle: named },
        update: { method: ["PUT", "PATCH"], handle: named },
        remove: { method: "DELETE", handle: named },
      },
    });
    assert.equal((await client.json("/things/1")).json.event, "show");
    const updated = await client.json("/things/1", { name: "n" }, { method: "PATCH" });
    assert.deepEqual(updated.json, { event: "update", form: { id: 1, name: "n" } });
    assert.equal((await client.request("/things/1", { method: "DELETE" })).json.event, "remove");
    const refused = await client.post("/things/1", {});
    assert.deepEqual([refused.status, refused.headers.allow], [405, "GET, HEAD, PUT, PATCH, DELETE"]);
    assert.equal((await client.post("/things/1", { remove: "" })).status, 405);
  });

  it("takes a sole event as the default, and asks for a name among several", async () => {
    assert.equal((await (await appOf({ events: { only: named } })).post("/Thing.action", {})).json.event, "only");
    assert.equal((await (await appOf({ events: { a: named, b: named } })).post("/Thing.action", {})).status, 400);
  });
});

describe("validate: false and bind: false", () => {
  it("skips the rules, or the binding too", async () => {
    const client = await appOf({
      fields: { id: field.integer({ required: true, min: 5 }) },
      events: { draft: { validate: false, handle: named }, cancel: { bind: false, handle: named } },
    });
    assert.deepEqual((await client.post("/Thing.action", { draft: "", id: "1" })).json.form, { id: 1 });
    assert.deepEqual((await client.post("/Thing.action", { cancel: "", id: "1" })).json.form, { id: null });
  });
});

describe("HTTP caching", () => {
  it("keeps pages from shared caches unless the event says otherwise", async () => {
    const show = () => forward("thing");
    const withCookie = ({ session }) => (session.set("a", 1), show());
    const client = await appOf({
      view: "thing",
      fields: { id: field.integer({ min: 1 }) },
      events: {
        never: { get: true, cache: false, handle: show },
        minute: { get: true, cache: 60, handle: show },
        shared: { get: true, cache: { maxAge: 5, public: true }, handle: show },
        personal: { get: true, cache: { maxAge: 5, public: true }, handle: withCookie },
      },
    });
    const header = async (query) => (await client.get(`/Thing.action?${query}`)).headers["cache-control"];
    assert.equal(await header(""), "private, no-cache");
    assert.equal(await header("never"), "no-store");
    assert.equal(await header("minute"), "private, max-age=60");
    assert.equal(await header("minute&id=0"), "private, no-cache");
    assert.equal(await header("shared"), "public, max-age=5");
    assert.doesNotMatch(await header("personal"), /public/);
  });
});
