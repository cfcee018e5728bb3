import assert from "node:assert/strict";
import { action, converter, field, forward, json, simpleError, sourcePage } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

const appOf = (definition, inputs, top = "") =>
  appWith({
    "actions/a.js": exporting(action({ url: "/a", view: "a", ...definition })),
    "views/a.liquid": `<h1>${top}</h1>{% form %}${inputs}{% submit "save" %}{% endform %}`,
  });
const save = ({ form }) => json(form);

describe("a value from a URL that breaks its rules", () => {
  it("gives way to its default before load, model or a view sees it", async () => {
    const seen = [];
    const note = ({ form }) => void seen.push(form.size);
    const client = await appOf(
      {
        fields: {
          size: field.integer({ max: 100, default: 20 }),
          code: field.string({ mask: "[a-z]+" }),
          n: field.integer(),
        },
        load: note,
        model: note,
        events: { save, draft: { validate: false, get: true, handle: save } },
      },
      '{% text "code" %}{% text "n" %}',
      "{{ form.size }}",
    );
    const page = await client.get("/a?size=100000&code=1");
    assert.deepEqual([page.status, page.errors, page.find("h1").text, page.input("code")], [200, [], "20", ""]);
    assert.equal((await page.submit("save", { n: "x" })).find("h1").text, "20");
    assert.equal((await client.get("/a?size=100000&draft")).json.size, 20);
    assert.deepEqual((await client.post("/a?size=100000", { draft: "", code: "1" })).json, {
      size: 20,
      code: "1",
      n: null,
    });
    assert.equal((await client.post("/a?size=100000", { save: "" })).status, 422);
    assert.deepEqual([...new Set(seen)], [20]);
    assert.equal((await client.get("/a?size=100")).find("h1").text, "100");
  });

  it("does so too when it is not among the action's options", async () => {
    const fields = { sort: field.string({ default: "name" }), n: field.integer() };
    const client = await appOf(
      { fields, options: { sort: () => ["name", "age"] }, events: { save } },
      '{% text "n" %}',
      "{{ form.sort }}",
    );
    for (const [sort, shown] of [
      ["secret", "name"],
      ["age", "age"],
    ]) {
      const page = await client.submit(`/a?sort=${sort}`, "save", { n: "x" });
      assert.deepEqual([page.find("h1").text, page.errors.length], [shown, 1]);
    }
  });
});

describe("an instance of a class from load", () => {
  class Line {
    #price = 5;
    qty = 1;
    get total() {
      return this.qty * this.#price;
    }
  }
  class Order {
    lines = [new Line()];
    get count() {
      return this.lines.reduce((sum, { qty }) => sum + qty, 0);
    }
  }

  it("keeps its class and getters, and is not changed", async () => {
    const order = new Order();
    const client = await appOf(
      {
        fields: { order: field.object({ lines: field.list(field.object({ qty: field.integer() })) }) },
        load: () => ({ order }),
        events: {
          save: ({ form }) => json([form.order instanceof Order, form.order.count, form.order.lines[0].total]),
        },
      },
      '{% text "order.lines[0].qty" %}',
      "{{ form.order.count }} {{ form.order.lines[0].total }}",
    );
    const page = await client.get("/a");
    assert.equal(page.find("h1").text, "1 5");
    assert.deepEqual((await page.submit("save", { "order.lines[0].qty": "3" })).json, [true, 3, 15]);
    assert.deepEqual(order, new Order());
  });

  it("hides no posted value behind an accessor pair, in JSON or in the session", async () => {
    class Person {
      #name = "Old";
      #note = "";
      _town = "Ely";
      get name() {
        return this.#name;
      }
      set name(name) {
        this.#name = name;
      }
      get note() {
        return this.#note;
      }
      set note(note) {
        this.#note = note;
      }
      get town() {
        return this._town;
      }
      set town(town) {
        this._town = town;
      }
      toJSON() {
        return { id: 7, name: this.#name, town: this._town };
      }
    }
    const person = new Person();
    const client = await appOf(
      {
        fields: { person: field.object({ name: field.string(), town: field.string() }) },
        load: () => ({ person }),
        events: {
          save({ form, session }) {
            form.person.note = "Seen";
            session.set("person", form.person);
            return json([form.person, form.person.note]);
          },
          recall: ({ session }) => json([session.get("person").name, session.get("person").town]),
        },
      },
      '{% text "person.name" %}{% text "person.town" %}{% submit "recall" %}',
    );
    const saved = await client.submit("/a", "save", { "person.name": "New", "person.town": "Rye" });
    assert.deepEqual(saved.json, [{ id: 7, name: "New", town: "Rye" }, "Seen"]);
    assert.deepEqual((await client.submit("/a", "recall")).json, ["New", "Rye"]);
    assert.deepEqual([person.name, person.town, person.note], ["Old", "Ely", ""]);
  });
});

describe("an input that is named by data", () => {
  const model = () => ({
    cart: [
      { id: "EST-1", qty: 1 },
      { id: "a.b", qty: 2 },
    ],
  });

  it("is an entry of a map", async () => {
    const client = await appOf(
      { fields: { qty: field.map(field.integer()) }, model, events: { save } },
      '{% for item in cart %}{% text "qty", key: item.id, value: item.qty %}{% endfor %}',
    );
    const failed = await client.submit("/a", "save", { "qty[EST-1]": "x" });
    assert.deepEqual([failed.status, failed.input("qty[EST-1]")], [422, "x"]);
    assert.deepEqual((await failed.submit("save", { "qty[EST-1]": "4" })).json.qty, { "EST-1": 4, "a.b": 2 });
  });

  it("need not be declared, and then reaches request.param", async () => {
    const check = ({ request }) => (request.param("EST-1") === "x" ? sourcePage() : json(request.param("EST-1")));
    const client = await appOf(
      { model, events: { save: check } },
      "{% for item in cart %}{% text item.id, value: item.qty %}{% endfor %}",
    );
    const page = await client.get("/a");
    assert.equal(page.input("EST-1"), "1");
    const again = await page.submit("save", { "EST-1": "x" });
    assert.equal(again.input("EST-1"), "x");
    assert.equal((await again.submit("save", { "EST-1": "4" })).json, "4");
  });
});

describe("a developer's mistake", () => {
  const loggedBy = (client) =>
    client.logged.map((entry) => entry.err?.message ?? entry.error?.message ?? entry.message).join("\n");

  it("in errors.add names the cause and the fix", async () => {
    for (const [add, expected] of [
      [(errors) => errors.add(simpleError("x")), /name of a field first.*errors\.addGlobal/],
      [(errors) => errors.add("Something is wrong."), /name of a field first/],
      [(errors) => errors.add("n", new Error("x")), /given an Error in place of a message.*simpleError/],
      [(errors) => errors.addGlobal(), /addGlobal was given undefined/],
    ]) {
      const client = await appOf({ events: { save: ({ errors }) => (add(errors), forward("a")) } }, "");
      assert.equal((await client.submit("/a", "save")).status, 500);
      assert.match(loggedBy(client), expected);
    }
  });

  it("of a converter with no formatter does too", async () => {
    const fields = { owner: field.of(converter({ name: "person", convert: (id) => ({ id }) })) };
    const client = await appOf({ fields, load: () => ({ owner: { id: 1 } }), events: { save } }, '{% text "owner" %}');
    assert.equal((await client.get("/a")).status, 500);
    assert.match(loggedBy(client), /"owner" holds an object.*formatter\(\{ name: "person"/);
  });
});
