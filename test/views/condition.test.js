import assert from "node:assert/strict";
import { compileCondition } from "#platform/views/condition.js";

describe("a condition", () => {
  const noon = new Date("2026-03-01T12:00:00Z");
  const cases = [
    ["this > 5", { this: 6 }, true],
    ["this > 5", { this: 5 }, false],
    ["this == password", { this: "007", password: "7" }, false],
    ['kind == "company" and guests >= 500', { kind: "company", guests: 500 }, true],
    ["a < 1 or a > -1 or a <= 0 or a >= 0", { a: null }, false],
    ["a < b or a >= b", {}, false],
    ["a == nil and a == blank and a != 0", { a: null }, true],
    ["a == b", { a: null }, true],
    ["a == 5 and a > 4.5", { a: 5n }, true],
    ["a == 9007199254740993", { a: 9007199254740993n }, true],
    ["a > 9007199254740992", { a: 9007199254740993n }, true],
    ["a < b", { a: "9.50", b: "10.00" }, true],
    ["a == 9.5 and a < 10", { a: "9.50" }, true],
    ["a > 0.1", { a: "0.10000000000000000001" }, true],
    ["a > 5 or a < 5", { a: "five" }, false],
    ['a < "2026-10-01"', { a: "2026-09-30" }, true],
    ["a == b and a <= b", { a: noon, b: new Date(noon) }, true],
    ['a > "2026-03-01" and a == "2026-03-01T12:00"', { a: noon }, true],
    ['tags contains "b" and ids contains 2', { tags: ["a", "b"], ids: [2n] }, true],
    ['tags contains "b"', { tags: null }, false],
    ["tags.size > 1 and rows[0].n == 1", { tags: ["a", "b"], rows: [{ n: 1 }] }, true],
    ["tags == empty", { tags: [] }, true],
    ["agreed", { agreed: false }, false],
    ["not agreed", { agreed: null }, true],
    ["(a or b) and c", { a: true, b: false, c: false }, false],
    ['(a | downcase) == "x"', { a: "X" }, true],
    ["constructor or a.constructor", { a: {} }, false],
  ];
  for (const [source, scope, expected] of cases) {
    it(`${source} is ${expected} for ${Object.values(scope).map(String)}`, () => {
      assert.equal(compileCondition(source).test(scope), expected);
    });
  }

  const malformed = ["", "a >", "> 5", "a b", "a = 1", "a === 1", "a && b", "a > 1 junk", "a == 'x", "1 < a < 3"];
  for (const source of [...malformed, "a | size", "(a", "(a b)", "a.", "(a | nope)", "{{ a }}", "a and or b"]) {
    it(`refuses ${JSON.stringify(source)}`, () => {
      assert.throws(() => compileCondition(source), { code: "AWN_BAD_EXPRESSION" });
    });
  }

  it("lists what it reads and what it compares with", () => {
    const condition = compileCondition('"x" == a.b or (c contains 1 and d[e].f > 2) or g != nil');
    assert.deepEqual(condition.variables, [["a", "b"], ["c"], ["d"], ["e"], ["g"]]);
    assert.deepEqual(condition.comparisons, [
      { path: ["a", "b"], literal: "x" },
      { path: ["c"], literal: 1 },
    ]);
  });
});
