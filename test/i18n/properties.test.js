import assert from "node:assert/strict";
import fc from "fast-check";
import { parseProperties } from "#platform/i18n/properties.js";
import { translatorsWith } from "./translators.js";

const entriesOf = (source) => [...parseProperties(source, "a.properties")].map(([key, { text }]) => [key, text]);
const unicodeEscape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;

describe("a .properties file", () => {
  const cases = [
    ["every separator", "a=1\nb : 2\n  c\t3\nd\ne==5 ", { a: "1", b: "2", c: "3", d: "", e: "=5 " }],
    ["comments, which never continue", "# a=1\\\nb=2 # kept\n ! c=3", { b: "2 # kept" }],
    ["continued lines", "a=one \\\r\n    two\\\n #three\nb=\\\n\nc=end\\", { a: "one two#three", b: "", c: "end" }],
    ["escaped backslashes", "a=C:\\\\users\\\\\nb=2", { a: "C:\\users\\", b: "2" }],
    ["escapes", "a\\ b\\:c=\\ \\u00e9\\uD83D\\uDE00\\t\\n\\q", { "a b:c": " é😀\t\nq" }],
    ["the later of two equal keys", "a=1\na=2", { a: "2" }],
  ];
  for (const [feature, source, expected] of cases) {
    it(`reads ${feature}`, () => assert.deepEqual(Object.fromEntries(entriesOf(source)), expected));
  }

  it("gives the line on which a property starts", () => {
    const lines = [...parseProperties("\na=1\\\n2\n#\nb=3", "a.properties").values()].map(({ line }) => line);
    assert.deepEqual(lines, [2, 5]);
  });

  it("loads from ISO-8859-1, UTF-8, and UTF-8 with a mark", async () => {
    for (const bytes of [Buffer.from("a=Größe", "latin1"), Buffer.from("a=Größe"), Buffer.from("\uFEFFa=Größe")]) {
      assert.equal((await translatorsWith({ "de/application.properties": bytes })).get("de-DE").t("a"), "Größe");
    }
  });

  it("gives back any key and text, however they are escaped and folded", () => {
    const unit = fc.oneof(fc.constantFrom(..."\\=: \t\f\r\n#!u0é"), fc.nat(0xffff).map(String.fromCharCode));
    const written = fc
      .tuple(unit, fc.boolean(), fc.constantFrom("", "", "\\\n", "\\\r\n \t"))
      .map(([one, asCode, fold]) => {
        const plain = /[\\=: \t\f#!]/.test(one) ? `\\${one}` : one;
        return { one, source: (asCode || /[\r\n]/.test(one) ? unicodeEscape(one) : plain) + fold };
      });
    const join = (units, part) => units.map((each) => each[part]).join("");
    const separator = fc.constantFrom("=", ":", " ", " = ", "\t:\f");
    const roundTrip = (key, between, text) => {
      const source = `# note\n${join(key, "source")}\\\n${between.trim() || "="}${join(text, "source")}\n\nlast${between}1`;
      assert.deepEqual(entriesOf(source), [
        [join(key, "one"), join(text, "one")],
        ["last", "1"],
      ]);
    };
    fc.assert(fc.property(fc.array(written, { minLength: 1 }), separator, fc.array(written), roundTrip), {
      seed: 6,
      numRuns: 1000,
    });
  });

  it("either reads any text or names a line of it", () => {
    const sources = fc.string({ unit: fc.constantFrom(..."\\\\u0aF=: \n\r#"), maxLength: 40 });
    const check = (source) => {
      try {
        parseProperties(source, "a.properties");
      } catch (error) {
        assert.equal(error.code, "AWN_BAD_FILE");
        assert.match(
          source
            .split(/\r\n|\r|\n/)
            .slice(error.line - 1)
            .join(""),
          /\\/,
        );
      }
    };
    fc.assert(fc.property(sources, check), { seed: 6, numRuns: 2000 });
  });
});
