import assert from "node:assert/strict";
import { action, exceptionHandler, field, json, sourcePage, StoreUnavailable } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

class ShopError extends Error {}
class OutOfStock extends ShopError {}
class Discontinued extends OutOfStock {}

const naming = (handles) => exceptionHandler({ handles, handle: (error) => json([handles.name, error.message]) });

function throwing(thrown, handlers = [], options = {}) {
  const buy = () => {
    throw thrown;
  };
  const files = {
    "actions/a.js": exporting(action({ url: "/", view: "a", fields: { item: field.string() }, events: { buy } })),
    "extensions/handlers.js": exporting(handlers),
    "views/a.liquid": '{% form %}{% errors %}{% text "item" %}{% submit "buy" %}{% endform %}',
  };
  return appWith(files, options);
}
const buy = async (...given) => (await throwing(...given)).submit("/", "buy", { item: "tent" });

describe("exception handlers", () => {
  const all = [naming(Error), naming(ShopError), naming(OutOfStock)];

  it("are chosen by the nearest class", async () => {
    assert.deepEqual((await buy(new Discontinued("d"), all)).json, ["OutOfStock", "d"]);
    assert.deepEqual((await buy(new ShopError("s"), all)).json, ["ShopError", "s"]);
    assert.deepEqual((await buy(new TypeError("t"), all)).json, ["Error", "t"]);
    assert.deepEqual((await buy("text", all)).json, ["Error", "text"]);
  });

  it("get the cause that they handle, even past a handler for every Error", async () => {
    const wrapped = new Error("outer", { cause: new TypeError("middle", { cause: new OutOfStock("inner") }) });
    assert.deepEqual((await buy(wrapped, all)).json, ["OutOfStock", "inner"]);
  });

  it("leave a refused request its own status", async () => {
    assert.equal((await (await throwing(null, all)).post("/", { _eventName: "nothing" })).status, 400);
  });

  it("may return to the source page with errors", async () => {
    const handle = (_, { errors }) => (errors.add("item", "Sold out."), sourcePage());
    const page = await buy(new OutOfStock(), [exceptionHandler({ handles: OutOfStock, handle })]);
    assert.deepEqual([page.status, page.input("item"), page.errors[0].message], [422, "tent", "Sold out."]);
  });

  it("fall to the default page when they throw", async () => {
    const broken = exceptionHandler({ handles: ShopError, handle: () => assert.fail("second") });
    const client = await throwing(new ShopError("first"), [broken]);
    assert.equal((await client.post("/", {})).status, 500);
    assert.deepEqual(
      client.logged.flatMap(({ err }) => err?.message ?? []),
      ["second", "first"],
    );
  });
});

describe("the default error page", () => {
  it("gives the request id that is in the log, and nothing of the exception", async () => {
    const circular = new Error("secret detail");
    circular.cause = circular;
    const client = await throwing(circular);
    const page = await client.post("/", {});
    assert.equal(page.status, 500);
    assert.ok(page.text.includes(client.logged.find(({ err }) => err === circular).requestId));
    assert.doesNotMatch(page.html, /secret detail|\.js/);
  });

  it("shows the source line in development", async () => {
    const source =
      'import { action } from "awning";\ntype Unused = 1;\nexport default action({ events: {\n  go() { throw new Error("<broken>"); },\n} });';
    const page = await (await appWith({ "actions/a.ts": source }, { development: true })).post("/A.action", {});
    assert.match(page.text, /actions\/a\.ts.{1,8}4\b/);
    assert.match(page.text, /go\(\) \{ throw new Error\("<broken>"\)/);
  });

  it("is plain when the application's own is broken", async () => {
    const client = await appWith({ "layouts/error.liquid": '{% link "nobody" %}{% endlink %}' });
    const page = await client.get("/nothing");
    assert.equal(page.status, 404);
    assert.match(page.text, /There is no page at this address/);
  });

  it("offers the form again, or a retry, while the database is away", async () => {
    const client = await throwing(new StoreUnavailable("away"));
    const page = await client.submit("/", "buy", { item: "tent" });
    assert.deepEqual([page.status, page.input("item"), page.headers["retry-after"]], [503, "tent", "5"]);
    const answer = await client.json("/", {});
    assert.deepEqual([answer.status, answer.headers["retry-after"]], [503, "5"]);
  });
});
