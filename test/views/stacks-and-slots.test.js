import assert from "node:assert/strict";
import { layoutPush, layoutStack } from "#platform/views/layouts/stacks.js";
import { component, render, TAGS, using } from "./support.js";
import { pageWith } from "./tags/page-with.js";

const push = (body, name = "head") => `{% layout-push "${name}" %}${body}{% endlayout-push %}`;
const FILES = {
  "layouts/site.liquid": `<h>{% layout-stack "head" %}</h>${component("contents", "default")}`,
  "layouts/admin.liquid": using('"site"', "<nav>{{ contents }}</nav>"),
  "layouts/defined.liquid": `${push("d")}{% layout-definition %}${using('"site"')}{% endlayout-definition %}`,
  "layouts/list.liquid": `{% for each in items %}{% layout-component "row", item: each, n: forloop.index %}({{ item }}){% endlayout-component %}{% endfor %}`,
  "views/map.liquid": `${push(" map ")}M`,
  "views/parts.liquid": `loose${component("contents", "from a partial")}`,
  "views/cell.liquid": "{{ item }}",
};
/** Compiled and interpreted, which must agree. */
const page = (source, data) => render(source, data, { files: FILES, tags: [...TAGS, layoutPush, layoutStack] });

describe("a layout-render with no component", () => {
  it("has its body as the contents, with the variables around it", () => {
    const source = `{% for n in (1..2) %}${using('"site"', "{{ n }}{{ x }}")}{% endfor %}`;
    assert.equal(page(source, { x: "<" }), "<h></h>1&lt;<h></h>2&lt;");
  });

  it("keeps the default when its body can show nothing", () => {
    const body = ` {% # note %} {% if true %}{% assign a = 1 %}${push("p")}{% endif %} `;
    assert.equal(page(`${using('"site"', body)}{{ a }}`), "<h>p</h>default1");
    assert.equal(page(using('"site"', '{% set "a", to: 1 %} {{ nothing }}')), "<h></h>default");
  });

  it("can wrap the contents of the page that uses it", () => {
    assert.equal(page(using('"admin"', "x")), "<h></h><nav>x</nav>");
  });

  it("still takes components from a partial, however that is named", () => {
    for (const name of ['"parts"', "name"]) {
      assert.equal(page(using('"site"', `{% include ${name} %}`), { name: "parts" }), "<h></h>from a partial");
    }
    assert.equal(page(using('"site"', "{% include name %}"), { name: "map" }), "<h>map</h>M");
  });

  it("is rendered where the layout places it, so a layout's form can hold its inputs", async () => {
    const { html } = await pageWith(using('"asking"', '{% render "input" %}'), {
      fields: "{ a: field.string() }",
      files: {
        "layouts/asking.liquid": `{% form %}${component("contents")}{% endform %}`,
        "views/input.liquid": '{% text "a" %}',
      },
    });
    assert.match(html, /<form.*name="a".*<\/form>/s);
  });
});

describe("a stack", () => {
  it("takes pushes from above and below it, in order, and equal ones once", () => {
    const body = component("contents", `{% render "map" %}{% include "map" %}${push("{{ x }}")}${push("no", "other")}`);
    const output = page(push("first") + using('"site"', body) + push("$& last"), { x: "<" });
    assert.equal(output, "<h>first\nmap\n&lt;\n$& last</h>MM");
  });

  it("takes a push from outside a layout's definition", () => {
    assert.equal(page(using('"defined"')), "<h>d</h>default");
  });

  it("may hold another stack, but not itself", () => {
    const inner = push('[{% layout-stack "a > b" %}{% layout-stack "head" %}]') + push("b", "a > b");
    assert.equal(page(inner + using('"site"')), "<h>[b]</h>default");
  });

  it("cannot be placed by a person's text", () => {
    assert.equal(page(`${push("p")}{{ x }}`, { x: "<!--stack head-->" }), "&lt;!--stack head--&gt;");
  });
});

describe("a slot's variables", () => {
  const rows = (body) => using('"list", items: items', component("row", body));
  const data = { items: ["a", "b"] };

  it("reach its default, its override, and that one's partials and layout-super", () => {
    assert.equal(page(using('"list", items: items'), data), "(a)(b)");
    assert.equal(page(rows('{{ n }}{% include "cell" %}{% layout-super %}'), data), "1a(a)2b(b)");
  });

  it("hide a loop's variable only inside the override", () => {
    const source = `{% for item in (7..7) %}${rows("{{ item }}{{ forloop.index }}")}{{ item }}{% endfor %}{{ n }}`;
    assert.equal(page(source, data), "a1b17");
  });
});

describe("an application's own tag", () => {
  it("wins over layout-push, layout-stack and fragment, and the standard layout still works", async () => {
    const names = ["layout-push", "layout-stack", "fragment"];
    const source = (name) => `import { tag } from "awning";
      export default tag({ name: "${name}", body: true, render: ({ body }) => "(own " + body() + ")" });`;
    const files = Object.fromEntries(names.map((name) => [`extensions/${name}.js`, source(name)]));
    const body = names.map((name, index) => `{% ${name} %}${index}{% end${name} %}`).join("");
    const { html } = await pageWith(using('"standard"', component("contents", body)), { files });
    assert.deepEqual(html.match(/\(own.*?\)/g), ["(own 0)", "(own 1)", "(own 2)"]);
  });
});
