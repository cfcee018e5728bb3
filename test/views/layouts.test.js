import assert from "node:assert/strict";
import { loadViews } from "#platform/views/load.js";
import { folderWith } from "../support/folder.js";
import { component, render, using } from "./support.js";

const SUPER = "{% layout-super %}";
const base = `<h>{{ title }}</h><m>${component("body", "base")}</m><f>${component("foot", "foot")}</f>`;
const card = `(${component("body", "empty")})`;

function renderPage(source, layouts = {}, data = {}, partials = {}) {
  const on = (shelf, all) => Object.entries(all).map(([name, text]) => [`${shelf}/${name}.liquid`, text]);
  const files = Object.fromEntries([...on("layouts", { base, card, ...layouts }), ...on("views", partials)]);
  return render(source, data, { files });
}

describe("a layout", () => {
  it("fills its slots with overrides, and the rest with their defaults", () => {
    assert.equal(renderPage(using('"base", title: "T"', component("body", "x"))), "<h>T</h><m>x</m><f>foot</f>");
  });

  it("takes an empty override as empty", () => {
    assert.equal(renderPage(using('"card"', component("body"))), "()");
  });

  it("drops loose text and unused components, and keeps the text around the render", () => {
    assert.equal(renderPage(`a${using('"card"', `loose${component("other", "x")}`)}b`), "a(empty)b");
  });

  it("drops the text outside its definition, but not the assigns", () => {
    const defined = "a{% assign n = 2 %}{% layout-definition %}in{{ n }}{% endlayout-definition %}b";
    assert.equal(renderPage(using('"defined"'), { defined }), "in2");
  });

  it("writes what an override replaces at layout-super", () => {
    assert.equal(renderPage(using('"card"', component("body", `${SUPER}+${SUPER}`))), "(empty+empty)");
  });

  it("sees the view's data and its attributes, and shares no assigns with the page", () => {
    const peek = "{{ a }}|{{ b }}|{{ c }}{% assign b = 9 %}";
    assert.equal(
      renderPage(`{% assign b = 2 %}${using('"peek", c: 3')}|{{ b }}|{{ c }}`, { peek }, { a: 1 }),
      "1||3|2|",
    );
  });

  it("renders an override with the variables of the page that wrote it", () => {
    const page = `{% assign title = "page" %}${using('"base", title: "layout"', component("body", "{{ title }}"))}`;
    assert.equal(renderPage(page), "<h>layout</h><m>page</m><f>foot</f>");
  });

  it("takes overrides from conditions and loops, each with its own turn's variables", () => {
    const loop = "{% for n in names %}{% layout-component n %}{{ n }}!{% endlayout-component %}{% endfor %}";
    const page = using('"base"', `${loop}{% if false %}${component("body", "no")}{% endif %}`);
    assert.equal(renderPage(page, {}, { names: ["body", "foot"] }), "<h></h><m>body!</m><f>foot!</f>");
  });

  it("reads a component as a variable, and renders it once however often it is read", () => {
    const aside = "{% if side != blank %}<a>{{ side }}</a>{% else %}none{% endif %}";
    assert.equal(
      renderPage(using('"aside"', component("side", "<i>{% increment n %}</i>")), { aside }),
      "<a><i>0</i></a>",
    );
    assert.equal(renderPage(using('"aside"'), { aside }), "none");
  });

  it("lets a default read the data that has the name of its slot", () => {
    const titled = component("title", "{{ title }}");
    assert.equal(renderPage(using('"titled"', component("title", `${SUPER}!`)), { titled }, { title: "T" }), "T!");
  });

  it("may keep slots in its partials", () => {
    const split = '{% render "top" %}{% include "top" %}';
    assert.equal(renderPage(using('"split"', component("body", "x")), { split, top: card }), "(x)(x)");
  });

  it("may be named by a variable", () => {
    assert.equal(renderPage(using("which"), {}, { which: "card" }), "(empty)");
    assert.throws(
      () => renderPage(using("which"), {}, { which: "cart" }),
      /page.liquid:1: There is no layout "cart".*"card"/,
    );
  });

  it("is replaced by an earlier folder's", () => {
    const root = folderWith({ "layouts/standard.liquid": "own" });
    const builtIn = folderWith({ "layouts/standard.liquid": "built in", "layouts/error.liquid": using('"standard"') });
    const views = loadViews({ root, folders: [root, builtIn], tags: [], filters: [], engines: [] });
    assert.equal(views.find("error").render({}, {}, {}), "own");
  });

  it("is preferred to a view of its name, which is preferred as a partial", () => {
    assert.equal(renderPage(`${using('"card"')}{% render "card" %}`, {}, {}, { card: "view" }), "(empty)view");
  });

  it("says so when it renders itself", () => {
    const error = /AWN_BAD_TEMPLATE layouts\/loop.liquid:2: .* seems to render itself/;
    assert.throws(() => renderPage(using('"loop"'), { loop: `\n${using('"loop"')}` }), error);
  });
});

