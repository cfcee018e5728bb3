import assert from "node:assert/strict";
import fc from "fast-check";
import { bareName, parseName, spellKey, valueAt } from "#platform/forms/names.js";
import { field, post, prepare, Upload } from "./binder.js";

const SEEDED = { seed: 20260301, numRuns: 2000 };

describe("names", () => {
  it("lose their brackets when bare", () => {
    const names = ["bugs[2].owner", "map['a].b'].x", "tags[]", "grid[1][2]"];
    assert.deepEqual(names.map(bareName), ["bugs.owner", "map.x", "tags", "grid"]);
  });

  it("lead to a value, but not to what every object inherits", () => {
    const values = { bugs: [{ tags: { "a.b": 0 } }], none: null };
    assert.equal(valueAt(values, "bugs[0].tags['a.b']"), 0);
    for (const name of ["bugs[1].tags", "none.x", "constructor", "bugs.__proto__", "bugs["]) {
      assert.equal(valueAt(values, name), undefined, name);
    }
  });

  it("are not parsed when malformed or too deep", () => {
    for (const name of ["", ".a", "a.", "a..b", "[0]", "a[0", "a]", "a[0]b", "a[].b", "a[][]", "a['b]", "a.b.c.d"]) {
      assert.equal(parseName(name, 3), undefined, name);
    }
  });

  it("give back any key that they spell", () => {
    const keys = fc.string({ unit: fc.constantFrom(..."ab.[]' é") });
    fc.assert(
      fc.property(keys, (key) => parseName(`map${spellKey(key)}`)[1].key === key),
      SEEDED,
    );
  });

  it("never crash the binder, reach a prototype or set an undeclared field", async () => {
    const row = field.object({
      n: field.integer({ required: true }),
      list: field.list(field.string()),
      file: field.file(),
    });
    const form = prepare({ rows: field.list(row), map: field.map(field.map(field.boolean())), n: field.date() });
    const starts = fc.constantFrom("rows[0]", "rows[99999999]", "rows", "map[a]", "map", "n", "__proto__", "");
    const pieces = fc.constantFrom(
      ...".n .list .file [0] [7] [] [__proto__] [constructor] ['a.b'] .length . [ ] ' \0".split(" "),
    );
    const name = fc.tuple(starts, fc.array(pieces, { maxLength: 3 })).map(([start, rest]) => start + rest.join(""));
    const values = fc.array(fc.constantFrom("", "1", "x", "\0", new Upload("a.txt")), { maxLength: 3 });
    const inherited = Object.getOwnPropertyNames(Object.prototype);
    let rowsBound = 0;
    const property = fc.asyncProperty(fc.dictionary(name, values), fc.array(name), async (params, shown) => {
      const bound = await post(form, params, { shown });
      assert.deepEqual(Object.keys(bound.values), ["rows", "map", "n"]);
      assert.ok(bound.values.rows.length <= Object.keys(params).length);
      for (const each of bound.values.rows) assert.deepEqual(Object.keys(each), ["n", "list", "file"]);
      for (const each of [bound.values.map, ...Object.values(bound.values.map)]) {
        assert.equal(Object.getPrototypeOf(each), Object.prototype);
      }
      for (const error of bound.errors) assert.ok(form.fieldAt(error.field), error.field);
      rowsBound += bound.values.rows.length;
    });
    await fc.assert(property, SEEDED);
    assert.deepEqual(Object.getOwnPropertyNames(Object.prototype), inherited);
    assert.ok(rowsBound > 50);
  });
});
