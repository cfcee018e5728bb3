import assert from "node:assert/strict";
import { field, prepare } from "./binder.js";

describe("declarations", () => {
  const text = field.string();
  const endless = { type: "list", options: {} };
  endless.item = endless;

  for (const [mistake, fields, expected] of [
    ["an unknown option", { a: field.string({ maxlength: 3 }) }, /Did you mean "maxLength"\?/],
    ["an unknown type", { a: field.of("interger") }, /Did you mean "integer"\?/],
    ["a converter that is not there", { a: field.of("money") }, /Add a converter/],
    ["a converter that failed to import", { a: field.of(undefined) }, /has no type/],
    ["an option of another type", { a: field.string({ min: 3 }) }, /no option "min".*minLength/],
    ["an item's option on its list", { a: field.list(field.byte(), { max: 3 }) }, /Put it on the item/],
    ["an option of the wrong kind", { a: field.string({ required: "yes" }) }, /true or false/],
    ["a declaration that was not called", { a: field.string }, /Call it/],
    ["a malformed mask", { a: field.string({ mask: "a)(b" }) }, /not a regular expression/],
    ["a min above the max", { a: field.decimal({ min: "10", max: "9.5" }) }, /min above its max/],
    ["a minLength above the maxLength", { a: field.text({ minLength: 2, maxLength: 1 }) }, /above its maxLength/],
    ["a day that does not exist", { a: field.date({ min: "2026-02-31" }) }, /wrong "min"/],
    ["a default that is not a value", { a: field.enum(["x"], { default: "y" }) }, /one of its values/],
    ["a wrong default in a list", { a: field.list(field.byte(), { default: ["x"] }) }, /whole number/],
    ["an enum with no values", { a: field.enum([]) }, /list of values/],
    ["a label for no value", { a: field.enum(["low"], { labels: { lwo: "Low" } }) }, /Did you mean "low"/],
    ["on without required", { a: field.string({ on: "save" }) }, /only limits "required"/],
    ["on of both kinds", { a: field.string({ required: true, on: ["a", "!b"] }) }, /mixes events/],
    ["a size with no known unit", { a: field.file({ maxSize: "2 megs" }) }, /"2mb"/],
    ["a file type with no dot", { a: field.file({ accept: "pdf" }) }, /not a type/],
    ["a list with no item", { a: field.list() }, /has no item/],
    ["nesting with no end", { a: endless }, /8 levels deep/],
    ["a dotted name", { "person.firstName": text }, /person: field\.object\(\{ firstName:/],
    ["a name with brackets", { "a[0]": text }, /no input can carry/],
    ["the name _sourcePage", { _sourcePage: text }, /reserved/],
    ["the name constructor", { constructor: text }, /reserved/],
    ["the name __proto__ as a key", { ["__proto__"]: text }, /reserved/],
    ["the name __proto__ in a literal", { __proto__: text }, /reserved/],
  ]) {
    it(`refuse ${mistake}`, () => {
      assert.throws(() => prepare(fields), { code: "AWN_BAD_FIELD", message: expected });
    });
  }

  it("name the nested field and the place of a malformed expression", () => {
    const rows = field.list(field.object({ to: field.byte({ expression: "this %} {% endfor" }) }));
    const expected = { code: "AWN_BAD_EXPRESSION", file: "rows.to.ts", line: 7, message: /"rows\.to"/ };
    assert.throws(() => prepare({ rows }), expected);
  });

  it("take defaults as YAML can write them", () => {
    const form = prepare({
      a: field.long({ default: 5 }),
      b: field.decimal({ default: 1e-7 }),
      c: field.byte({ default: null }),
    });
    assert.deepEqual(form.blank(), { a: 5n, b: "0.0000001", c: null });
  });

  it("are found by an input's name", () => {
    const tags = field.list(text);
    const form = prepare({ bugs: field.list(field.object({ tags })) });
    const found = ["bugs[2].tags", "bugs[2].tags[]", "bugs[2].tags[0]", "bugs[x].tags", "bugs[2].nope"].map((name) =>
      form.fieldAt(name),
    );
    // Stored wizard runs hold a hash of this JSON.
    assert.equal(JSON.stringify(found), JSON.stringify([tags, tags, text, undefined, undefined]));
  });
});
