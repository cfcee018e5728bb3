import assert from "node:assert/strict";
import fc from "fast-check";
import { filters } from "liquidjs";
import { Html } from "#platform/support/html.js";
import { component, render, using } from "./support.js";

const x = `<a&'">`;
const X = "&lt;a&amp;&#39;&#34;&gt;";
const captured = (rest) => render(`{% capture c %} <b>{{ x }}</b> {% endcapture %}${rest}`, { x });

describe("escaping", () => {
  const files = {
    "views/part.liquid": "{{ p }}",
    "layouts/frame.liquid": `{{ p }}${component("body")}`,
    "layouts/blocks.liquid": "{% block a %}{{ x }}{% endblock %}",
  };
  const once = [
    "{{ x }}",
    "{% echo x %}",
    "{% cycle x %}",
    "{{ x | escape }}",
    "{{ x | escape | escape }}",
    "{{ x | escape_once }}",
    "{{ x | raw | escape }}",
    "{{ x | split: ',' }}",
    "{% capture c %}{{ x }}{% endcapture %}{{ c }}",
    "{% capture c %}{{ x }}{% endcapture %}{{ c | raw }}",
    "{% capture c %}{{ x }}{% endcapture %}{{ c | escape }}",
    "{% capture c %}{{ x }}{% endcapture %}{% capture d %}{{ c }}{% endcapture %}{{ d }}",
    '{% capture c %}{{ x }}{% endcapture %}{% render "part", p: c %}',
    '{% include "part", p: x %}',
    `{% capture c %}{{ x }}{% endcapture %}${using('"frame", p: c')}`,
    using('"frame"', component("body", "{{ x }}")),
    '{% layout "blocks" %}{% block a %}{{ block.super }}{% endblock %}',
  ];
  for (const source of once) it(`happens once in ${source}`, () => assert.equal(render(source, { x }, { files }), X));

  it("is left out for raw, through assign too, and for Html in the data", () => {
    assert.equal(
      render("{{ x | raw }}{% assign y = x | raw %}{{ y }}{{ h }}", { x, h: new Html("<i>") }),
      `${x}${x}<i>`,
    );
  });

  it("reaches a tag's attribute once", () => {
    assert.equal(captured("{% show x, a: c %}"), `[${X} a= <b>${X}</b> ]`);
  });

  it("covers a string that a tag returns", () => {
    assert.equal(render("{% plain %}", {}, { tags: [{ name: "plain", render: () => x }] }), X);
  });
});

describe("a capture", () => {
  it("compares, measures and looks up as its text", () => {
    const source = `{% capture c %}{{ x }}{% endcapture %}{% if c == x %}a{% endif %}{% if c contains "&'" %}b{% endif %}
      {%- case c %}{% when x %}c{% endcase %}{% case x %}{% when c %}d{% endcase %}{% if list contains c %}e{% endif %}
      {%- if c != blank and c != empty %}f{% endif %}{{ byName[c] }}{{ c.size }}{{ c | size }}`;
    assert.equal(render(source, { x, list: [x], byName: { [x]: "g" } }), "abcdefg66");
  });

  it("is blank or empty when it is", () => {
    const source = "{% capture c %} {% endcapture %}{% if c == blank %}a{% endif %}{% if h == empty %}b{% endif %}";
    assert.equal(render(`${source}{{ h | default: "c" }}`, { h: new Html("") }), "abc");
  });

  it("reaches a tag as a string when it is an input's name", () => {
    const tags = [{ name: "kind", render: ({ value }) => `${typeof value} ${value}` }];
    const source = "{% capture n %}rows[{{ i }}].name{% endcapture %}{% kind n %}";
    assert.equal(render(source, { i: 2 }, { tags }), "string rows[2].name");
  });

  const filtered = {
    strip: `<b>${X}</b>`,
    upcase: " <b>&lt;A&amp;&#39;&#34;&gt;</b> ",
    "append: x": ` <b>${X}</b> ${X}`,
    "strip | prepend: x": `${X}<b>${X}</b>`,
    "default: x": ` <b>${X}</b> `,
    "truncate: 100": ` <b>${X}</b> `,
    "truncate: 6, '…'": " <b>&lt;a&amp;…",
    strip_html: ` ${X} `,
    "replace: 'a', x": ` <b>&lt;${X}&amp;&#39;&#34;&gt;</b> `,
    "remove: '<b>' | remove: '</b>'": ` ${X} `,
    "strip | split: 'a' | join: x": `<b>&lt;${X}&amp;&#39;&#34;&gt;</b>`,
    "strip | url_encode": "%3Cb%3E%3Ca%26&#39;%22%3E%3C%2Fb%3E",
    "strip | escape": `&lt;b&gt;${X}&lt;/b&gt;`,
  };
  for (const [filter, expected] of Object.entries(filtered)) {
    it(`keeps markup and text apart through ${filter}`, () => assert.equal(captured(`{{ c | ${filter} }}`), expected));
  }

  it("is joined with texts that are escaped", () => {
    assert.equal(captured("{{ nothing | push: x | push: c | join: '<' }}"), `${X}&lt; <b>${X}</b> `);
  });

  it("keeps its tags from a search for what a person typed", () => {
    const source = '{% capture c %}<b class="b">b</b>{% endcapture %}{{ c | replace: find, put }}';
    assert.equal(render(source, { find: "b", put: "<i>" }), '<b class="b">&lt;i&gt;</b>');
  });
});

describe("filters over what a person typed", () => {
  it("break lines without letting tags through", () => {
    assert.equal(render("{{ x | newline_to_br }}", { x: "<i>\n&" }), "&lt;i&gt;<br />\n&amp;");
  });

  it("never write it as markup, whichever they are", () => {
    const names = Object.keys(filters).filter((name) => !/^(raw|sample|base64_decode|.*_exp|date.*)$/.test(name));
    const outputs = names.flatMap((name) => [`c | ${name}: y, y`, `c | ${name}: y`, `y | ${name}: c`]);
    const usable = outputs.filter((output) => !/(append|prepend): y, y|(where|reject|has|find|group_by)/.test(output));
    const source = `{% capture c %}<b>{{ x }}</b>{% endcapture %}${usable.map((output) => `{{ ${output} }}`).join("")}`;
    const unit = fc.constantFrom("<", ">", '"', "'", "&", "&lt;", "b", " ", "\n", "\u{f0000}", "\u{f0001}");
    const typed = fc.string({ unit, minLength: 1 });
    const holds = (x, y) => assert.doesNotMatch(render(source, { x, y }).replace(/<\/?b>|<br \/>/g, ""), /[<>"']/);
    fc.assert(fc.property(typed, typed, holds), { seed: 1, numRuns: 25 });
  });

  it("do not undo an escape, even before raw", () => {
    for (const filter of ["first", "json", "sort", "reverse", "url_decode", "date", "map: 'first'", "upcase"]) {
      assert.doesNotMatch(render(`{{ x | escape | ${filter} | raw }}`, { x }), /[<>]/, filter);
    }
  });

  it("keep private-use characters as they are", () => {
    const source = "{% capture c %}<b>{{ x }}</b>{% endcapture %}{{ c | append: x }}";
    assert.equal(render(source, { x: "\u{f0000}" }), "<b>\u{f0000}</b>\u{f0000}");
  });
});
