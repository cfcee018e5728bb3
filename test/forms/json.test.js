import assert from "node:assert/strict";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import fc from "fast-check";
import { ExactNumber } from "#platform/forms/input.js";
import { atLeastPattern, atMostPattern, isLessNumeral } from "../../dist/extensions/field-types/numerals.js";
import { bind, field, post, prepare } from "./binder.js";

const seed = 20260301;

describe("JSON bodies", () => {
  it("bind in a machine's notation, with every digit", async () => {
    const fields = { a: field.number(), b: field.decimal(), c: field.long(), d: field.bigInteger(), e: field.byte() };
    const json = { a: 1.234, b: new ExactNumber("0.10"), c: "9007199254740993", d: 1e21, e: new ExactNumber("1.0e1") };
    const { values } = await bind(fields, {}, { json, locale: "de-DE" });
    assert.deepEqual(values, { a: 1.234, b: "0.10", c: 9007199254740993n, d: 10n ** 21n, e: 10 });
  });

  it("win over parameters, field by field", async () => {
    const fields = { o: field.object({ a: field.string(), b: field.string() }), list: field.list(field.string()) };
    const { values } = await bind(
      fields,
      { "o.a": "p", "o.b": "p", "list[3]": "p" },
      { json: { o: { a: "j" }, list: ["j"] } },
    );
    assert.deepEqual(values, { o: { a: "j", b: "p" }, list: ["j"] });
  });

  it("say which JSON type a field takes", async () => {
    const fields = {
      a: field.byte(),
      b: field.string(),
      c: field.list(field.byte()),
      d: field.object({}),
      e: field.date(),
    };
    const { faults } = await bind(
      fields,
      {},
      { json: { a: "1", b: 1, c: 1, d: new ExactNumber("1.0"), e: "3/1/2026" } },
    );
    assert.deepEqual(faults, ["a notNumber", "b notString", "c notArray", "d notObject", "e notDate"]);
  });

  it("keep the client's own indexes in errors", async () => {
    const rows = field.list(field.object({ n: field.byte({ required: true }) }));
    const { faults } = await bind({ rows }, {}, { json: { rows: [{}, { n: 1 }, { n: "x" }] } });
    assert.deepEqual(faults, ["rows[0].n valueNotPresent", "rows[2].n notNumber"]);
  });

  it("set the length of a loaded list", async () => {
    const start = { a: [1, 2, 3], b: [1] };
    const list = field.list(field.byte());
    assert.deepEqual((await bind({ a: list, b: list }, {}, { start, json: { a: [4], b: null } })).values, {
      a: [4],
      b: [],
    });
  });

  it("are refused for more items than the limit, unless as many were loaded", async () => {
    const fields = { a: field.list(field.byte()) };
    const options = { json: { a: [1, 2, 3] }, listLength: 2 };
    assert.deepEqual((await bind(fields, {}, options)).faults, ["a tooManyItems"]);
    assert.deepEqual((await bind(fields, {}, { ...options, start: { a: [0, 0, 0] } })).values, { a: [1, 2, 3] });
  });

  it("reach no prototype", async () => {
    const json = JSON.parse('{ "__proto__": { "x": 1 }, "map": { "__proto__": { "x": 1 } } }');
    assert.deepEqual((await bind({ map: field.map(field.map(field.byte())) }, {}, { json })).values, { map: {} });
  });
});

