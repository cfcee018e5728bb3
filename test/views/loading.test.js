import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { tag } from "awning";
import { Eta } from "eta";
import { checkComponents } from "#platform/views/checks.js";
import { loadViews } from "#platform/views/load.js";
import { everyUse } from "#platform/views/outline.js";
import { COMPUTED } from "#platform/views/views.js";
import { appWith } from "../support/app.js";
import { folderWith } from "../support/folder.js";
import { component, render, TAGS, using, viewsOf } from "./support.js";

describe("loading views", () => {
  const files = { "layouts/standard.liquid": component("contents"), "views/parts/row.liquid": "row" };
  const extensions = TAGS.filter(({ name }) => name !== "use-action").map((definition) => tag(definition));
  const mistakes = {
    "{% if a %}": /AWN_BAD_TEMPLATE views\/page.liquid:2: tag {% if a %} not closed\. /,
    "{{ a": /AWN_BAD_TEMPLATE views\/page.liquid:2: output "{{ a" not closed\. /,
    "{% shwo %}": /AWN_BAD_TEMPLATE views\/page.liquid:2: There is no tag "shwo". Did you mean "show"\?/,
    "{% endif %}": /page.liquid:2: {% endif %} belongs to no open tag/,
    "{% twice %}": /page.liquid:2: {% twice %} is not closed by {% endtwice %}/,
    '{% show "a" class="b" %}': /page.liquid:2: .* is not an attribute: write name: value/,
    "{% show a: 1, a: 2 %}": /page.liquid:2: {% show %} has the attribute "a" twice/,
    "{% show a: %}": /page.liquid:2: .*value expected/,
    '{% show "a %}': /page.liquid:2: The quote in "a is not closed/,
    "{% layout-render %}{% endlayout-render %}": /page.liquid:2: {% layout-render %} needs a name/,
    '{% layout-render name: "standard" %}{% endlayout-render %}':
      /page.liquid:2: {% layout-render %} takes its name first and without "name:"/,
    '{% layout-component name: "a" %}{% endlayout-component %}':
      /page.liquid:2: .*without "name:", as in {% layout-component "name" %}/,
    "{{ a | upcas }}": /AWN_UNKNOWN_FILTER views\/page.liquid:2: .*Did you mean "upcase"\?/,
    "{% if false %}{% show a: (b | nope) %}{% endif %}": /AWN_UNKNOWN_FILTER views\/page.liquid:2/,
    "{% cycle a | nope %}": /AWN_UNKNOWN_FILTER views\/page.liquid:2/,
    [using('"standart"')]: /AWN_MISSING_LAYOUT views\/page.liquid:2: .*Did you mean "standard"\?/,
    '{% render "parts/rows" %}': /AWN_MISSING_VIEW views\/page.liquid:2: .*Did you mean "parts\/row"\?/,
    '{% include "../../package.json" %}': /AWN_MISSING_VIEW views\/page.liquid:2/,
    "{% use-action name %}": /page.liquid:2: .*cannot come from variables/,
  };
  for (const [source, message] of Object.entries(mistakes)) {
    it(`stops at ${source}`, () =>
      assert.rejects(appWith({ ...files, "views/page.liquid": `\n${source}` }, { extensions }), message));
  }

  it("reports every problem when asked to, and none that merely follows from another", () => {
    const found = [];
    const broken = {
      "views/a.liquid": '{% fomr %}\n{{ a | nope }}{% endfomr %}\n{% render "gone" %}{% render "b" %}',
      "views/b.liquid": "{% if %}",
    };
    viewsOf(broken, { report: ({ file, line }) => found.push(`${file}:${line}`) });
    assert.deepEqual(found.sort(), ["views/a.liquid:1", "views/a.liquid:2", "views/a.liquid:3", "views/b.liquid:1"]);
  });

  it("passes over hidden files, other endings and the layouts' public folder", () => {
    const others = { "views/._page.liquid": "{%", "views/notes.txt": "{%", "layouts/public/x.liquid": "{%" };
    assert.deepEqual(viewsOf({ ...files, ...others }).names(), ["parts/row", "standard"]);
  });

  it("reads a file saved with a byte-order mark or as UTF-16", () => {
    assert.equal(render("\uFEFFé"), "é");
    assert.equal(render(Buffer.from("\uFEFFé{{ 1 }}", "utf16le")), "é1");
  });

  it("needs the disk no more once it is done", () => {
    const root = folderWith({ ...files, "views/page.liquid": "{% render name %}" });
    const views = loadViews({ root, folders: [root], tags: [], filters: [], engines: [] });
    rmSync(root, { recursive: true });
    assert.equal(views.find("page").render({ name: "parts/row" }, {}, {}), "row");
  });

  it("finds a partial with its ending, with its folder, or relative to the file", () => {
    const source = '{% render "parts/row.liquid" %}{% render "/views/parts/row" %}{% render "./parts/list" %}';
    const list = '{% render "./row" %}{% render "../parts/row" %}';
    assert.equal(render(source, {}, { files: { ...files, "views/parts/list.liquid": list } }), "row".repeat(4));
  });

  it("finds use-action in layouts and partials, once each", () => {
    const views = viewsOf({
      "views/page.liquid": using('"frame"', component("a", '{% use-action "one" %}{% render "part" %}')),
      "views/part.liquid": '{% if a %}{% use-action "one" %}{% render "part" %}{% endif %}',
      "layouts/frame.liquid": '{% use-action "two", event: "x", var: "y" %}',
    });
    assert.deepEqual(views.find("page").uses, [
      { action: "one", event: undefined },
      { action: "two", event: "x" },
    ]);
  });
});

