import assert from "node:assert/strict";
import { appWith } from "../support/app.js";

const FILES = {
  "awning.config.json": { locales: ["de-DE"] },
  "actions/order.ts": `
    import { action, field, forward, json } from "awning";
    export default action({
      view: "order",
      fields: { price: field.decimal(), due: field.date() },
      events: { save: () => forward("order"), echo: ({ form }) => json(form) },
    });`,
  "views/order.liquid": `
    {% form %}{% errors %}{% text "price" %}{% text "due" %}{% submit "save" %}{% endform %}
    <p>{{ form.price | format: type: "currency", pattern: "decimal" }}; {{ form.due | format: pattern: "long" }}</p>`,
};

describe("conversion in a German application", () => {
  let client;
  beforeEach(async () => (client = await appWith(FILES)));

  it("reads a form and writes the page in the locale's notation", async () => {
    const page = await client.submit("/Order.action", "save", { price: "1.234,50 €", due: "1. März 2026" });
    assert.equal(page.status, 200);
    assert.match(page.text, /1\.234,50\s€; 1\. März 2026/);
  });

  it("refuses another locale's notation with an example, and keeps the text", async () => {
    const page = await client.submit("/Order.action", "save", { price: "1.5" });
    assert.equal(page.status, 422);
    assert.equal(page.input("price"), "1.5");
    assert.match(page.text, /geschrieben wie 1\.234,56/);
  });

  it("reads a JSON body in machine notation", async () => {
    const page = await client.json("/Order.action?_eventName=echo", { price: "1.50", due: "2026-03-01" });
    assert.deepEqual(page.json, { price: "1.50", due: "2026-03-01" });
  });
});
