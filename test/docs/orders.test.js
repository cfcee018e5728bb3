import assert from "node:assert/strict";
import { appWith } from "../support/app.js";

const root = new URL("../../docs/examples/orders", import.meta.url);

describe("the orders example", () => {
  it("refuses a city of another country", async () => {
    const client = await appWith({}, { root });
    const order = { customer: "Z", country: "France", city: "Osaka", "lines[0].product": "a", "lines[0].quantity": 1 };
    const page = await client.post("/new", { ...order, save: "" });
    assert.deepEqual([page.status, page.errors.map(({ field }) => field)], [422, ["city"]]);
  });

  it("lets only a manager delete", async () => {
    const client = await appWith({}, { root });
    assert.equal((await client.post("/", { delete: "", id: "A" })).status, 403);
    const page = await client.submit("/", "switchRole");
    assert.match(page.text, /Shop A/);
    assert.doesNotMatch((await client.post("/", { delete: "", id: "A" })).text, /Shop A/);
  });

  it("shows the nearest page for a number out of range", async () => {
    const client = await appWith({}, { root });
    assert.match((await client.get("/?page=0")).text, /Page 1 of 2/);
    assert.match((await client.get("/?page=9")).text, /Page 2 of 2/);
  });
});
