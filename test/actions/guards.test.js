import assert from "node:assert/strict";
import { action, field, forward, httpError, interceptor, json } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

describe("a guarded page is not shown by way of a failed post", () => {
  let isAllowed;
  const refusal = () => (isAllowed ? undefined : httpError(403));
  const guardAt = (stage) =>
    interceptor({
      name: "guard",
      stages: [stage],
      intercept: ({ meta }, proceed) => (meta.private && refusal()) || proceed(),
    });
  const fields = { n: field.integer() };
  const save = () => json("saved");

  function site(definition, extensions = []) {
    isAllowed = true;
    const model = () => ({ secret: "the secret" });
    const events = { save, show: { get: true, meta: { private: true }, handle: () => forward("page") } };
    return appWith({
      "actions/private.js": exporting(
        action({ url: "/private", view: "page", fields, model, events, defaultEvent: "save", ...definition }),
      ),
      "actions/public.js": exporting(action({ url: "/public", view: "host", fields, events: { other: save } })),
      "extensions/guard.js": exporting(extensions),
      "views/page.liquid": `{{ secret }}{% form %}{% text "n" %}{% submit "save" %}{% endform %}
        {% form "public" %}{% text "n" %}{% submit "other" %}{% endform %}`,
      "views/host.liquid": '{% use-action "private", var: "used" %}[{{ used.secret }}]',
    });
  }

  const meta = { private: true };
  for (const [guard, definition, extensions, routes] of [
    ["a before hook", { before: refusal }, [], ["raw", "own form", "other form", "use-action"]],
    ["a before hook of a stage", { before: { binding: refusal } }, [], ["raw", "own form", "other form", "use-action"]],
    ["an interceptor at requestInit", { meta }, [guardAt("requestInit")], ["raw", "own form", "other form"]],
    [
      "an interceptor at actionResolution",
      { meta },
      [guardAt("actionResolution")],
      ["raw", "own form", "other form", "use-action"],
    ],
    ["an interceptor at eventHandling", { meta }, [guardAt("eventHandling")], ["raw", "other form", "use-action"]],
    ["the meta of the event that drew it", {}, [guardAt("binding")], ["other form"]],
  ]) {
    it(`past ${guard}`, async () => {
      const client = await site(definition, extensions);
      const page = await client.get("/private?show");
      const attempts = {
        raw: () => client.post("/private", { n: "x" }),
        "own form": () => page.submit("save", { n: "x" }),
        "other form": () => page.submit("other", { n: "x" }),
        "use-action": () => client.get("/public"),
      };
      for (const route of routes) {
        for (isAllowed of [true, false])
          assert.equal((await attempts[route]()).text.includes("the secret"), isAllowed, route);
      }
    });
  }
});

describe("a guard sees the meta of the event that is about to run", () => {
  const ran = (name) => () => json(name);
  const events = {
    read: ran("read"),
    purge: { meta: { admin: true }, method: ["POST", "DELETE"], handle: ran("purge") },
  };
  const siteWith = (guard) =>
    appWith({
      "actions/a.js": exporting(
        action({
          url: "/a",
          defaultEvent: "read",
          events: { ...events, wipe: { ...events.purge, method: undefined } },
        }),
      ),
      "extensions/guard.js": exporting(interceptor({ name: "guard", ...guard })),
    });

  async function assertGuarded(client) {
    const attempts = [
      client.post("/a", { wipe: "" }),
      client.post("/a", { "wipe.x": "3" }),
      client.post("/a", { _eventName: "wipe" }),
      client.post("/a?wipe"),
      client.post("/a/wipe"),
      client.json("/a", { _eventName: "wipe" }),
      client.request("/a", { method: "DELETE" }),
    ];
    for (const page of await Promise.all(attempts)) assert.equal(page.status, 403);
    assert.equal((await client.post("/a", { read: "" })).json, "read");
    assert.equal((await client.post("/a", { _eventName: "nothing" })).status, 400);
  }

  for (const stage of ["requestInit", "actionResolution", "handlerResolution", "binding", "eventHandling"]) {
    it(`at ${stage}`, async () => {
      const intercept = ({ meta }, proceed) => (meta.admin ? httpError(403) : proceed());
      await assertGuarded(await siteWith({ stages: [stage], intercept }));
    });

    it(`at ${stage}, when it is chosen by appliesTo`, async () => {
      const guard = { stages: [stage], appliesTo: ({ meta }) => meta.admin === true, intercept: () => httpError(403) };
      await assertGuarded(await siteWith(guard));
    });
  }

  it("when the event of a public action is not public", async () => {
    const client = await appWith({
      "actions/a.js": exporting(
        action({
          url: "/a",
          meta: { public: true },
          events: { read: ran("read"), edit: { meta: { public: false }, handle: ran("edit") } },
        }),
      ),
      "extensions/guard.js": exporting(
        interceptor({
          name: "sign-in",
          stages: ["actionResolution"],
          appliesTo: ({ meta }) => !meta.public,
          intercept: () => httpError(401),
        }),
      ),
    });
    assert.deepEqual([(await client.post("/a/read")).status, (await client.post("/a/edit")).status], [200, 401]);
  });
});
