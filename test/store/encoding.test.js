import assert from "node:assert/strict";
import fc from "fast-check";
import { decodeValue, encodeValue } from "#platform/store/encoding.js";

const roundTrip = (value) => decodeValue(encodeValue(value));

describe("Stored values", () => {
  it("come back as they went in", () => {
    const key = fc.oneof(fc.constantFrom("$", "__proto__", "toJSON", "constructor"), fc.string());
    const anything = fc.anything({ key, withBigInt: true, withMap: true, withSet: true, maxDepth: 3 });
    const comesBack = fc.property(anything, (value) => assert.deepEqual(roundTrip(value), value));
    fc.assert(comesBack, { seed: 1, numRuns: 500 });
    const others = [new Date(0), Buffer.from([0, 255]), -0, NaN, new Map([[new Date(1), new Set([1n])]])];
    assert.deepEqual(roundTrip(others), others);
    assert.ok(Number.isNaN(roundTrip(new Date(NaN)).getTime()));
  });

  it("are plain JSON where that is enough", () => {
    assert.equal(encodeValue({ name: "Zoë", tags: [1, true, null] }), '{"name":"Zoë","tags":[1,true,null]}');
  });

  it("keep NUL and lone surrogates in text that a database accepts", () => {
    const value = { "\0\ud800": "a\0b\udc00" };
    assert.match(encodeValue(value), /^[ -~]+$/);
    assert.deepEqual(roundTrip(value), value);
  });

  it("keep data that looks like the encoding as data", () => {
    const lookalike = JSON.parse(encodeValue({ big: 1n, day: new Date(0), nested: { $: 1 } }));
    assert.deepEqual(roundTrip(lookalike), lookalike);
    assert.equal(roundTrip(encodeValue(1n)), encodeValue(1n));
  });

  it("keep an instance as its JSON or its own properties", () => {
    class User {
      id = 1n;
    }
    assert.deepEqual(roundTrip([new User(), new URL("https://example.org/")]), [{ id: 1n }, "https://example.org/"]);
  });

  it("name the place of what cannot be stored", () => {
    const cycle = { list: [] };
    cycle.list.push(cycle);
    assert.throws(() => encodeValue(cycle), { message: "Cannot store value.list[0]: it contains itself." });
    assert.throws(() => encodeValue({ user: { greet() {} } }), /value\.user\.greet: it is a function/);
    assert.throws(() => encodeValue({ user: Promise.resolve() }), /value\.user: it is a promise/);
    const shared = {};
    assert.deepEqual(roundTrip([shared, shared]), [{}, {}]);
  });
});
