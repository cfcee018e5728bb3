import assert from "node:assert/strict";
import { action, field, forward, json, sourcePage } from "awning";
import { appWith } from "../support/app.js";
import { exporting } from "../support/exporting.js";

const appOf = (definition, inputs) =>
  appWith({
    "actions/a.js": exporting(action({ url: "/a", view: "a", ...definition })),
    "views/a.liquid": `{% form %}{% errors %}${inputs}{% submit "save" %}{% endform %}`,
  });
const line = field.object({ item: field.string(), qty: field.integer({ max: 50 }), scan: field.file() });
const save = ({ form }) => json(form);
const ROWS = `{% for line in form.lines %}{% assign at = "lines[" | append: forloop.index0 | append: "]" %}
  {% text at | append: ".item" %}{% text at | append: ".qty" %}{% file at | append: ".scan" %}
  {% submit "remove", value: forloop.index0 %}{% endfor %}{% submit "edit" %}`;

/** Each row of the page as `item:qty`, with `!` where its quantity is in error. */
const rowsOn = (page) =>
  page.findAll("input[name$='.qty']").map((input, index) => {
    const mark = input.getAttribute("aria-invalid") ? "!" : "";
    return `${page.input(`lines[${index}].item`)}:${input.getAttribute("value")}${mark}`;
  });
const typed = (...rows) => ({ lines: rows.map((row) => ({ item: row.split(":")[0], qty: row.split(":")[1] })) });

for (const [how, answer] of [
  ["forward", () => forward("a")],
  ["sourcePage", () => sourcePage()],
]) {
  describe(`a handler that edits a list and returns ${how}()`, () => {
    const open = async (edit = () => {}, load) => {
      const handler = (work) => ({ validate: false, handle: (context) => (work(context), answer()) });
      const remove = handler(({ form, request }) => form.lines.splice(Number(request.param("remove")), 1));
      const client = await appOf(
        {
          fields: { lines: field.list(line, { default: load ? undefined : [{}, {}, {}] }) },
          load,
          events: { save, remove, edit: handler(edit) },
        },
        ROWS,
      );
      return client.get("/a");
    };

    it("removes the row that the page meant, and leaves each text with its row", async () => {
      const page = await open();
      assert.deepEqual(rowsOn(await page.submit("remove=1", typed(":", "B:2", "C:3"))), [":", "C:3"]);
      assert.deepEqual(rowsOn(await page.submit("remove=0", typed("A:3x", "B:2", "C:3"))), ["B:2", "C:3"]);
      assert.deepEqual(rowsOn(await page.submit("remove=0", typed("A:1", "B:2", "C:3x"))), ["B:2", "C:3x!"]);
    });

    it("gains a row for each blank one that it pushes", async () => {
      let page = await open(({ form }) => form.lines.push({}));
      for (let count = 0; count < 3; count++) page = await page.submit("edit");
      assert.equal(rowsOn(page).length, 6);
      assert.deepEqual((await page.submit("save", { "lines[4].item": "E" })).json.lines, [
        { item: "E", qty: null, scan: null },
      ]);
    });

    it("may sort, filter and copy the rows", async () => {
      const after = async (edit) => rowsOn(await (await open(edit)).submit("edit", typed("B:1,000x", "C:02", "A:3x")));
      const byItem = (a, b) => a.item.localeCompare(b.item);
      assert.deepEqual(await after(({ form }) => form.lines.sort(byItem)), ["A:3x!", "B:1,000x!", "C:02"]);
      assert.deepEqual(await after(({ form }) => (form.lines = form.lines.filter(({ item }) => item !== "B"))), [
        "C:02",
        "A:3x!",
      ]);
      assert.deepEqual(await after(({ form }) => (form.lines = structuredClone(form.lines).reverse())), [
        "A:3x!",
        "C:02",
        "B:1,000x!",
      ]);
    });

    it("has its own errors follow their rows, whether it adds them before or after", async () => {
      const page = await open(({ form, errors }) => {
        errors.add("lines[0].qty", "First.");
        form.lines.reverse();
        errors.add("lines[0].qty", "Last.");
      });
      const next = await page.submit("edit", typed("A:1", "B:2", "C:3"));
      assert.deepEqual(rowsOn(next), ["C:3!", "B:2", "A:1!"]);
    });

    it("keeps a file with its row", async () => {
      const scan = { name: "c.txt", content: "C" };
      const first = await (await open()).submit("remove=0", { ...typed("A:1", "B:2", "C:3"), "lines[2].scan": scan });
      const { lines } = (await (await first.submit("remove=0")).submit("save")).json;
      assert.deepEqual(
        lines.map(({ item, scan }) => [item, scan?.name]),
        [["C", "c.txt"]],
      );
    });

    for (const stores of [false, true]) {
      it(`keeps each loaded row's id when it ${stores ? "stores" : "does not store"} the edit`, async () => {
        let stored = ["A", "B", "C"].map((item, id) => ({ id, item }));
        const edit = ({ form }) => (form.lines.shift(), stores && (stored = form.lines));
        const page = await (await open(edit, () => ({ lines: stored }))).submit("edit");
        const { lines } = (await page.submit("save", { "lines[1].item": "Z" })).json;
        assert.deepEqual(
          lines.map(({ id, item }) => id + item),
          ["1B", "2Z"],
        );
      });
    }
  });
}

