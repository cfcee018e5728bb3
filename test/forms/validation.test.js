import assert from "node:assert/strict";
import { bind, field, post, prepare } from "./binder.js";

const faultsOf = async (declared, text, options) => (await bind({ a: declared }, { a: text }, options)).faults;

describe("validation", () => {
  it("requires a value, which a loaded one or a default gives", async () => {
    const required = { required: true };
    const fields = {
      a: field.string(required),
      b: field.string(required),
      c: field.string({ ...required, default: "x" }),
    };
    assert.deepEqual((await bind(fields, {}, { start: { b: "x" } })).faults, ["a valueNotPresent"]);
    assert.equal((await bind(fields, { a: " ", b: "", c: "" }, { start: { b: "x" } })).faults.length, 3);
  });

  it("limits only required to the events in on", async () => {
    const form = prepare({
      a: field.string({ required: true, on: ["save", "send"], maxLength: 1 }),
      b: field.string({ required: true, on: "!save" }),
    });
    assert.deepEqual((await post(form, {}, { event: "save" })).faults, ["a valueNotPresent"]);
    assert.deepEqual((await post(form, { a: "xx" }, { event: "other" })).faults, [
      "a valueTooLong",
      "b valueNotPresent",
    ]);
  });

  it("requires something in a required object", async () => {
    const form = prepare({ phone: field.object({ home: field.string(), work: field.string() }, { required: true }) });
    assert.deepEqual((await post(form, { "phone.home": "" })).faults, ["phone valueNotPresent"]);
    assert.deepEqual((await post(form, { "phone.work": "1" })).faults, []);
  });

  it("reports length and mask together, and then does not convert", async () => {
    assert.deepEqual(await faultsOf(field.integer({ minLength: 3, mask: "\\d+" }), "x"), [
      "a valueTooShort",
      "a valueDoesNotMatch",
    ]);
  });

  it("applies no rule to an empty value", async () => {
    assert.deepEqual(
      await faultsOf(field.integer({ minLength: 3, mask: "\\d+", min: 1, expression: "false" }), ""),
      [],
    );
  });

  it("counts length as a browser does", async () => {
    assert.deepEqual((await bind({ a: field.text({ maxLength: 3 }) }, { a: "a\r\nb" })).values, { a: "a\nb" });
    assert.deepEqual(await faultsOf(field.text({ minLength: 2, maxLength: 2 }), "😀"), []);
  });

  it("matches a mask against the whole text, each time", async () => {
    for (const mask of ["a|b", /a|b/g, /^[AB]$/imy, "[a\\-b]", "\\p{Ll}"]) {
      const form = prepare({ a: field.text({ mask }) });
      const counts = ["a", "a", "ab", "a\nb"].map(async (a) => (await post(form, { a })).faults.length);
      assert.deepEqual(await Promise.all(counts), [0, 0, 1, 1], String(mask));
    }
  });

  for (const [type, min, max, below, above] of [
    ["integer", 1, 5, "0", "6"],
    ["percentage", 0.1, 0.5, "0.09", "0.51"],
    ["long", 9007199254740993n, 9007199254740995n, "9007199254740992", "9007199254740996"],
    ["decimal", "-0.1", "9.5", "-0.10000000000000000001", "10"],
    ["date", "2026-03-01", "2026-10-01", "2026-02-28", "2026-10-02"],
    ["datetime", "2026-03-01T09:00:00Z", "2026-03-01T12:00:00+02:00", "2026-03-01T08:59", "2026-03-01T10:01"],
  ]) {
    it(`holds a ${type} between its min and max, both allowed`, async () => {
      const faults = [min, max, below, above].map((a) => faultsOf(field[type]({ min, max }), `${a}`, { exact: ["a"] }));
      assert.deepEqual(await Promise.all(faults), [[], [], ["a valueBelowMinimum"], ["a valueAboveMaximum"]]);
    });
  }

  it("passes a limit in a shape that can be shown, and drops the value", async () => {
    const fields = {
      a: field.percentage({ max: 0.5 }),
      b: field.date({ max: "2026-03-01" }),
      c: field.byte({ max: 1 }),
    };
    const { values, errors } = await bind(fields, { a: "60", b: "3/2/2026", c: "2" });
    assert.deepEqual(values, { a: null, b: null, c: null });
    assert.deepEqual(
      errors.flatMap(({ message }) => message.params),
      [{ format: "percentage", value: 0.5 }, { format: "date", value: "2026-03-01" }, 1],
    );
  });

  it("counts the items of a list", async () => {
    const faults = [[], ["x"], ["x", "y"], ["x", "y", "z"]].map((a) =>
      faultsOf(field.list(field.string(), { minLength: 2, maxLength: 2 }), a),
    );
    assert.deepEqual(await Promise.all(faults), [["a tooFewItems"], ["a tooFewItems"], [], ["a tooManyItems"]]);
    assert.deepEqual(await faultsOf(field.list(field.string(), { required: true }), [""]), ["a valueNotPresent"]);
    assert.deepEqual(await faultsOf(field.list(field.string(), { required: false, minLength: 2 }), []), []);
  });

  it("records only conversion errors when it is turned off", async () => {
    const fields = { a: field.string({ required: true }), b: field.byte({ max: 1, mask: "1" }), c: field.byte() };
    const { values, faults } = await bind(fields, { b: "2", c: "x" }, { validate: false });
    assert.deepEqual([values.b, faults], [2, ["c invalidNumber"]]);
  });

  describe("by an expression", () => {
    it("sees this, self, later fields and the scope that it is given", async () => {
      const form = prepare({ a: field.byte({ expression: "this < b and self > floor" }), b: field.byte() });
      assert.deepEqual((await post(form, { a: "2", b: "3" }, { scope: { floor: 1 } })).faults, []);
      const { values, faults } = await post(form, { a: "2", b: "3" }, { scope: { floor: 2 } });
      assert.deepEqual([values.a, faults], [null, ["a valueFailedExpression"]]);
    });

    it("sees its own row before the top level", async () => {
      const row = field.object({ from: field.byte(), to: field.byte({ expression: "this > from and this < most" }) });
      const fields = { from: field.byte({ default: 0 }), most: field.byte({ default: 9 }), rows: field.list(row) };
      const params = { "rows[0].from": "1", "rows[0].to": "2", "rows[5].from": "3", "rows[5].to": "2" };
      assert.deepEqual((await bind(fields, params)).faults, ["rows[1].to valueFailedExpression"]);
    });

    it("compares decimals and longs as numbers", async () => {
      const fields = {
        a: field.decimal(),
        b: field.decimal({ expression: "this > a" }),
        c: field.long({ expression: "this == 5" }),
      };
      assert.deepEqual((await bind(fields, { a: "9.00", b: "10.00", c: "5" })).faults, []);
    });

    it("is reported after min and max", async () => {
      assert.deepEqual(await faultsOf(field.byte({ min: 5, expression: "this > 3" }), "1"), [
        "a valueBelowMinimum",
        "a valueFailedExpression",
      ]);
    });

    it("does not blame an answer for the fault of the one that it is compared with", async () => {
      const user = field.object({ secret: field.password({ minLength: 8 }), name: field.string({ required: true }) });
      const form = prepare({ user, again: field.password({ expression: "this == user.secret" }) });
      const short = await post(form, { "user.name": "A", "user.secret": "abc", again: "abc" });
      assert.deepEqual(short.faults, ["user.secret valueTooShort"]);
      const different = await post(form, { "user.secret": "abcdefgh", again: "abc" });
      assert.deepEqual(different.faults, ["user.name valueNotPresent", "again valueFailedExpression"]);
    });

    it("can judge a whole list, or each item", async () => {
      assert.deepEqual(await faultsOf(field.list(field.string(), { expression: "this contains 'x'" }), ["y"]), [
        "a groupFailedExpression",
      ]);
      const { values, errors } = await bind(
        { a: field.list(field.byte({ expression: "this > 1" })) },
        { a: ["2", "1"] },
      );
      assert.deepEqual([values.a, errors.map(({ value }) => value)], [[], ["1"]]);
    });
  });
});
