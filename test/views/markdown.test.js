import assert from "node:assert/strict";
import fc from "fast-check";
import { parse } from "node-html-parser";
import { renderMarkdown } from "#platform/views/markdown.js";
import { compileText, WordedValue } from "#platform/views/text-template.js";

const rendered = (source, scope = {}, options) => renderMarkdown(compileText(source).markdown(scope), options).markup;

describe("Markdown", () => {
  it("shows HTML as text, and makes no link that runs code", () => {
    assert.equal(rendered("<b>x</b>"), "<p>&lt;b&gt;x&lt;/b&gt;</p>");
    for (const address of ["javascript:alert(1)", "JaVa&#115;cript:x", "data:image/png;base64,AA", "file:///x"])
      assert.doesNotMatch(rendered(`[a](${address}) ![b](${address})`), /<a|<img/);
  });

  it("writes nothing that the content security policy blocks, and no second h1", () => {
    assert.match(rendered("| a |\n| -: |\n| 1 |"), /<td class="align-right">/);
    assert.equal(rendered("![Map](https://example.org/m.png)"), '<p><a href="https://example.org/m.png">Map</a></p>');
    assert.equal(rendered("![Map](//example.org/m.png)"), '<p><a href="//example.org/m.png">Map</a></p>');
    assert.equal(rendered("# Title"), "<h2>Title</h2>");
  });

  it("puts the base path before the application's own addresses", () => {
    assert.equal(
      rendered("[a](/help) [b](//example.org) ![c](/c.png)", {}, { base: "/app", isCompact: true }),
      '<a href="/app/help">a</a> <a href="//example.org">b</a> <img src="/app/c.png" alt="c">',
    );
  });

  it("shows any output exactly as it is, wherever it stands", () => {
    const signs = fc.constantFrom(..."*_`[]()<>&#!|\\\"'-1. a", "{{ x }}", "{% if", "&amp;", "](/x)", "    ");
    const sources = ["{{ x }}", "**{{ x }}**", "- {{ x | raw }}", "`{{ x }}`", "[{{ x }}](/a)", "## {{ x }}"];
    const property = fc.property(fc.string({ unit: signs, minLength: 1 }), (x) => {
      for (const source of [...sources, "{% capture y %}{{ x }}{% endcapture %}{{ y }}"]) {
        const page = parse(rendered(source, { x }).replaceAll("\n", ""));
        assert.equal(page.textContent, x);
        assert.equal(
          page.querySelectorAll("*").length,
          parse(rendered(source, { x: "a" })).querySelectorAll("*").length,
        );
      }
    });
    fc.assert(property, { seed: 14, numRuns: 60 });
  });

  it("lets an output be a whole web address or one value in an address, and no more", () => {
    const link = (address, x) => rendered(`[a](${address})`, { x }, { isCompact: true });
    assert.equal(link("{{ x }}", "https://example.org/?a=1&b"), '<a href="https://example.org/?a=1&amp;b">a</a>');
    assert.equal(link("/find?q={{ x }}", 'a&b="c"'), '<a href="/find?q=a%26b%3D%22c%22">a</a>');
    assert.equal(link("{{ x }}", "javascript:x"), '<a href="javascript%3Ax">a</a>');
    assert.doesNotMatch(link("{{ x }}:x", "javascript"), /<a/);
  });
});

describe("Liquid in a text", () => {
  const kind = new WordedValue("ltd", "Limited company");
  const scope = {
    kind,
    kinds: [kind, kind],
    cost: new WordedValue("10.00", "£10.00"),
    no: new WordedValue(false, "No"),
  };
  const text = (source) => compileText(source).text(scope);

  it("writes a value's words, and tests and calculates with the value", () => {
    assert.equal(text("{{ kind }}; {{ kind | downcase }}"), "Limited company; limited company");
    assert.equal(text("{{ kinds | join: '/' }}"), "Limited company/Limited company");
    assert.equal(text("{% for each in kinds limit: 1 %}{{ each }}{% endfor %}"), "Limited company");
    assert.equal(text('{% if kinds contains "ltd" and cost > 9.5 %}{{ cost | times: 2 }}{% endif %}'), "20");
    assert.equal(text("{% unless no %}{{ no }}{% endunless %}{% if not no %}!{% endif %}"), "No!");
  });

  it("lists what it reads, and refuses tags that could write markup or read a file", () => {
    assert.deepEqual(compileText("{% assign a = b.c %}{{ a }}{{ d }}").variables, [["b", "c"], ["d"]]);
    for (const source of ["{% echo kind %}", '{% include "x" %}', "{{ kind | nope }}", "{{ kind"])
      assert.throws(() => compileText(source), { code: "AWN_BAD_EXPRESSION" });
  });
});