describe("a handler that only saves", () => {
  it("sees no blank rows, whether or not it validates", async () => {
    const events = { save, draft: { validate: false, handle: save } };
    const client = await appOf({ fields: { id: field.integer(), lines: field.list(line) }, events }, "");
    for (const event of Object.keys(events)) {
      const { json } = await client.post("/a", { [event]: "", id: 1, ...typed(":", "B:2", ":") });
      assert.deepEqual(json.lines, [{ item: "B", qty: 2, scan: null }]);
    }
  });
});

describe("a list of single values", () => {
  it("tells two bad texts apart", async () => {
    const edit = { validate: false, handle: ({ form }) => (form.sizes.splice(0, 1), sourcePage()) };
    const client = await appOf(
      { fields: { sizes: field.list(field.integer()) }, events: { save, edit } },
      '{% field "sizes", rows: 3 %}{% submit "edit" %}',
    );
    const page = await client.submit("/a", "edit", { sizes: ["x", "y", "3"] });
    assert.deepEqual(
      [0, 1, 2].map((index) => page.input(`sizes[${index}]`)),
      ["y", "3", ""],
    );
  });
});

describe("the row buttons", () => {
  it("heed a list's limits, and run no event", async () => {
    const client = await appOf(
      {
        fields: { lines: field.list(line, { minLength: 1, maxLength: 2 }) },
        events: { save: () => assert.fail("saved") },
      },
      '{% field "lines", editable: true %}{% add-row "lines" %}{% remove-row "lines", index: 0 %}',
    );
    const two = await client.submit("/a", "_add", typed("A:3x"));
    assert.deepEqual([two.status, rowsOn(two), two.errors], [200, ["A:3x", ":"], []]);
    const full = await two.submit("_add");
    assert.deepEqual([rowsOn(full), full.errors.length], [["A:3x", ":"], 1]);
    const one = await full.submit("_remove=lines[0]");
    assert.deepEqual(rowsOn(await one.submit("_remove=lines[0]")), [":"]);
    for (const button of [{ _add: "nothing" }, { _remove: "lines[7]" }, { _add: "lines[99999999999].item" }]) {
      assert.deepEqual(rowsOn(await client.post("/a", { ...button, ...typed("A:1") })), ["A:1"]);
    }
  });

  it("count rows that send nothing, and leave another list's spare row alone", async () => {
    const vote = field.object({ choice: field.enum(["yes", "no"], { as: "radios" }) });
    const client = await appOf(
      { fields: { votes: field.list(vote), lines: field.list(line) }, events: { save } },
      '{% field "votes", editable: true %}{% field "lines" %}',
    );
    const page = await (await client.submit("/a", "_add")).submit("_add");
    assert.deepEqual([page.findAll("[name=_remove]").length, rowsOn(page)], [3, [":"]]);
  });
});