describe("the JSON Schema", () => {
  const ajv = addFormats(new Ajv2020({ strictTypes: true, code: { optimize: false } }));
  const TEXTS = ["", " ", "a", "ab", " a ", "abc", "a b", "abcd", " ab", "😀", "😀😀😀", "a\r\nb", "a\0", "a-b"];
  const NUMBERS = [0, 1, -1, 2, 5, 6, 0.5, 1.5, 127, 128, -129, 40000, 2 ** 31, 1e21, 1e-7];
  const NUMERALS = [
    "",
    "0",
    "-0",
    "05",
    "6",
    "1.50",
    "-1.5",
    "5.01",
    "1e1",
    " 1",
    "+1",
    "9223372036854775807",
    "9223372036854775808",
  ];
  const DAYS = [
    "2026-03-01",
    "2026-02-28",
    "2026-02-29",
    "2024-02-29",
    "2026-13-01",
    "0000-01-01",
    "0001-01-01",
    "2026-3-1",
    "",
  ];
  const TIMES = [
    "T09:00:00Z",
    "T08:59:59.5Z",
    "T10:00:00+02:00",
    "T09:00:00",
    "T24:00:00Z",
    "T23:59:60Z",
    "T09:00:00-23:59",
  ];
  const EMAILS = ["a@b.example", " a@b.example ", "é@b.example", "a@b", "a..b@c.example", "a@-b.example", "a", ""];
  const textRules = [{}, { minLength: 2 }, { minLength: 3, maxLength: 3 }, { mask: "[a-c\\-]+" }, { default: "abc" }];
  const ranges = [{}, { min: 1, max: 5 }, { min: -1 }, { max: 0 }, { default: 1 }];

  const presence = fc.constantFrom(
    {},
    {},
    { required: true },
    { required: true, on: "save" },
    { required: true, on: "!save" },
  );
  const stray = fc.constantFrom(undefined, null, true, 1, "", "a", [], {});
  const orStray = (likely) => fc.oneof({ arbitrary: likely, weight: 8 }, stray);
  const optionsFrom = (rules) => fc.tuple(presence, fc.constantFrom(...rules)).map(([a, b]) => ({ ...a, ...b }));
  // A sample is a declaration together with a source of values to try on it.
  const leaf = (declare, rules, values) =>
    optionsFrom(rules).map((options) => ({ field: declare(options), values: orStray(fc.constantFrom(...values)) }));

  const leaves = fc.oneof(
    ...["string", "password"].map((type) => leaf(field[type], textRules, TEXTS)),
    ...["byte", "short", "integer", "number", "percentage"].map((type) => leaf(field[type], ranges, NUMBERS)),
    ...["long", "bigInteger", "decimal"].map((type) => leaf(field[type], ranges, [...NUMBERS, ...NUMERALS])),
    leaf(field.boolean, [{}, { default: true }], [true, false, "true"]),
    leaf(field.date, [{}, { min: "2026-03-01" }, { max: "2026-02-28" }], DAYS),
    leaf(
      field.datetime,
      [{}, { min: "2026-03-01T09:00:00Z" }],
      DAYS.slice(0, 3).flatMap((day) => TIMES.map((time) => day + time)),
    ),
    leaf(field.email, [{}, { maxLength: 11 }, { trim: false }], EMAILS),
    leaf((options) => field.enum(["a", "ab"], options), [{}], TEXTS),
    leaf(field.file, [{}], [null]),
  );
  const counts = optionsFrom([{}, { minLength: 1 }, { minLength: 2 }, { maxLength: 1 }]).filter(
    ({ on, required }) => !on || required,
  );
  const listOf = (items) =>
    fc.tuple(items, counts).map(([item, options]) => ({
      field: field.list(item.field, options),
      values: orStray(fc.array(item.values, { maxLength: 4 })),
    }));
  const mapOf = (items) =>
    fc.tuple(items, counts).map(([item, options]) => ({
      field: field.map(item.field, options),
      values: orStray(fc.dictionary(fc.constantFrom("k", "a.b", "", "\0"), item.values)),
    }));
  const objectOf = (members) =>
    fc.tuple(members, members).map(([a, b]) => ({
      field: field.object({ a: a.field, b: b.field }),
      values: orStray(fc.record({ a: a.values, b: b.values, extra: stray })),
    }));
  const nested = [listOf(leaves), mapOf(leaves), objectOf(leaves), listOf(objectOf(leaves)), objectOf(listOf(leaves))];

  async function assertAgreement(samples, numRuns) {
    const verdicts = { true: 0, false: 0 };
    for (const sample of fc.sample(samples, { seed, numRuns })) {
      const form = prepare({ x: sample.field }, { listLength: 3 });
      const isValid = ajv.compile(form.jsonSchema("save"));
      for (const x of fc.sample(sample.values, { seed, numRuns: 60 })) {
        const json = JSON.parse(JSON.stringify({ x }));
        const { faults } = await post(form, {}, { json, locale: "de-DE" });
        const verdict = isValid(json);
        if (verdict !== (faults.length === 0)) assert.fail(JSON.stringify({ field: sample.field, json, faults }));
        verdicts[verdict]++;
      }
    }
    assert.ok(verdicts.true > numRuns * 5 && verdicts.false > numRuns * 5, JSON.stringify(verdicts));
  }

  it("makes ajv agree with the binder on single values", () => assertAgreement(leaves, 300));

  it("makes ajv agree with the binder on objects, lists and maps", () => assertAgreement(fc.oneof(...nested), 200));

  it("says a range of numerals exactly", () => {
    const numeral = fc.stringMatching(/^-?[0159]{1,3}(\.[0159]{1,3})?$/);
    const property = fc.property(numeral, numeral, (text, limit) => {
      assert.equal(isLessNumeral(text, limit), Number(text) < Number(limit));
      assert.equal(new RegExp(atLeastPattern(limit), "u").test(text), Number(text) >= Number(limit));
      assert.equal(new RegExp(atMostPattern(limit), "u").test(text), Number(text) <= Number(limit));
    });
    fc.assert(property, { seed, numRuns: 3000 });
  });

  it("is plain JSON, and requires what the event requires", () => {
    const form = prepare({ id: field.long({ default: 1n }), name: field.string({ required: true, on: "save" }) });
    const schema = form.jsonSchema("save");
    assert.deepEqual(JSON.parse(JSON.stringify(schema)), schema);
    assert.deepEqual([schema.required, form.jsonSchema("cancel").required], [["name"], undefined]);
  });
});