describe("a chain of layouts", () => {
  it("passes components and attributes through", () => {
    const page = using('"middle", title: "T"', component("body", "x"));
    assert.equal(renderPage(page, { middle: using('"base"', component("foot", "mid")) }), "<h>T</h><m>x</m><f>mid</f>");
  });

  it("lets the middle layout change an attribute", () => {
    const middle = using('"base", title: title | append: " - Admin"');
    assert.match(renderPage(using('"middle", title: "T"'), { middle }), /^<h>T - Admin</);
  });

  it("goes up one layout at each layout-super", () => {
    const middle = using('"card"', component("body", `middle ${SUPER}`));
    assert.equal(renderPage(using('"middle"', component("body", `page ${SUPER}`)), { middle }), "(page middle empty)");
  });

  it("puts the page's component in a slot of the same name inside the middle one's", () => {
    const middle = using('"card"', component("body", `<${component("body", "own")}>`));
    assert.equal(renderPage(using('"middle"', component("body", `x ${SUPER}`)), { middle }), "(<x own>)");
    assert.equal(renderPage(using('"middle"'), { middle }), "(<own>)");
  });

  it("does the same for a variable of that name", () => {
    const middle = using('"card"', component("body", "<{{ body }}>"));
    assert.equal(renderPage(using('"middle"', component("body", "x")), { middle }), "(<x>)");
  });

  it("nests to any depth", () => {
    const level = (n) => using(n === 0 ? '"card"' : `"l${n - 1}"`, component("body", `${n % 10}${component("body")}`));
    const layouts = Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`l${n}`, level(n)]));
    assert.equal(renderPage(using('"l19"', component("body", "x")), layouts), "(01234567890123456789x)");
  });
});

describe("a layout used as a component", () => {
  it("works in a loop, in a partial and inside itself", () => {
    const row = using('"card"', component("body", `{{ n }}${using('"card"', component("body", "{{ n }}"))}`));
    assert.equal(
      renderPage('{% for n in (1..2) %}{% render "row", n: n %}{% endfor %}', {}, {}, { row }),
      "(1(1))(2(2))",
    );
  });

  it("sees the loop that it stands in", () => {
    const item = using('"card"', component("body", "{{ forloop.index }}{{ n }}"));
    assert.equal(renderPage(`{% for n in (7..8) %}${item}{% endfor %}`), "(17)(28)");
  });

  it("does not get the page's component of the same name", () => {
    assert.equal(renderPage(using('"card"', component("body", `x${using('"card"')}`))), "(x(empty))");
    const framed = `${using('"card"')}${component("body")}`;
    assert.equal(renderPage(using('"framed"', component("body", "x")), { framed }), "(empty)x");
    const middle = using('"base"', component("foot", using('"card"')));
    assert.equal(renderPage(using('"middle"', component("body", "x")), { middle }), "<h></h><m>x</m><f>(empty)</f>");
  });

  it("does not get the page's attributes", () => {
    assert.equal(renderPage(using('"card", title: "T"', component("body", using('"t"'))), { t: "{{ title }}" }), "()");
  });
});
