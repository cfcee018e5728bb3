import assert from "node:assert/strict";
import { mock } from "node:test";
import { action, field, json } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

const FINISH = `import { finisher } from "awning";
  export default finisher({ name: "keep", finish: ({ answers }) => void (globalThis.keptAnswers = answers) });`;

const wizardOf = (steps, options) =>
  appWith({ "wizards/w.yaml": JSON.stringify({ steps, finish: "keep" }), "extensions/keep.js": FINISH }, options);

function actionOf(fields, options) {
  const inputs = Object.keys(fields).map((name) => `{% field "${name}" %}`);
  const files = {
    "actions/a.js": exporting(action({ url: "/", view: "a", fields, events: { save: ({ form }) => json(form) } })),
    "views/a.liquid": `{% form %}{% errors %}${inputs.join("")}{% submit "save" %}{% endform %}`,
  };
  return appWith(files, options);
}

const faults = (page) => page.errors.map(({ field, key }) => `${field} ${key.split(".").at(-1)}`);

async function finished(page) {
  globalThis.keptAnswers = undefined;
  await page.submit("finish");
  return JSON.parse(JSON.stringify(globalThis.keptAnswers));
}

describe("today", () => {
  // It is already 1 March in Auckland.
  const AUCKLAND = { config: { timeZone: "Pacific/Auckland" } };
  beforeEach(() => mock.timers.enable({ apis: ["Date"], now: Date.parse("2026-02-28T12:00Z") }));
  afterEach(() => mock.timers.reset());

  it("is a limit that moves with the application's calendar", async () => {
    const fields = {
      born: field.date({ max: "today - 18 years" }),
      starts: field.date({ min: "today", max: "today + 2 weeks" }),
      month: field.month({ min: "today - 1 month" }),
      at: field.datetime({ min: "today", max: "today" }),
      licensed: field.date({ expression: "this <= today and (born | age: this) >= 17" }),
    };
    const client = await actionOf(fields, AUCKLAND);
    const last = {
      born: "2008-03-01",
      starts: "2026-03-15",
      month: "2026-02",
      at: "2026-03-01T23:59",
      licensed: "2025-03-01",
    };
    assert.deepEqual(faults(await client.post("/", last)), []);
    const beyond = { born: "2008-03-02", starts: "2026-02-28", month: "2026-01", at: "2026-03-02T00:00" };
    assert.equal((await client.post("/", beyond)).errors.length, 4);
    assert.deepEqual(faults(await client.post("/", { ...last, licensed: "2025-02-28" })), [
      "licensed valueFailedExpression",
    ]);
    mock.timers.setTime(Date.parse("2026-03-31T00:00Z"));
    assert.deepEqual(faults(await client.post("/", { born: "2008-03-02", month: "2026-02" })), []);
  });

  it("settles the century of a short year in boxes", async () => {
    const born = field.date({ as: "parts", max: "today - 18 years" });
    const client = await actionOf({ born, since: field.month({ max: "today" }) }, AUCKLAND);
    const page = await client.post("/", { born: { day: 1, month: 2, year: 90 }, since: { month: 3, year: 40 } });
    assert.deepEqual(page.json, { born: "1990-02-01", since: "1940-03" });
    assert.deepEqual(faults(await client.post("/", { born: { month: 2, year: 90 } })), ["born.day dayMissing"]);
  });

  it("and age choose a wizard's steps", async () => {
    const steps = {
      birth: { fields: { born: { type: "date", as: "parts" } } },
      baby: { when: 'born > (today | shift: "-6 months")', fields: { weight: { type: "number" } } },
      child: { when: "(born | age) < 18", fields: { parent: { type: "string" } } },
    };
    const client = await wizardOf(steps, AUCKLAND);
    const after = async (born) => (await client.another().submit("/w", "next", { born })).url.split("/").at(-1);
    assert.deepEqual(
      [await after("2008-02-29"), await after("2008-03-02"), await after("2025-09-02"), await after(undefined)],
      ["review", "child", "baby", "review"],
    );
    await assert.rejects(wizardOf({ a: { when: 'today > (today | shift: "3 moons")' } }), /shift needs days/);
  });

  it("gives way to a field of that name", async () => {
    const client = await wizardOf({
      a: { fields: { today: { type: "boolean" } } },
      b: { when: "today", fields: { hour: { type: "time" } } },
    });
    assert.match((await client.submit("/w", "next", {})).url, /review$/);
  });
});

