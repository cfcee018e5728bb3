import assert from "node:assert/strict";
import { field, httpError, wizard } from "awning";
import { describeWizard } from "./apps.js";
import { beside, errorsOf, fileOf, pageOf, reviewed, submitted } from "./support.js";

const statuses = (page) => page.findAll(".wizard-status").map(({ text }) => text);

describeWizard("a wizard in code", (start) => {
  it("offers options that depend on an earlier file, enforces them and shows their labels", async () => {
    const columnsOf = async ({ answers }) =>
      (await answers.sheet.text()).split(",").map((label, value) => ({ value, label }));
    const steps = {
      upload: { fields: { sheet: field.file({ required: true }) } },
      match: { fields: { column: field.integer({ required: true }) }, options: { column: columnsOf } },
    };
    const client = await start(wizard({ steps }));
    const match = await client.submit("/permit", "next", { sheet: fileOf("a.csv", "Title,Owner") });
    assert.deepEqual(errorsOf(await client.post(match.url, { next: "", column: "2" })), ["column"]);
    const review = await match.submit("next", { column: "Owner" });
    assert.deepEqual(reviewed(review)[1], ["column", "Owner"]);
    const changed = await (await review.follow("Change Sheet")).submit("next", { sheet: fileOf("b.csv", "Title") });
    const back = await changed.submit("finish");
    assert.deepEqual([pageOf(back), errorsOf(back)], ["match", ["column"]]);
  });

  it("renders a step's own view with its model, at its own address and in its own layout", async () => {
    const files = {
      "layouts/plain.liquid":
        '<title>Plain {{ title }}</title>{% layout-component "contents" %}{% endlayout-component %}',
      "views/age.liquid":
        '{{ greeting }}, {{ answers.name }} {% form %}{% errors %}{% text "age" %}{% submit "next" %}{% endform %}',
    };
    const steps = {
      name: { fields: { name: { type: "string" } } },
      age: {
        view: "age",
        fields: { age: field.integer() },
        model: async ({ locale }) => ({ greeting: `Hello in ${locale}` }),
      },
    };
    const client = await start(wizard({ url: "/join/Register.action", layout: "plain", steps }), { files });
    const first = await client.get("/join/Register.action");
    assert.equal(first.title, "Plain Name");
    const wrong = await (await first.submit("next", { name: "Ada" })).submit("next", { age: "old" });
    assert.deepEqual([wrong.status, wrong.input("age")], [422, "old"]);
    assert.match(wrong.text, /^Hello in en-US, Ada/);
  });

  it("starts from a record, with one draft for each", async () => {
    const records = { 1: { price: 1234.5, tags: ["a"], pets: [{ pet: "Rex" }] }, 2: { price: -1, tags: [], pets: [] } };
    const steps = {
      first: { fields: { price: field.number({ min: 0 }), tags: field.list(field.enum(["a", "b"])) } },
      pets: { repeat: true, fields: { pet: field.string() } },
    };
    function load({ request }) {
      const record = request.param("id");
      return records[record] ? { record, answers: records[record], answered: true } : httpError(404);
    }
    const finish = ({ run, answers }) => void (records[run.record] = answers);
    const client = await start(wizard({ steps, load, finish }), { config: { locales: ["de-DE"] } });
    const one = await client.get("/permit?id=1");
    assert.deepEqual(reviewed(one), [
      ["price", "1.234,5"],
      ["tags", "a"],
      ["pet", "Rex"],
    ]);
    await client.submit(beside(one, "first"), "next", { tags: ["b"] });
    assert.deepEqual(errorsOf(await client.get("/permit?id=2")), ["price"]);
    assert.equal((await client.get("/permit?id=3")).status, 404);
    assert.equal((await client.post("/permit?id=3", { next: "" })).status, 404);
    assert.deepEqual(reviewed(await client.another().get("/permit?id=1"))[1], ["tags", "a"]);
    await client.submit("/permit?id=1", "finish");
    assert.deepEqual(records[1], { price: 1234.5, tags: ["b"], pets: [{ pet: "Rex" }] });
  });

  it("lists its sections, which open in any order unless one reads another's answers", async () => {
    const fields = (name) => ({ [name]: field.string({ required: true }) });
    const steps = {
      name: { section: "you", fields: fields("name") },
      town: { section: "you", fields: fields("town") },
      pet: { section: "home", fields: fields("pet") },
      vet: { section: "care", when: 'pet != "none"', fields: fields("vet") },
    };
    const client = await start(wizard({ steps }));
    const tasks = await client.get("/permit");
    assert.deepEqual(statuses(tasks), ["Not started", "Not started", "Cannot start yet"]);
    assert.equal(pageOf(await client.get(beside(tasks, "vet"))), "tasks");
    await (await tasks.follow("You")).submit("next", { name: "Ada" });
    const afterHome = await (await tasks.follow("Home")).submit("next", { pet: "Rex" });
    assert.deepEqual(statuses(afterHome), ["In progress", "Completed", "Not started"]);
    assert.equal(pageOf(await client.post(beside(tasks, "review"), { finish: "" })), "town");
    await client.walk(afterHome.url, { town: "Ely", vet: "Bo" });
    assert.deepEqual(await submitted(client), [{ name: "Ada", town: "Ely", pet: "Rex", vet: "Bo" }]);
  });

  it("renders its buttons in a form that a view writes by hand", async () => {
    const files = { "views/own.liquid": '<form method="post">{% render "wizard-buttons", step: step %}</form>' };
    const client = await start(wizard({ steps: { only: { view: "own" } } }), { files });
    assert.deepEqual((await client.get("/permit")).buttons, ["next", "save", "cancel"]);
  });

  it("keeps its links right under a base path", async () => {
    const client = await start(wizard({ steps: { only: {} } }), { config: { basePath: "/apply" } });
    assert.match((await client.walk("/apply/permit", {})).url, /^\/apply\/permit\/[\w-]+\/done$/);
  });
});