describe("rows, against a model", function () {
  this.timeout(60_000);
  const member = field.object({ name: field.string(), age: field.integer() });
  const team = field.object({ title: field.string(), members: field.list(member, { editable: true }) });
  const loaded = () =>
    [1, 2].map((id) => ({
      id,
      title: `T${id}`,
      members: [1, 2].map((n) => ({ id: id * 10 + n, name: `M${n}`, age: n })),
    }));
  const isBlank = (row) => !row.id && !row.title && !row.name && !row.age && (row.members ?? []).every(isBlank);
  const isBad = ({ age }) => age.endsWith("x");
  const handler = (edit, answer) => ({
    validate: false,
    handle: (context) => (edit(context.form.teams, Number(context.request.param(context.event))), answer()),
  });
  const swap = (teams, at) => teams.unshift(...teams.splice(at, 1));

  for (const seed of [1, 2, 3, 4]) {
    it(`keep every text and id through random edits (seed ${seed})`, async () => {
      let state = seed * 7919;
      const below = (count) => (state = (state * 48271) % 2147483647) % count;
      const client = await appOf(
        {
          fields: { teams: field.list(team) },
          load: () => ({ teams: seed % 2 ? loaded() : [] }),
          events: {
            save,
            fail: { check: ({ errors }) => errors.addGlobal("No."), handle: save },
            top: handler(swap, () => forward("a")),
            drop: handler((teams, at) => teams.splice(at, 1), sourcePage),
          },
        },
        `{% field "teams", editable: true %}{% submit "fail" %}
         {% for team in form.teams %}{% submit "top", value: forloop.index0 %}{% submit "drop", value: forloop.index0 %}{% endfor %}`,
      );
      const newMember = () => ({ name: "", age: "" });
      const newTeam = () => ({ title: "", members: [newMember()] });
      const model =
        seed % 2
          ? loaded().map((each) => ({
              ...each,
              members: each.members.map((one) => ({ ...one, age: String(one.age) })),
            }))
          : [];
      let page = await client.get("/a");
      if (!model.length) ((page = await page.submit("_add=teams")), model.push(newTeam(), newTeam()));
      const inputsOf = () => ({
        teams: model.map(({ title, members }) => ({ title, members: members.map(({ name, age }) => ({ name, age })) })),
      });

      for (let step = 0; step < 50; step++) {
        const at = below(model.length || 1);
        const members = model[at]?.members ?? [];
        const inner = below(members.length || 1);
        if (model[at] && below(3) === 0) model[at].title = below(3) ? `t${step}` : "";
        if (members[inner] && below(2))
          Object.assign(members[inner], {
            name: below(2) ? `n${step}` : "",
            age: ["", `0${step}`, `${step}x`][below(3)],
          });
        const values = inputsOf();
        const moves = [
          ["_add=teams", () => model.push(newTeam())],
          ["fail", () => {}],
          model[at] && [`_add=teams[${at}].members`, () => members.push(newMember())],
          model[at] && [`top=${at}`, () => swap(model, at)],
          model.length > 2 && [`_remove=teams[${at}]`, () => model.splice(at, 1)],
          model.length > 2 && [`drop=${at}`, () => model.splice(at, 1)],
          members.length > 1 && [`_remove=teams[${at}].members[${inner}]`, () => members.splice(inner, 1)],
        ].filter(Boolean);
        const [button, apply] = moves[below(moves.length)];
        page = await page.submit(button, values);
        apply();

        const showsErrors = !button.startsWith("_");
        const expected = model.flatMap(({ title, members }, index) => [
          `teams[${index}].title=${title}`,
          ...members.flatMap((each, place) => [
            `teams[${index}].members[${place}].name=${each.name}`,
            `teams[${index}].members[${place}].age=${each.age}${showsErrors && isBad(each) ? "!" : ""}`,
          ]),
        ]);
        const shown = page
          .findAll("input[name^=teams]")
          .map(
            (input) =>
              `${input.getAttribute("name")}=${input.getAttribute("value") ?? ""}${input.getAttribute("aria-invalid") ? "!" : ""}`,
          );
        assert.deepEqual(shown, expected, `step ${step}: ${button}`);
      }

      for (const each of model.flatMap(({ members }) => members)) if (isBad(each)) each.age = "7";
      const summary = (teams) =>
        teams.map(({ id, title, members }) => [
          id,
          title || null,
          members
            .filter((each) => !isBlank(each))
            .map((each) => [each.id, each.name || null, Number(each.age) || null]),
        ]);
      const saved = (await page.submit("save", inputsOf())).json.teams;
      assert.deepEqual(summary(saved), summary(model.filter((each) => !isBlank(each))));
    });
  }
});
