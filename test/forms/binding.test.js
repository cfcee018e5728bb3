import assert from "node:assert/strict";
import { bind, field, post, prepare, sealed } from "./binder.js";

describe("binding", () => {
  const person = field.object({ name: field.string(), age: field.integer() });

  it("binds declared fields and nothing else", async () => {
    const params = {
      "person.name": " Ada ",
      "person.admin": "1",
      role: "x",
      person: "x",
      "person[age]": "3",
      "a[": "",
    };
    const { values, typed, faults } = await bind({ person }, params);
    assert.deepEqual(values, { person: { name: "Ada", age: null } });
    assert.deepEqual(typed, { "person.name": [" Ada "] });
    assert.deepEqual(faults, []);
  });

  it("gives each type its own kind of value", async () => {
    const types = ["long", "decimal", "percentage", "date", "datetime"];
    const fields = Object.fromEntries(types.map((type) => [type, field[type]()]));
    const params = {
      long: "9007199254740993",
      decimal: "0.10",
      percentage: "15%",
      date: "3/1/2026",
      datetime: "2026-03-01T09:30",
    };
    assert.deepEqual((await bind(fields, params, { exact: ["datetime"] })).values, {
      long: 9007199254740993n,
      decimal: "0.10",
      percentage: 0.15,
      date: "2026-03-01",
      datetime: new Date("2026-03-01T09:30Z"),
    });
  });

  it("starts with null, false, empty lists and maps, and objects that exist", async () => {
    const many = { list: field.list(person), map: field.map(person) };
    const form = prepare({ person, box: field.boolean(), asked: field.boolean({ required: true }), ...many });
    const blank = { person: { name: null, age: null }, box: false, asked: null, list: [], map: {} };
    assert.deepEqual(form.blank(), blank);
    assert.deepEqual((await post(form, {}, { validate: false })).values, blank);
  });

  it("reads a parameter in a machine's notation where the page says so", async () => {
    const fields = { a: field.number(), b: field.number() };
    const { values, exact } = await bind(fields, { a: "1.234", b: "1.234" }, { locale: "de-DE", exact: ["b"] });
    assert.deepEqual(values, { a: 1234, b: 1.234 });
    assert.deepEqual([...exact], ["b"]);
  });

  it("overlays loaded values without changing them", async () => {
    const start = Object.freeze({ person: Object.freeze({ id: 4, name: "Ada", age: 36 }) });
    assert.deepEqual((await bind({ person }, { "person.age": "" }, { start })).values.person, {
      id: 4,
      name: "Ada",
      age: null,
    });
  });

  it("reads a loaded object's getters", async () => {
    class Person {
      get name() {
        return "Ada";
      }
    }
    assert.equal((await bind({ person }, {}, { start: { person: new Person() } })).values.person.name, "Ada");
  });

  it("keeps the starting value and the typed text when a field is wrong", async () => {
    const { values, typed, faults } = await bind({ age: field.integer() }, { age: "old" }, { start: { age: 36 } });
    assert.deepEqual([values, typed, faults], [{ age: 36 }, { age: ["old"] }, ["age invalidNumber"]]);
  });

  it("gives an emptied field its default", async () => {
    assert.equal(
      (await bind({ size: field.integer({ default: 20 }) }, { size: " " }, { start: { size: 5 } })).values.size,
      20,
    );
  });

  it("shares no default between requests", async () => {
    const form = prepare({
      tags: field.list(field.string(), { default: ["new"] }),
      at: field.datetime({ default: "2026-03-01T00:00:00Z" }),
    });
    const { values } = await post(form, {});
    values.tags.push("old");
    values.at.setTime(0);
    assert.deepEqual((await post(form, {})).values, { tags: ["new"], at: new Date("2026-03-01") });
  });

  it("takes the first value that is not empty", async () => {
    const { values, typed } = await bind({ name: field.string() }, { name: [" ", "Ada", "Bo"] });
    assert.deepEqual([values.name, typed.name], ["Ada", ["Ada"]]);
  });

  it("trims everything but passwords, unless told otherwise", async () => {
    const fields = { a: field.password(), b: field.password({ trim: true }), c: field.string({ trim: false }) };
    assert.deepEqual((await bind(fields, { a: " x ", b: " x ", c: " " })).values, { a: " x ", b: "x", c: " " });
  });

  it("refuses a NUL character, and leaves it out of the text to render again", async () => {
    const { values, typed, faults } = await bind({ name: field.string() }, { name: "a\0b" }, { validate: false });
    assert.deepEqual([values.name, typed.name, faults], [null, ["ab"], ["name forbiddenCharacter"]]);
  });

  describe("of booleans", () => {
    it("clears a box that was shown, and leaves one that was not", async () => {
      const fields = { a: field.boolean({ default: true }), b: field.boolean() };
      const { values, typed } = await bind(fields, {}, { shown: ["a"], start: { b: true } });
      assert.deepEqual([values, typed], [{ a: false, b: true }, { a: [] }]);
    });

    it("takes no as an answer to a required question, but not silence or an unticked box", async () => {
      const form = prepare({ agree: field.boolean({ required: true }) });
      assert.deepEqual((await post(form, { agree: "false" })).values, { agree: false });
      assert.deepEqual((await post(form, { agree: "false" })).faults, []);
      assert.deepEqual((await post(form, {})).faults, ["agree valueNotPresent"]);
      assert.deepEqual((await post(form, {}, { shown: ["agree"], start: { agree: true } })).faults, [
        "agree valueNotPresent",
      ]);
    });
  });

  describe("of repeated parameters", () => {
    const ids = field.list(field.integer());
    const start = { ids: [7] };

    it("replaces the list with the values that are not empty", async () => {
      assert.deepEqual((await bind({ ids }, { ids: ["1", "", "2"], "ids[]": "3" }, { start })).values.ids, [1, 2, 3]);
    });

    it("empties a multi-select that was shown", async () => {
      const { values, typed } = await bind({ ids }, {}, { start, shown: ["ids"] });
      assert.deepEqual([values.ids, typed.ids], [[], []]);
    });

    it("keeps the starting list when an item is wrong, and names each wrong text", async () => {
      const { values, errors } = await bind({ ids }, { ids: ["x", "1", "y"] }, { start });
      assert.deepEqual(values.ids, [7]);
      assert.deepEqual(
        errors.map(({ field, value }) => `${field} ${value}`),
        ["ids x", "ids y"],
      );
    });

    it("splits a text only where that is declared", async () => {
      const listOf = (split) => field.list(field.string(), { split });
      const text = "red, dark blue;";
      const { values, typed } = await bind(
        { a: listOf(), b: listOf(true), c: listOf(",") },
        { a: text, b: text, c: text },
      );
      assert.deepEqual(values, { a: [text], b: ["red", "dark", "blue;"], c: ["red", "dark blue;"] });
      assert.deepEqual(typed.b, [text]);
    });
  });

  describe("of maps", () => {
    const scores = field.map(field.integer());

    it("takes plain and quoted keys, and reports under the page's own spelling", async () => {
      const params = { "scores[a]": "1", "scores['b.c']": "2", 'scores["d]"]': "x", "scores[e]": "" };
      const { values, faults } = await bind({ scores }, params);
      assert.deepEqual(values.scores, { a: 1, "b.c": 2, "d]": null });
      assert.deepEqual(faults, ['scores["d]"] invalidNumber']);
    });

    it("removes an emptied entry and keeps one that is not mentioned", async () => {
      const { values } = await bind({ scores }, { "scores[a]": "" }, { start: { scores: { a: 1, b: 2 } } });
      assert.deepEqual(values.scores, { b: 2 });
    });

    it("treats no key as a way into a prototype", async () => {
      const params = { "deep[__proto__][x]": "1", "deep[constructor][prototype]": "2" };
      assert.deepEqual((await bind({ deep: field.map(scores) }, params)).values.deep, {
        constructor: { prototype: 2 },
      });
      assert.equal({}.x, undefined);
    });

    it("refuses a key with a NUL character", async () => {
      const { values, faults } = await bind({ scores }, { "scores[a\0]": "1" });
      assert.deepEqual([values.scores, faults], [{}, ["scores forbiddenCharacter"]]);
    });
  });

  describe("of encrypted fields", () => {
    const price = field.number({ encrypted: true, max: 10, maxLength: 4 });

    it("applies the rules to the plain text, in a machine's notation", async () => {
      const { values, typed, exact } = await bind({ price }, { price: sealed("price", "1.5") }, { locale: "de-DE" });
      assert.deepEqual([values.price, typed.price, [...exact]], [1.5, ["1.5"], ["price"]]);
    });

    it("refuses plain text and another field's value, and keeps neither", async () => {
      for (const sent of ["1", sealed("other", "1")]) {
        const { typed, faults } = await bind({ price }, { price: sent }, { validate: false });
        assert.deepEqual([typed, faults], [{}, ["price valueTampered"]]);
      }
    });

    it("opens each item of a list", async () => {
      const params = { ids: [sealed("ids", "1"), sealed("ids", "2")] };
      assert.deepEqual((await bind({ ids: field.list(price) }, params)).values.ids, [1, 2]);
    });

    it("quotes neither a secret nor a password in an error", async () => {
      const fields = { price, pin: field.password({ mask: "\\d+" }) };
      const { errors } = await bind(fields, { price: sealed("price", "99"), pin: "secret" });
      assert.deepEqual(
        errors.map(({ value }) => value),
        ["••••••", "••••••"],
      );
    });
  });

  describe("with the application's converters", () => {
    const slow = {
      name: "slow",
      async convert(text, { fail }) {
        await new Promise(setImmediate);
        if (text === "throw") throw new Error("lost");
        return text === "bad" ? fail("slow.very.bad", 3) : text === "none" ? null : text.toUpperCase();
      },
    };

    it("waits for them, and still reports in the order of declaration", async () => {
      const fields = { a: field.of("slow"), b: field.integer(), c: field.list(field.of(slow)) };
      const { values, errors, faults } = await bind(
        fields,
        { b: "x", a: "bad", c: ["p", "q"] },
        { converters: [slow] },
      );
      assert.deepEqual(values.c, ["P", "Q"]);
      assert.deepEqual(faults, ["a bad", "b invalidNumber"]);
      assert.deepEqual(errors[0].message, { kind: "scoped", scope: "slow.very", key: "bad", params: [3] });
    });

    it("makes an undotted key a localizable error", async () => {
      const { errors } = await bind(
        { a: field.of({ name: "no", convert: (_, { fail }) => fail("never", 1) }) },
        { a: "x" },
      );
      assert.deepEqual(errors[0].message, { kind: "localizable", key: "never", params: [1] });
    });

    it("does not let a converter's null pass for a required value", async () => {
      const { faults } = await bind({ a: field.of(slow, { required: true }) }, { a: "none" });
      assert.deepEqual(faults, ["a valueNotPresent"]);
    });

    it("passes on a converter's exception, with no rejection left unhandled", async () => {
      const broken = { name: "broken", convert: () => assert.fail("broken") };
      await assert.rejects(bind({ a: field.of(slow), b: field.of(broken) }, { a: "throw", b: "x" }), /broken|lost/);
    });
  });
});
