import assert from "node:assert/strict";
import { action, contextFactory, field, forward, httpError, interceptor, json, simpleError } from "awning";
import { STAGES } from "#platform/actions/declare/context.js";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

const appOf = (definition, extensions = [], files = {}) =>
  appWith({
    "actions/a.js": exporting(action({ url: "/a", ...definition })),
    "extensions/all.js": exporting(extensions),
    "views/page.liquid": "{{ text }}|{{ form.n }}|{{ model.text }}",
    ...files,
  });
const ok = { events: { go: () => json("handled") } };
const tracer = (seen, name, options) =>
  interceptor({
    name,
    stages: STAGES,
    async intercept({ stage }, proceed) {
      seen.push(`${name}>${stage}`);
      await proceed();
      seen.push(`${name}<${stage}`);
    },
    ...options,
  });

describe("interceptors", () => {
  it("wrap all eight stages, a lower order further out", async () => {
    const seen = [];
    const client = await appOf(ok, [tracer(seen, "in", { order: 10 }), tracer(seen, "out", { order: -10 })]);
    assert.equal((await client.post("/a", {})).json, "handled");
    assert.deepEqual(
      seen,
      STAGES.flatMap((stage) => [`out>${stage}`, `in>${stage}`, `in<${stage}`, `out<${stage}`]),
    );
  });

  for (const stage of STAGES.slice(0, -1)) {
    it(`end the request with a resolution at ${stage}, and the last two stages still run`, async () => {
      const seen = [];
      const stop = interceptor({ name: "stop", stages: [stage], order: 1, intercept: () => json("stopped") });
      const client = await appOf(ok, [stop, tracer(seen, "t")]);
      assert.equal((await client.post("/a", {})).json, "stopped");
      const entered = seen.filter((each) => each.includes(">")).map((each) => each.slice(2));
      assert.deepEqual(entered, [...new Set([...STAGES.slice(0, STAGES.indexOf(stage) + 1), ...STAGES.slice(-2)])]);
    });
  }

  it("run requestComplete after an exception, and only log its own", async () => {
    const seen = [];
    const failing = interceptor({
      name: "f",
      stages: ["requestComplete"],
      order: 1,
      intercept: () => assert.fail("late"),
    });
    const events = { go: () => json(1), crash: () => assert.fail("early") };
    const client = await appOf({ events }, [failing, tracer(seen, "t", { stages: ["requestComplete"] })]);
    assert.equal((await client.post("/a", { go: "" })).status, 200);
    assert.equal((await client.post("/a", { crash: "" })).status, 500);
    assert.deepEqual(seen, ["t>requestComplete", "t>requestComplete"]);
    assert.ok(client.logged.some(({ err }) => err?.message === "late"));
  });

  it("cannot skip a stage by forgetting to proceed, or run it twice", async () => {
    let handled = 0;
    const events = { go: () => json(++handled) };
    const forgetful = await appOf({ events }, [interceptor({ name: "f", stages: ["binding"], intercept() {} })]);
    assert.equal((await forgetful.post("/a", {})).status, 500);
    assert.match(forgetful.logged[0].err.message, /"f" neither called proceed/);
    const twice = interceptor({
      name: "t",
      stages: ["eventHandling"],
      intercept: (_, proceed) => proceed().then(proceed),
    });
    assert.equal((await (await appOf({ events }, [twice])).post("/a", {})).json, 1);
  });

  it("see the event's meta over the action's, and apply only where they ask to", async () => {
    const show = interceptor({
      name: "show",
      stages: ["eventHandling"],
      appliesTo: ({ meta }) => meta.shown,
      intercept: ({ meta }) => json(meta),
    });
    const events = { go: { meta: { role: "admin" }, handle: () => json("handled") } };
    const shown = await appOf({ meta: { shown: true, role: "any" }, events }, [show]);
    assert.deepEqual((await shown.post("/a", {})).json, { shown: true, role: "admin" });
    assert.equal((await (await appOf({ events }, [show])).post("/a", {})).json, "handled");
  });
});

