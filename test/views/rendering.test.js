import assert from "node:assert/strict";
import { AwningError } from "#platform/support/errors.js";
import { component, render, TAGS, using } from "./support.js";

describe("a tag's arguments", () => {
  const calls = {
    "{% show %}": "[]",
    '{% show "a", class: "wide", data-x: y, disabled %}': "[a class=wide data-x=2 disabled=true]",
    '{% show y class: "wide" disabled id: 1 %}': "[2 class=wide disabled=true id=1]",
    '{% show focus: "" %}': "[ focus=]",
    '{% show "r" | append: y | replace: "r", "s", id: "i" | upcase, n: y %}': "[s2 id=I n=2]",
    "{% show a: y > 1, b: (no | default: false, allow_false: true), order, android %}":
      "[ a=true b=false order=true android=true]",
    '{% show y order: 1 not-this contains-x: 2 "x-on:click": nil %}':
      "[2 order=1 not-this=true contains-x=2 x-on:click=]",
    "{% show\n  y,\n  a: 1,\n%}": "[2 a=1]",
    "{% box %}{% box %}in{% endbox %}{% box %}": "<box></box><box>in</box><box></box>",
  };
  for (const [source, expected] of Object.entries(calls)) {
    it(`are read from ${JSON.stringify(source)}`, () => assert.equal(render(source, { y: 2 }), expected));
  }
});

describe("an extension", () => {
  it("shares state with the other tags of one rendering, through layouts and partials", () => {
    const key = Symbol();
    const count = { name: "count", render: ({ state }) => String(state.set(key, (state.get(key) ?? 0) + 1).get(key)) };
    const files = { "layouts/frame.liquid": `{% count %}${component("a")}`, "views/part.liquid": "{% count %}" };
    assert.equal(render(using('"frame"', component("a", '{% render "part" %}')), {}, { files, tags: [count] }), "12");
  });

  it("gets a filter's positional and named arguments apart, and the page", () => {
    const filters = [
      { name: "f", filter: (value, { args, named, page }) => JSON.stringify([value, args, named, page]) },
    ];
    const output = render("{{ nil | f: pair, n: 1 | raw }}", { pair: ["k", 2] }, { filters, page: "page" });
    assert.deepEqual(JSON.parse(output), [null, [["k", 2]], { n: 1 }, "page"]);
  });

  it("may render a partial, which sees only its variables and the globals", () => {
    const tags = [{ name: "card", render: ({ value, partial }) => partial("parts/card", { title: value }) }];
    const files = { "layouts/parts/card.liquid": "<b>{{ title }}{{ secret }}{{ site }}</b>" };
    const output = render('{% card "a<b" %}', { secret: "x" }, { tags, files, globals: { site: "!" } });
    assert.equal(output, "<b>a&lt;b!</b>");
  });

  it("may be a tag object written for liquidjs", () => {
    const tags = [{ name: "hi", liquid: { render: (_context, _emitter, hash) => `<i>${hash.to}</i>` } }];
    assert.equal(render("{% for n in (1..1) %}{% hi to: n %}{% endfor %}", {}, { tags }), "<i>1</i>");
  });

  it("is told that it may not return a promise", () => {
    const late = () => Promise.reject(new Error("late"));
    const tags = [
      { name: "a", render: late },
      { name: "b", liquid: { render: late } },
    ];
    for (const source of ["{% a %}", "{% b %}", "{{ 1 | f }}"]) {
      assert.throws(
        () => render(source, {}, { tags, filters: [{ name: "f", filter: late }] }),
        /:1: .*views do no I\/O/,
      );
    }
  });
});

describe("a view's data", () => {
  class Bug {
    #title = "<t>";
    get title() {
      return this.#title;
    }
    remove() {
      throw new Error("A template called a method");
    }
  }

  it("may be a class instance or a Map, or hold them", () => {
    const data = {
      bug: new Bug(),
      map: new Map([
        ["get", 1],
        [2, "two"],
      ]),
    };
    assert.equal(render("{{ bug.title }} {{ map.get }} {{ map[2] }} {{ map.size }}", data), "&lt;t&gt; 1 two 2");
    assert.equal(render("{{ title }}", new Bug()), "&lt;t&gt;");
    assert.equal(render("{{ a }}", new Map([["a", 1]])), "1");
  });

  it("does not offer methods, constructors or prototypes", () => {
    const paths = [
      "bug.remove",
      "bug.constructor",
      "bug.__proto__",
      "bug[key]",
      "toString",
      "list.pop",
      "list[0].prototype.constructor",
    ];
    const loop = "{% for n in list %}{{ forloop.constructor }}{{ forloop.__proto__ }}{% endfor %}";
    const source = paths.map((path) => `{{ ${path} }}`).join("") + loop;
    assert.equal(render(source, { bug: new Bug(), key: "__proto__", list: [Bug] }), "");
  });

  it("is never changed", () => {
    const source = "{% increment n %}{% increment n %}{% assign a = 2 %}{{ a }}";
    assert.equal(render(source, Object.freeze({ a: 1 })), "012");
  });

  it("is hidden from a render partial, where the globals are not", () => {
    const options = { files: { "views/part.liquid": "{{ a }}{{ b }}" }, globals: { b: "b" } };
    assert.equal(render('{% render "part" %}|{% include "part" %}', { a: "a" }, options), "b|ab");
  });

  it("compares a bigint with a number", () => {
    assert.equal(render("{% if id == 5 %}same{% endif %}", { id: 5n }), "same");
  });
});

describe("an error while rendering", () => {
  const cause = new RangeError("No luck");
  const fail = () => {
    throw cause;
  };
  const data = Object.defineProperty({}, "broken", { get: fail });
  const setup = { tags: [...TAGS, { name: "fail", render: fail }], filters: [{ name: "fail", filter: fail }] };

  for (const source of ["{% fail %}", "{{ 1 | fail }}", "{{ broken }}", "{% if broken %}{% endif %}"]) {
    it(`from ${source} has the innermost file and line, and its cause`, () => {
      const files = {
        "layouts/frame.liquid": component("a"),
        "views/part.liquid": `\n{% box %}\n${source}{% endbox %}`,
      };
      const page = using('"frame"', component("a", '{% include "part" %}'));
      const expected = { code: "AWN_BAD_TEMPLATE", file: "views/part.liquid", line: 3, what: "No luck.", cause };
      assert.throws(() => render(page, data, { ...setup, files }), expected);
    });
  }

  it("keeps the code and the fix of an AwningError", () => {
    const unknown = () => {
      throw new AwningError("AWN_UNKNOWN_FIELD", "No such field.", { fix: "Try another." });
    };
    const message = "AWN_UNKNOWN_FIELD views/page.liquid:1: No such field. Try another.";
    assert.throws(() => render("{% text %}", {}, { tags: [{ name: "text", render: unknown }] }), { message });
  });

  it("says that a partial renders itself without end, while one that stops is fine", () => {
    assert.throws(() => render('{% render "page" %}'), /page.liquid:1: .*seems to render itself/);
    assert.throws(() => render('{% layout "page" %}'), /page.liquid:1: .*seems to render itself/);
    const countdown = '{{ n }}{% if n > 0 %}{% render "page", n: (n | minus: 1) %}{% endif %}';
    assert.equal(render(countdown, { n: 3 }), "3210");
  });
});
