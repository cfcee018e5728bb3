import assert from "node:assert/strict";
import fc from "fast-check";
import { Drop, IfTag, Tag } from "liquidjs";
import { html } from "#platform/support/html.js";
import { template } from "./random-template.js";
import { render, TAGS } from "./support.js";

/** A tag written for liquidjs, which the compiler does not know. */
class Foreign extends Tag {
  constructor(token, rest, liquid, parser) {
    super(token, rest, liquid);
    this.nodes = [];
    for (let next = rest.shift(); next.name !== "endforeign"; next = rest.shift()) {
      this.nodes.push(parser.parseToken(next, rest));
    }
  }

  *render(context, emitter) {
    emitter.write(`~${context.getSync(["forloop", "index"])}`);
    yield this.liquid.renderer.renderTemplates(this.nodes, context, emitter);
  }
}

class Person {
  get name() {
    return "O'Neil";
  }

  get broken() {
    throw new Error("Broken");
  }

  greet() {
    return "hello";
  }
}

const data = {
  word: "side",
  text: "a <b> & c\nd",
  list: [2, "b", null, 1],
  rows: [1, 2].map((id) => ({ id, name: `<${id}>`, tags: ["x", id] })),
  row: { side: "left", call: () => "called", drop: Object.assign(new Drop(), { shown: "<d>" }) },
  markup: html`<b>${"&"}</b>`,
  big: 1n,
  map: new Map([["key", "<v>"]]),
  person: new Person(),
  b: 1,
};

const tags = [...TAGS, { name: "foreign", liquid: Foreign }];
const filters = [{ name: "wrap", filter: (value, { args }) => html`(${value}${args})` }];

describe("the compiler", () => {
  for (const escape of [true, false]) {
    it(`agrees with the interpreter on random templates, with escaping ${escape ? "on" : "off"}`, function () {
      const numRuns = Number(process.env.RANDOM_TEMPLATES ?? 300);
      this.timeout(numRuns * 200);
      const sites = fc.tuple(template(["middle", "base"]), template(["base"], 2), template([], 2));
      let rendered = 0;
      const agree = ([page, middle, base]) => {
        const files = { "layouts/middle.liquid": middle, "layouts/base.liquid": base };
        try {
          render(page, data, { files, tags, filters, escape, globals: { site: "S" } });
          rendered++;
        } catch (error) {
          // Both failed alike, or `render` would have thrown an assertion's error.
          if (error.code !== "AWN_BAD_TEMPLATE") throw error;
        }
      };
      fc.assert(fc.property(sites, agree), { seed: escape ? 1 : 2, numRuns });
      assert.ok(rendered > numRuns * 0.8, `only ${rendered} of ${numRuns} rendered`);
    });
  }

  it("runs a tag that it does not know through liquidjs, with the loop's variables", () => {
    const source =
      "{% for n in (5..9) %}{% foreign %}{{ n }}{% if n == 6 %}{% break %}{% endif %}{% endforeign %}{% endfor %}";
    assert.equal(render(source, {}, { tags }), "~15~26");
  });

  it("leaves a subclass of one of Liquid's tags to that subclass", () => {
    class Never extends IfTag {
      *render() {}
    }
    assert.equal(render("{% if true %}x{% endif %}", {}, { tags: [{ name: "if", liquid: Never }] }), "");
  });

  it("sees what a tag or an include assigns in the middle of a loop", () => {
    const source = '{% for n in (1..2) %}{{ a }}{% set "a", to: n %}{{ a }}{% include "part" %}{{ a }}{% endfor %}';
    assert.equal(render(source, { a: 0 }, { files: { "views/part.liquid": "{% assign a = 9 %}" } }), "019929");
  });

  it("lets a tag's variable hide a loop's", () => {
    const source = "{% for n in (1..1) %}{% box n: 7 %}{{ n }}{% endbox %}{{ n }}{% endfor %}";
    assert.equal(render(source), "<box>7</box>1");
  });

  it("treats text, keys and names that look like JavaScript as data", () => {
    const odd = "`${c} */ \\ \u2028 ');";
    const key = JSON.stringify(odd);
    const source = `${odd}{{ row[${key}] }}{% show ${key}: 1 %}{% for c in (1..1) %}{% assign o = c %}{{ o }}{% endfor %}`;
    assert.equal(render(source, { row: { [odd]: "found" } }), `${odd}found[ ${odd.replace("'", "&#39;")}=1]1`);
  });
});
