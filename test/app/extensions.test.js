import assert from "node:assert/strict";
import {
  action,
  bundleFactory,
  converter,
  field,
  formatter,
  forward,
  json,
  localePicker,
  middleware,
  populationStrategy,
  service,
} from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

const appOf = (extensions, definition, view = "", options = {}) =>
  appWith(
    {
      "extensions/deep/mine.js": exporting(extensions),
      "actions/a.js": exporting(action({ url: "/", view: "a", ...definition })),
      "views/a.liquid": view,
    },
    options,
  );
const echo = { go: ({ form }) => json(form) };

describe("one file in an extension folder", () => {
  it("adds a converter and its formatter", async () => {
    const money = [
      converter({
        name: "money",
        convert: (text, { fail }) =>
          /^\d+\.\d\d$/.test(text) ? { cents: Number(text.replace(".", "")) } : fail("money.invalid"),
      }),
      formatter({ name: "money", format: ({ cents }) => (cents / 100).toFixed(2) }),
    ];
    const definition = { fields: { price: field.of("money") }, load: () => ({ price: { cents: 150 } }), events: echo };
    const client = await appOf(
      money,
      definition,
      '{% form %}{% text "price" %}{% endform %}{{ form.price | format: "money" }}',
    );
    const page = await client.get("/");
    assert.deepEqual([page.input("price"), page.text], ["1.50", "1.50"]);
    assert.deepEqual((await client.post("/", { price: "2.05" })).json, { price: { cents: 205 } });
    assert.equal((await client.json("/", { price: "free" })).json.errors[0].key, "money.invalid");
  });

  it("replaces the built-in of its kind and name, in its own application only", async () => {
    const definition = { fields: { sure: field.boolean() }, events: echo };
    const pirate = await appOf([converter({ name: "boolean", convert: (text) => text === "aye" })], definition);
    const plain = await appOf([], definition);
    assert.equal((await pirate.post("/", { sure: "aye" })).json.sure, true);
    assert.equal((await plain.post("/", { sure: "aye" })).status, 422);
  });

  it("adds a locale picker, asked before the built-ins", async () => {
    const picker = localePicker({ name: "query", pick: async ({ request }) => request.param("l") });
    const client = await appOf([picker], {}, "{{ locale }}", { config: { locales: ["en-US", "de-DE", "fr-FR"] } });
    const headers = { "accept-language": "fr" };
    assert.equal((await client.get("/?l=de", { headers })).text, "de-DE");
    assert.equal((await client.get("/?l=xx", { headers })).text, "fr-FR");
  });

  it("adds texts from a bundle factory, which may use a service", async () => {
    const texts = service({ name: "texts", create: () => ({ hello: "From a service" }) });
    const factory = bundleFactory({ name: "database", load: ({ services }) => services.texts });
    assert.equal((await (await appOf([texts, factory], {}, '{{ "hello" | t }}')).get("/")).text, "From a service");
  });

  it("becomes the population strategy", async () => {
    const strategy = populationStrategy({ name: "fixed", choose: () => ["always"] });
    const client = await appOf([strategy], { fields: { a: field.string() } }, '{% form %}{% text "a" %}{% endform %}');
    assert.equal((await client.get("/?a=1")).input("a"), "always");
  });

  it("puts middleware in front of actions, in order", async () => {
    const adding = (name, order) =>
      middleware({
        name,
        order,
        handle: (req, res, next) => (res.setHeader("x-seen", `${res.getHeader("x-seen") ?? ""}${name}`), next()),
      });
    assert.equal((await (await appOf([adding("b", 2), adding("a", 1)], {})).get("/")).headers["x-seen"], "ab");
  });
});

describe("services", () => {
  const using = (name, other, more) =>
    service({ name, create: ({ services }) => ({ other: services[other] }), ...more });
  const slow = (name) => service({ name, create: () => Promise.resolve(name) });

  it("use one another in any order, and close in the reverse", async () => {
    const closed = [];
    const closing = (name) => ({ close: async () => closed.push(name) });
    const last = service({ name: "c", create: async () => "c", ...closing("c") });
    const client = await appOf([using("a", "b", closing("a")), using("b", "c", closing("b")), last], {});
    assert.equal(client.app.services.a.other.other, "c");
    await client.close();
    assert.deepEqual(closed, ["a", "b", "c"]);
  });

  it("report a cycle at start-up", async () => {
    const message = /^AWN_SERVICE_CYCLE .*a → b → a/;
    await assert.rejects(appOf([using("a", "b"), using("b", "a")], {}), { message });
    const request = (name, other) => using(name, other, { scope: "request", needs: [other] });
    await assert.rejects(appOf([request("a", "b"), request("b", "a")], {}), { message });
  });

  it("ask for needs when one is used before its promise has settled", async () => {
    await assert.rejects(appOf([using("a", "b"), slow("b")], {}), { message: /Add needs: \["b"\]/ });
    assert.equal((await appOf([using("a", "b", { needs: ["b"] }), slow("b")], {})).app.services.a.other, "b");
  });

  it("are made once for each request that uses them, when their scope is request", async () => {
    const closed = [];
    const visit = service({
      name: "visit",
      scope: "request",
      create: ({ context }) => ({ who: context.request.param("who") }),
      close: ({ who }) => closed.push(who),
    });
    const events = {
      go: ({ services }) => json([services.visit === services.visit, services.visit.who]),
      idle: () => forward("a"),
    };
    const client = await appOf([visit], { events });
    assert.deepEqual((await client.post("/", { go: "", who: "ann" })).json, [true, "ann"]);
    assert.deepEqual((await client.post("/", { go: "", who: "bob" })).json, [true, "bob"]);
    await client.post("/", { idle: "", who: "nobody" });
    assert.deepEqual(closed, ["ann", "bob"]);
    await assert.rejects(appOf([visit, using("a", "visit")], {}), { message: /"visit" belongs to a request/ });
  });

  it("can be replaced in a test, for their users too", async () => {
    const real = service({ name: "mail", create: () => assert.fail("created") });
    const client = await appOf([real, using("a", "mail")], {}, "", { services: { mail: "fake" } });
    assert.equal(client.app.services.a.other, "fake");
    await assert.rejects(appOf([real], {}, "", { services: { mial: 1 } }), { message: /Did you mean "mail"/ });
  });

  it("hear where the application listens", async () => {
    let heard;
    const client = await appOf([service({ name: "a", create: () => 1, ready: (_, { url }) => (heard = url) })], {});
    const { port } = await client.app.listen(0);
    assert.equal(heard, `http://127.0.0.1:${port}`);
  });
});