describe("before and after", () => {
  it("hook their stages and events, inside the interceptors", async () => {
    const seen = [];
    const note = (text) => () => void seen.push(text);
    const definition = {
      events: { go: () => (seen.push("handle"), json(1)), other: () => json(2) },
      before: [note("before"), { stages: "binding", run: note("before binding") }, { on: "other", run: note("no") }],
      after: { on: "!other", run: () => json("replaced") },
    };
    const client = await appOf(definition, [tracer(seen, "t", { stages: ["eventHandling"] })]);
    assert.equal((await client.post("/a", { go: "" })).json, "replaced");
    assert.deepEqual(seen, ["before binding", "t>eventHandling", "before", "handle", "t<eventHandling"]);
    assert.equal((await client.post("/a", { other: "" })).json, 2);
  });

  it("skip the handler when one before it answers", async () => {
    const client = await appOf({ before: () => httpError(403, "Not <you>."), events: { go: () => assert.fail() } });
    const page = await client.post("/a", {});
    assert.equal(page.status, 403);
    assert.match(page.text, /Not <you>\./);
  });
});

describe("checks", () => {
  const failing = (text, options) => ({ run: async ({ errors }) => errors.addGlobal(text), ...options });
  const messages = (page) => page.json.errors.map(({ message }) => message);

  it("run in order, and after an error only if they say always", async () => {
    const client = await appOf({
      fields: { n: field.integer({ required: true }) },
      check: [failing("third", { order: 2, always: true }), failing("never", { on: "!go", order: -5 })],
      events: { go: { check: [failing("second"), failing("first", { order: -1 })], handle: () => json(1) } },
    });
    assert.deepEqual(messages(await client.json("/a", { n: 1 })), ["first", "third"]);
    assert.deepEqual(messages(await client.json("/a", {})), ["N is a required field.", "third"]);
  });

  it("give a JSON client each error's field, key and message", async () => {
    const check = { always: true, run: ({ errors }) => errors.add("m", simpleError("{0}: {1}, {2}", "{0}")) };
    const client = await appOf({ fields: { n: field.integer({ required: true }), m: field.string() }, check, ...ok });
    const page = await client.json("/a", { m: "{2}" });
    assert.equal(page.status, 422);
    assert.deepEqual(page.json, {
      errors: [
        { field: "n", key: "validation.required.valueNotPresent", message: "N is a required field." },
        { field: "m", key: null, message: "M: {2}, {0}" },
      ],
    });
  });

  it("let onErrors answer, for JSON too, or clear the errors and go on", async () => {
    const onErrors = ({ errors, request }) =>
      request.param("lenient") ? errors.clear() : json(errors.size, { status: 400 });
    const client = await appOf({ fields: { n: field.integer({ required: true }) }, onErrors, ...ok });
    const page = await client.json("/a", {});
    assert.deepEqual([page.status, page.json], [400, 1]);
    assert.equal((await client.post("/a?lenient=1", {})).json, "handled");
  });
});

describe("load and model", () => {
  it("start from the URL's parameters, and a post leaves the loaded object alone", async () => {
    const stored = { 1: { person: { name: "Ann", age: 30 } } };
    const client = await appOf({
      url: "/a/{id}",
      fields: { id: field.integer(), person: field.object({ name: field.string(), age: field.integer() }) },
      load: async ({ form }) => stored[form.id] ?? httpError(404),
      events: { go: ({ form }) => json(form) },
    });
    const page = await client.post("/a/1", { "person.age": "31" });
    assert.deepEqual(page.json, { id: 1, person: { name: "Ann", age: 31 } });
    assert.equal(stored[1].person.age, 30);
    assert.equal((await client.post("/a/2", {})).status, 404);
  });

  it("show the model under the data of forward, and not on a guard's page", async () => {
    const guard = interceptor({
      name: "guard",
      stages: ["actionResolution"],
      intercept: ({ request }, proceed) => (request.param("deny") ? forward("page", {}, { status: 403 }) : proceed()),
    });
    const definition = {
      view: "page",
      model: () => ({ text: "model" }),
      events: { go: () => forward("page", { text: "data" }) },
    };
    const client = await appOf(definition, [guard]);
    assert.equal((await client.get("/a")).text, "model||model");
    assert.equal((await client.post("/a", {})).text, "data||model");
    const denied = await client.get("/a?deny=1");
    assert.deepEqual([denied.status, denied.text], [403, "||"]);
  });
});

