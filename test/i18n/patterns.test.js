import assert from "node:assert/strict";
import fc from "fast-check";
import { localizableError, simpleError } from "awning";
import { translatorWith } from "./translators.js";

const spaced = (text) => text.replace(/[\u00A0\u202F]/g, " ");
const MOMENT = new Date("2026-03-01T23:05:09Z");

function describeCases(title, translate, cases) {
  describe(title, () => {
    for (const [pattern, params, expected, locale = "en-US"] of cases) {
      it(`writes ${pattern} as ${expected}`, async () => {
        assert.equal(spaced((await translate(pattern, locale)).t("key", params)), expected);
      });
    }
  });
}

const fromJson = (pattern, locale) => translatorWith({ key: pattern }, locale, { timeZone: "America/New_York" });
const fromProperties = (pattern, locale) => translatorWith(`key=${pattern}`, locale);
const FILES = "{0,choice,0#no files|1#one file|1<{0,number,integer} files}";

describeCases("a pattern", fromJson, [
  ["The Username '{1}' is taken", ["a", "b"], "The Username 'b' is taken"],
  ["l'adresse d'{0} et d'{1}", ["Anne", "Éric"], "l'adresse d'Anne et d'Éric"],
  ["it''s ''{0}''", ["x"], "it's 'x'"],
  ["'{'{0}'}'", ["x"], "{x}"],
  ["{name} {{x}} {3} {0 $t(key)", ["x"], "{name} {{x}} {3} {0 $t(key)"],
  ["{0} {1}", ["{1}", "{{x}} $t(key) $& ''"], "{1} {{x}} $t(key) $& ''"],
  ["[{0}{1}] {2} {3}", [null, undefined, true, ["a", 1000]], "[] true a, 1,000"],
  [FILES, [0], "no files"],
  [FILES, [1], "one file"],
  [FILES, [1200], "1,200 files"],
  [FILES, [-1], "no files"],
]);

describeCases("a .properties pattern", fromProperties, [
  ["'{0}' is {0}", ["x"], "{0} is x"],
  ["can't find ''{0}''", ["x"], "can't find 'x'"],
  ["d'{0} ou d'{1}", ["a", "b"], "d'a ou d'b"],
]);

describeCases("a number", fromJson, [
  ["{0} {1} {2}", [1234.5, 0.00001, 0.1 + 0.2], "1.234,5 0,00001 0,3", "de-DE"],
  ["{0} {1}", [9223372036854775807n, "01234"], "9,223,372,036,854,775,807 01234"],
  ["{0,number} {0,number,integer} {1,number,percent}", [1234.5678, 0.256], "1,234.568 1,235 26%"],
  ["{0,number,#.##} {1,number,#,##0.00} {2,number,000}", [1234.567, -1234.5, 7], "1234,57 -1.234,50 007", "de-DE"],
  ["{0,number,$#.00;($#.00)} {1,number,#.#%} {2,number,'#'#}", [-5, 0.256, 2026], "($5.00) 25.6% #2026"],
  ["{0,number,currency}", [1234.5], "1.234,50 €", "de-DE"],
  ["{0,number,currency}", [1234.5], "£1,234.50", "en-GB"],
  ["{0,number,currency}", [1234], "1.234 ₫", "vi-VN"],
  ["{0,number,currency}", [1234.5], "1,234.50", "es-419"],
  ["{0,number,#,##0.00 Rs.} {1,number,0.0}", [1234567, -1], "12,34,567.00 Rs. -1.0", "hi-IN"],
  ["{0,number,¤#,##0} {0,number,nonsense}", [1234.5], "£1,234 1,234.5", "en-GB"],
  ["{0,number} {1,number}", ["abc", "1234"], "abc 1,234"],
  ["{0}", [{ format: "decimal", value: "-12345678901234567890.50" }], "-12.345.678.901.234.567.890,50", "de-DE"],
  ["{0}", [{ format: "decimal", value: "-0.0000000000000000000001" }], "-0.0000000000000000000001"],
  ["{0}", [{ format: "percentage", value: 0.075 }], "7.5%"],
  ["{0}, {1}, {2}", [10485760, 1536, 500].map((value) => ({ format: "bytes", value })), "10 MB, 1.5 kB, 500 bytes"],
  ["{0}", [{ format: "bytes", value: 10485760 }], "10 Mo", "fr-FR"],
]);