describe("an object's members", () => {
  const car = {
    type: "object",
    fields: {
      owned: { type: "boolean", required: true },
      plate: { type: "string", required: true, mask: "[A-Z0-9]+", when: "owned" },
      since: { type: "date", as: "parts", when: "plate" },
      permit: { type: "string", required: true, when: "resident" },
    },
  };
  const steps = { home: { fields: { resident: { type: "boolean", required: true } } }, car: { fields: { car } } };

  it("are asked only when their conditions hold", async () => {
    const client = await wizardOf(steps);
    const page = await client.submit("/w", "next", { resident: false });
    assert.ok(page.find('[name="car.since.day"]'));
    assert.deepEqual(faults(await page.submit("next", { car: { owned: true } })), ["car.plate valueNotPresent"]);
    const review = await page.submit("next", { car: { owned: false, plate: "??", since: { day: "1" } } });
    assert.doesNotMatch(review.text, /Plate|Since|Permit/);
    assert.deepEqual(await finished(review), { resident: false, car: { owned: false } });
  });

  it("follow a change to an earlier answer", async () => {
    const client = await wizardOf(steps);
    const page = await client.submit("/w", "next", { resident: false });
    assert.deepEqual(page.findAll('[name="car.permit"]'), []);
    const followUps = page.findAll("[data-follow-up]").map((each) => each.getAttribute("data-follow-up"));
    assert.deepEqual(followUps, ["car.plate", "car.since"]);
    await page.submit("next", { car: { owned: false } });
    const again = await client.submit(page.url.replace(/car$/, "home"), "next", { resident: true });
    assert.match(again.url, /car$/);
    const review = await again.submit("next", { car: { permit: "P1" } });
    assert.deepEqual(await finished(review), { resident: true, car: { owned: false, permit: "P1" } });
  });

  it("have their conditions and widgets checked at start-up", async () => {
    const withMember = (member) =>
      wizardOf({ a: { fields: { car: { ...car, fields: { owned: car.fields.owned, member } } } } });
    await assert.rejects(withMember({ type: "string", when: "ownd" }), /Did you mean "owned"/);
    await assert.rejects(withMember({ type: "string", as: "texterea" }), /Did you mean "textarea"/);
    await assert.rejects(
      actionOf({ owned: field.boolean(), plate: field.string({ when: "ownd" }) }),
      /Did you mean "owned"/,
    );
  });

  it("are emptied in an action, row by row, when they are not asked", async () => {
    const row = field.object({ owned: field.boolean(), plate: field.string({ required: true, when: "owned" }) });
    const client = await actionOf({ cars: field.list(row) });
    const cars = [
      { owned: true, plate: "A" },
      { owned: false, plate: "B" },
    ];
    assert.deepEqual((await client.post("/", { cars })).json.cars, [cars[0], { owned: false, plate: null }]);
    assert.deepEqual(faults(await client.post("/", { cars: [{ owned: true }] })), ["cars[0].plate valueNotPresent"]);
  });

  it("may all be blank where the object is optional", async () => {
    const members = { name: field.string({ required: true }), agreed: field.boolean({ required: true }) };
    const client = await actionOf({ referee: field.object(members, { required: false }) });
    assert.deepEqual((await client.submit("/", "save", {})).json, { referee: { name: null, agreed: null } });
    assert.equal((await client.json("/", {})).status, 200);
    assert.deepEqual((await client.get("/")).findAll("[required]"), []);
    assert.deepEqual(faults(await client.submit("/", "save", { "referee.name": "Ida" })), [
      "referee.agreed valueNotPresent",
    ]);
    const strict = await actionOf({ referee: field.object(members) });
    assert.equal((await strict.submit("/", "save", {})).errors.length, 2);
  });
});

describe("an option", () => {
  const ODD = [
    "Sole trader ",
    "Sole trader",
    " x",
    "a\nb",
    "c\r\nd",
    "e\r",
    "\u200b",
    " ",
    "e\u0301",
    "\u00e9",
    "f\u00a0",
    "\tg",
  ];

  it("can be chosen whatever it holds, and stays chosen", async () => {
    const kind = { type: "enum", values: ODD, required: true };
    const fields = { radio: { ...kind, as: "radios" }, select: kind, boxes: { type: "list", item: kind } };
    const client = await wizardOf({ a: { fields } });
    for (const [at, value] of ODD.entries()) {
      const person = client.another();
      const first = await person.get("/w");
      const sent = first.findAll("[name=radio]")[at].getAttribute("value");
      const review = await first.submit("next", { radio: sent, select: sent, boxes: [sent] });
      const again = await person.submit(review.url.replace(/review$/, "a"), "next", {});
      assert.deepEqual(await finished(again), { radio: value, select: value, boxes: [value] });
    }
  });

  it("that is exclusive cannot be chosen with another", async () => {
    const item = field.enum(["ramp", "loop", "none"], { labels: { none: "None of these" } });
    const client = await actionOf({ needs: field.list(item, { exclusive: "none" }) });
    assert.deepEqual((await client.post("/", { needs: ["ramp", "loop"] })).json.needs, ["ramp", "loop"]);
    assert.deepEqual((await client.post("/", { needs: ["none"] })).json.needs, ["none"]);
    const page = await client.post("/", { needs: ["ramp", "none"] });
    assert.equal(page.errors[0].message, "Select either “None of these” or other options, not both");
    assert.equal(page.findAll("[checked]").length, 2);
    assert.equal((await client.json("/", { needs: ["none", "loop"] })).status, 422);
  });
});

describe("an empty file", () => {
  it("is an error in a wizard, and a file in an action", async () => {
    const proof = { name: "a.txt", type: "text/plain", content: "" };
    const wizard = await wizardOf({ a: { fields: { proof: { type: "file" } } } });
    assert.deepEqual(faults(await wizard.submit("/w", "next", { proof })), ["proof emptyFile"]);
    assert.equal((await (await actionOf({ proof: field.file() })).submit("/", "save", { proof })).status, 200);
  });
});
