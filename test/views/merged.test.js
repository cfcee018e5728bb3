import assert from "node:assert/strict";
import { merged } from "#platform/support/merged.js";

describe("merged", () => {
  it("gives what a spread gives, even for a key named __proto__", () => {
    const hostile = JSON.parse('{ "__proto__": { "isAdmin": true }, "b": 2 }');
    for (const [first, second] of [[{ a: 1, b: 1 }, { b: 2 }], [hostile], [{ a: 1 }, hostile], [undefined, null]]) {
      assert.deepEqual(merged(first, second), { ...first, ...second });
      assert.equal(merged(first, second).isAdmin, undefined);
    }
  });
});