describeCases("a date", fromJson, [
  ["{0}", [{ format: "date", value: "2026-03-01" }], "Mar 1, 2026"],
  [
    "{0} {1}",
    [MOMENT, { format: "datetime", value: MOMENT.toISOString() }],
    "01.03.2026, 18:05 01.03.2026, 18:05",
    "de",
  ],
  ["{0,date,long} {1,date,medium} {1,time,short}", ["2026-03-01", MOMENT], "1. März 2026 01.03.2026 18:05", "de"],
  ["{0,time,h 'o''clock'}, {0,date,MMM ''yy}", [MOMENT], "6 o'clock, Mar '26"],
  ["{0,date,EEE d MMMM yy 'at' hh:mm:ss a} {0,date,yyyy-MM-dd}", [MOMENT], "Sun 1 March 26 at 06:05:09 PM 2026-03-01"],
  ["{0,date,yyyy-MM-ddTHH:mm:ss.SSSXXX}", [MOMENT], "2026-03-01T18:05:09.000-05:00"],
  ["{0,date,yyyy年MMMd日}", [MOMENT], "2026年3月1日", "ja-JP"],
  ["{0,time,short}", ["2026-03-01 23:05:09.123456+00"], "6:05 PM"],
  ["{0,date} {1,date} {2}", ["soon", "2026-02-31", new Date(NaN)], "soon 2026-02-31 Invalid Date"],
]);

describe("a wording's HTML", () => {
  const about = { bareName: "name", label: "A & B", value: '<i a="b">&lt;' };
  const escaped = "&lt;i a=&#34;b&#34;&gt;&amp;lt;";

  it("escapes everything that does not come from a .properties file", async () => {
    const translator = await translatorWith({ key: "<b>{1}</b>" });
    for (const message of [localizableError("key"), simpleError("<b>{1}</b>")]) {
      const expected = { text: `<b>${about.value}</b>`, html: `&lt;b&gt;${escaped}&lt;/b&gt;` };
      assert.deepEqual(translator.error(message, [], about), expected);
    }
    assert.equal(translator.error({ kind: "verbatim", text: "<{0}''" }, [], about).html, "&lt;{0}&#39;&#39;");
  });

  it("keeps a .properties file's markup, which the plain text leaves out", async () => {
    const translator = await translatorWith('key=<em title="{1}">{1}</em> < {0} & f&uuml;r<br/>&#8364;');
    assert.deepEqual(translator.error(localizableError("key"), [], about), {
      html: `<em title="${escaped}">${escaped}</em> &lt; A &amp; B &amp; f&uuml;r<br/>&#8364;`,
      text: `${about.value} < A & B & für €`,
    });
  });

  it("holds no markup, and nothing throws, whatever simpleError is given", async () => {
    const translator = await translatorWith({});
    const pieces = "{ } {0} {2 {3, {2,number, {3,date, {2,choice, 0# 1< | ' '' , # . 0 ; % yy MMM <b> & é".split(" ");
    const pattern = fc.array(fc.constantFrom(...pieces), { maxLength: 14 }).map((each) => each.join(""));
    const param = fc.oneof(fc.anything({ withBigInt: true, withNullPrototype: true }), fc.date(), fc.double());
    const holds = (text, params) => !/[<>]/.test(translator.error(simpleError(text, ...params), [], about).html);
    fc.assert(fc.property(pattern, fc.array(param, { maxLength: 2 }), holds), { seed: 6, numRuns: 2000 });
  });
});