describe("a second view engine", () => {
  const eta = new Eta();
  const compile = (source) => {
    const template = eta.compile(source);
    return (data) => eta.render(template, data);
  };
  const engines = [{ name: "eta", extension: ".eta", compile }];

  it("renders the files with its ending, with the data and the globals", () => {
    const view = viewsOf({ "views/page.eta": "<%= it.a %><%= it.b %>" }, { engines }).find("page");
    assert.equal(view.render({ a: "<" }, { b: 2 }, {}), "&lt;2");
  });

  it("serves as a partial of a Liquid view", () => {
    const files = { "views/part.eta": "<b><%= it.n %></b>" };
    const source = '{% for n in (1..1) %}{% render "part", n: "<" %}{% include "part" %}{% endfor %}';
    assert.equal(render(source, {}, { files, engines }), "<b>&lt;</b><b>1</b>");
  });

  it("has its file named in its errors", () => {
    assert.throws(() => viewsOf({ "views/page.eta": "<% if ( %>" }, { engines }), /AWN_BAD_TEMPLATE views\/page.eta/);
    const view = viewsOf({ "views/page.eta": "<%= it.a.b %>" }, { engines }).find("page");
    assert.throws(() => view.render({}, {}, {}), /AWN_BAD_TEMPLATE views\/page.eta/);
  });

  it("may not share a name with a Liquid view", () => {
    assert.throws(() => viewsOf({ "views/a.eta": "", "views/a.liquid": "" }, { engines }), /also named "a"/);
  });
});

describe("an outline", () => {
  it("is the tree of tags and filters, with their literal arguments and their lines", () => {
    const source =
      '{% box a: 1, b: x, c %}\n{% if x %}{% show "n" %}{% endif %}{% endbox %}\n{{ "k" | default: x, z: 2 }}';
    const outline = viewsOf({ "views/page.liquid": source }).outline("page");
    assert.equal(outline[0].children[0].name, "show");
    assert.deepEqual(
      everyUse(outline).map(({ kind, name, value, args, attributes, line }) => [
        line,
        kind,
        name,
        value,
        args,
        attributes,
      ]),
      [
        [1, "tag", "box", undefined, [], { a: 1, b: COMPUTED, c: true }],
        [2, "tag", "show", "n", [], {}],
        [3, "filter", "default", "k", [COMPUTED], { z: 2 }],
      ],
    );
  });
});

describe("checking components", () => {
  const layouts = {
    "layouts/base.liquid": `${component("contents", using('"card"'))}{{ aside }}{% render "foot" %}`,
    "layouts/foot.liquid": component("foot"),
    "layouts/card.liquid": component("face"),
    "layouts/middle.liquid": using('"base"', component("contents", component("menu"))),
    "layouts/any.liquid": using("which"),
  };
  const problemsOf = (source) => checkComponents(viewsOf({ ...layouts, "views/page.liquid": source }));
  const overriding = (layout, ...names) => using(layout, names.map((name) => `\n${component(name)}`).join(""));

  it("accepts slots, variables and partials anywhere up the chain", () => {
    assert.deepEqual(problemsOf(overriding('"middle"', "menu", "contents", "aside", "foot")), []);
  });

  it("names a component that the chain lacks, with its line and the likely one", () => {
    const [misspelt, foreign, ...others] = problemsOf(overriding('"middle"', "content", "face"));
    assert.match(misspelt.message, /^AWN_UNKNOWN_COMPONENT views\/page.liquid:2: .*"content". Did you mean "contents"/);
    assert.equal(foreign.line, 3);
    assert.deepEqual(others, []);
  });

  it("says nothing where a layout is chosen while rendering", () => {
    assert.deepEqual(problemsOf(overriding('"any"', "x") + overriding("which", "x")), []);
  });
});