describe("a forward to another action", () => {
  const second = action({
    fields: { n: field.number({ required: true }), m: field.number() },
    events: { take: ({ form, event }) => json({ form, event }), other: () => json("other") },
  });
  const first = (params) => ({ events: { other: () => forward(second, { event: "take", params }) } });
  const files = { "actions/b.js": exporting(second), "awning.config.json": { locales: ["de-DE"] } };

  it("merges the parameters, and passes that action's interceptors and rules", async () => {
    const seen = [];
    const spy = interceptor({
      name: "s",
      stages: ["binding"],
      intercept: (c, proceed) => (seen.push(c.action.name), proceed()),
    });
    const client = await appOf(first({ m: 2.5 }), [spy], files);
    assert.deepEqual((await client.post("/a", { other: "", n: "1,5", m: "9" })).json, {
      form: { n: 1.5, m: 2.5 },
      event: "take",
    });
    assert.deepEqual(seen, ["a", "b"]);
    assert.equal((await client.json("/a", {})).json.errors[0].field, "n");
  });

  it("ends a circle with an error", async () => {
    const client = await appOf({ events: { go: () => forward("/a") } });
    assert.equal((await client.post("/a", {})).status, 500);
    assert.match(client.logged[0].err.message, /forwarded to one another/);
  });
});

describe("contexts", () => {
  it("gain what a context factory adds", async () => {
    const factory = contextFactory({
      name: "user",
      create: async ({ request }) => ({ user: request.header("X-User") }),
    });
    const client = await appOf({ events: { go: ({ user }) => json(user) } }, [factory]);
    assert.equal((await client.post("/a", {}, { headers: { "x-user": "ann" } })).json, "ann");
    const viewing = await appOf({ view: "who" }, [factory], { "views/who.liquid": "{{ context.user }}" });
    assert.equal((await viewing.get("/a", { headers: { "x-user": "bob" } })).text, "bob");
  });

  it("remember a session-scoped form for its own browser, without its password", async () => {
    const client = await appOf({
      scope: "session",
      view: "page",
      fields: { n: field.integer({ max: 9 }), note: field.string(), pin: field.password() },
      events: { go: ({ form }) => json(form) },
    });
    await client.get("/a");
    assert.equal(client.cookies.size, 0);
    await client.post("/a", { n: "4", pin: "1234" });
    await client.post("/a", { n: "10" });
    assert.deepEqual((await client.post("/a", { note: "x" })).json, { n: 4, note: "x", pin: null });
    assert.equal((await client.another().post("/a", {})).json.n, null);
  });
});

describe("use-action", () => {
  it("runs an action before rendering, unless its guard refuses", async () => {
    const side = action({
      view: "page",
      fields: { n: field.integer() },
      before: { stages: "binding", run: ({ form, request }) => (request.param("deny") ? httpError(403) : void form) },
      model: async ({ form }) => ({ double: form.n * 2 }),
    });
    const files = {
      "actions/side.js": exporting(side),
      "views/host.liquid": '{% use-action "side", var: "side" %}[{{ side.double }}]',
    };
    const client = await appOf({ view: "host" }, [], files);
    assert.equal((await client.get("/a?n=4")).text, "[8]");
    assert.equal((await client.get("/a?n=4&deny=1")).text, "[]");
  });
});
