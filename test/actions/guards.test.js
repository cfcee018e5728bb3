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
