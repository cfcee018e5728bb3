import assert from "node:assert/strict";
import { bind, field, post, prepare, Upload } from "./binder.js";

describe("rows", () => {
  const row = field.object({
    name: field.string({ required: true }),
    count: field.integer(),
    done: field.boolean(),
    file: field.file(),
  });
  const form = prepare({ rows: field.list(row) });
  const namesIn = ({ values }) => values.rows.map(({ name }) => name);

  it("are renumbered alike in values, typed text and errors", async () => {
    const file = new Upload("a.txt");
    const params = { "rows[10].count": "x", "rows[0].name": " ", "rows[9].name": "B", "rows[9].file": file };
    const bound = await post(form, params, { exact: ["rows[10].count"] });
    assert.deepEqual(namesIn(bound), ["B", null]);
    assert.deepEqual(bound.typed, { "rows[0].name": ["B"], "rows[1].count": ["x"] });
    assert.deepEqual(bound.faults, ["rows[1].name valueNotPresent", "rows[1].count invalidNumber"]);
    assert.deepEqual([[...bound.exact], [...bound.files]], [["rows[1].count"], [["rows[0].file", [file]]]]);
  });

  it("are blank with only an unticked box and an empty file input", async () => {
    const bound = await post(form, { "rows[0].name": "", "rows[0].file": "" }, { shown: ["rows[0].done"] });
    assert.deepEqual([bound.values.rows, bound.typed, bound.faults], [[], {}, []]);
  });

  it("are not blank with a ticked box", async () => {
    assert.deepEqual((await post(form, { "rows[3].done": "true" })).faults, ["rows[0].name valueNotPresent"]);
  });

  it("take no room for the indexes in between", async () => {
    const params = {
      "rows[999999999999].name": "B",
      "rows[007].name": "A",
      "rows[-1].name": "x",
      "rows[1e3].name": "x",
    };
    assert.deepEqual(namesIn(await post(form, params)), ["A", "B"]);
  });

  it("are renumbered at every level", async () => {
    const teams = field.list(field.object({ scores: field.list(field.integer()) }));
    const params = { "teams[1].scores[0]": "", "teams[4].scores[2]": "1", "teams[4].scores[8]": "x" };
    const { values, faults } = await bind({ teams }, params);
    assert.deepEqual([values.teams, faults], [[{ scores: [1, null] }], ["teams[0].scores[1] invalidNumber"]]);
  });

  it("keep the place of an unticked box in a list of boxes", async () => {
    const shown = ["days[0]", "days[1]", "days[2]"];
    const { values } = await bind({ days: field.list(field.boolean()) }, { "days[1]": "true" }, { shown });
    assert.deepEqual(values.days, [false, true, false]);
  });

  it("lose nothing when a list is sent both with and without indexes", async () => {
    const { values } = await bind({ tags: field.list(field.string()) }, { tags: ["b", "c"], "tags[4]": "a" });
    assert.deepEqual(values.tags, ["a", "b", "c"]);
  });

  it("are refused, not cut short, past the application's limit", async () => {
    const limited = prepare({ ids: field.list(field.integer()), map: field.map(field.integer()) }, { listLength: 2 });
    for (const params of [{ ids: ["1", "2", "3"] }, { "ids[0]": "1", "ids[1]": "2", "ids[2]": "3" }]) {
      const { values, errors, faults } = await post(limited, params, { validate: false });
      assert.deepEqual([values.ids, faults, errors[0].message.params], [[], ["ids tooManyItems"], [2]]);
    }
    assert.deepEqual((await post(limited, { "map[a]": "1", "map[b]": "1", "map[c]": "1" })).faults, [
      "map tooManyItems",
    ]);
    assert.deepEqual((await post(limited, { "ids[0]": "1", "ids[1]": "", "ids[2]": "3" })).faults, []);
  });

  it("stay to be rendered again when there are more than the field allows", async () => {
    const bound = await bind({ rows: field.list(row, { maxLength: 1 }) }, { "rows[0].name": "A", "rows[1].name": "B" });
    assert.deepEqual([namesIn(bound), bound.faults], [["A", "B"], ["rows tooManyItems"]]);
  });

  describe("that were loaded", () => {
    const start = { rows: [{ name: "A" }, { name: "B" }, { name: "C" }] };
    const withIds = { rows: start.rows.map((each, id) => ({ ...each, id })) };

    it("are overlaid at their own index, and kept when not mentioned", async () => {
      const { values } = await post(form, { "rows[1].count": "5", "rows[7].name": "D" }, { start: withIds });
      const summary = values.rows.map(({ id, name, count }) => `${id} ${name} ${count}`);
      assert.deepEqual(summary, ["0 A null", "1 B 5", "2 C null", "undefined D null"]);
    });

    it("are removed when the post empties all that they held", async () => {
      const bound = await post(form, { "rows[0].name": "", "rows[2].count": "5" }, { start });
      assert.deepEqual([namesIn(bound), bound.values.rows[1].count], [["B", "C"], 5]);
    });

    it("stay while they hold anything that the post does not mention", async () => {
      assert.deepEqual((await post(form, { "rows[0].name": "" }, { start: withIds })).faults, [
        "rows[0].name valueNotPresent",
      ]);
      assert.deepEqual(namesIn(await post(form, {}, { start, shown: ["rows[0].done"] })), ["A", "B", "C"]);
    });

    it("do not come back when a page that failed is sent again", async () => {
      const failed = await post(form, { "rows[0].name": "", "rows[1].name": "B", "rows[1].count": "x" }, { start });
      failed.restoreBlankedRows();
      const rendered = namesIn(failed).map((name, index) => [`rows[${index}].name`, name ?? ""]);
      assert.deepEqual(namesIn(await post(form, Object.fromEntries(rendered), { start })), ["B", "C"]);
    });

    it("get their blank places back for an error that is found later", async () => {
      const bound = await post(form, { "rows[0].name": "" }, { start });
      bound.restoreBlankedRows();
      assert.deepEqual(namesIn(bound), ["B", "C", null]);
    });

    it("are rendered but not validated when they are empty", async () => {
      const empty = { start: { rows: [{}, {}] } };
      assert.equal((await post(form, {}, { ...empty, validate: false })).values.rows.length, 2);
      assert.deepEqual((await post(form, { "rows[1].name": "A" }, empty)).faults, []);
    });
  });
});
