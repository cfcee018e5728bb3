import assert from "node:assert/strict";
import { actionSource, attributesOf, formWith, mistakeOf, pageWith, textsOf, URL } from "./page-with.js";

const TWO = "{ name: field.string({ required: true }), age: field.integer({ required: true }) }";

describe("the form tag", () => {
  it("posts to its action, leaves validation to the server and passes attributes through", async () => {
    const page = await pageWith(`{% form class: "a", data-x: "<", inert: false, hidden: true %}{% endform %}`);
    const expected = { method: "post", action: URL, class: "a", "data-x": "<", hidden: "", novalidate: "" };
    assert.deepEqual({ ...page.find("form").attributes }, expected);
  });

  it("writes the source page before any input, and becomes multipart for a file", async () => {
    const page = await formWith(`{% file "scan" %}`, { fields: "{ scan: field.file() }" });
    assert.equal(page.find("input").getAttribute("name"), "_sourcePage");
    assert.equal(page.find("form").getAttribute("enctype"), "multipart/form-data");
  });

  it("keeps the parameters of a GET form, which has no source page", async () => {
    const page = await pageWith(`{% form method: "get", param-sort: "a b" %}{% text "q" %}{% endform %}`, {
      fields: "{ q: field.string(), sort: field.string() }",
    });
    assert.equal(page.find("form").getAttribute("action"), URL);
    assert.deepEqual(attributesOf(page, "input", "name"), ["sort", "q"]);
    assert.equal(page.input("sort"), "a b");
  });

  it("renders only the body of a partial form", async () => {
    const page = await pageWith(`{% form partial: true %}{% text "name" %}{% endform %}`, { fields: TWO });
    assert.equal(page.html, `<input type="text" name="name" id="name" value="">`);
  });

  for (const [focus, expected] of [
    [`focus: ""`, ["name"]],
    [`focus: "age"`, ["age"]],
    ["", []],
  ]) {
    it(`focuses ${expected[0] ?? "nothing"} with ${focus || "no focus attribute"}`, async () => {
      const page = await pageWith(`{% form ${focus} %}{% text "name" %}{% text "age" %}{% endform %}`, { fields: TWO });
      assert.deepEqual(attributesOf(page, "[autofocus]", "name"), expected);
    });
  }

  it("focuses the first field in error before the named one", async () => {
    const template = `{% form focus: "name" %}{% text "name" %}{% text "age" %}{% submit "save" %}{% endform %}`;
    const page = await (await pageWith(template, { fields: TWO })).submit("save", { name: "Ada" });
    assert.deepEqual(attributesOf(page, "[autofocus]", "name"), ["age"]);
  });

  it("keeps errors and typed text in the form that was posted, of two with one action", async () => {
    const form = (event) => `{% form %}{% errors %}{% field "age" %}{% submit "${event}" %}{% endform %}`;
    const first = await pageWith(form("save") + form("other"), { fields: "{ age: field.integer() }" });
    const page = await first.submit("other", { age: "old" });
    assert.deepEqual(attributesOf(page, "[name=age]", "value"), ["", "old"]);
    const [untouched, posted] = page.findAll("form");
    assert.equal(untouched.querySelector(".error, .error-summary"), null);
    assert.equal(posted.querySelector("a").getAttribute("href"), `#${posted.querySelector("[name=age]").id}`);
    const ids = attributesOf(page, "[id]", "id");
    assert.deepEqual(ids, [...new Set(ids)]);
  });

  it("keeps each row's own hidden id when one of a list of forms fails", async () => {
    const template = `{% for n in (1..3) %}{% form %}{% hidden "id", value: n %}{% text "age" %}
      {% submit "save", value: n %}{% endform %}{% endfor %}`;
    const first = await pageWith(template, { fields: "{ id: field.integer(), age: field.integer() }" });
    const page = await first.submit("save=2", { age: "x" });
    assert.deepEqual(attributesOf(page, "[name=id]", "value"), ["1", "2", "3"]);
    assert.deepEqual(attributesOf(page, "[name=age]", "value"), ["", "x", ""]);
  });

  it("keeps the errors of two actions' forms apart", async () => {
    const body = `{% errors %}{% text "name" %}`;
    const template = `{% form %}${body}{% submit "save" %}{% endform %}{% form "second" %}${body}{% submit "other" %}{% endform %}`;
    const files = { "actions/second.js": actionSource({ fields: TWO }) };
    const page = await (await pageWith(template, { fields: TWO, files })).submit("other", { name: "Ada" });
    assert.deepEqual(attributesOf(page, "[name=name]", "value"), ["", "Ada"]);
    const summaries = page.findAll("form").map((form) => form.querySelectorAll(".error-summary").length);
    assert.deepEqual(summaries, [0, 1]);
  });

  it("shows the errors and typed text of a button that posted to another action", async () => {
    const first = await formWith(
      `{% errors %}{% text "name" %}{% text "age" %}{% submit "other", action: "second" %}`,
      {
        fields: "{ name: field.string(), age: field.string() }",
        files: { "actions/second.js": actionSource({ fields: TWO }) },
      },
    );
    const page = await first.submit("other", { name: "Ada" });
    assert.equal(page.input("name"), "Ada");
    assert.deepEqual(textsOf(page, "form li"), ["Age is a required field."]);
  });

  for (const [template, message] of [
    [`\n{% text "name" %}`, /views\/page.liquid:2: The text tag is outside a form/],
    [`{% form %}{% text "nmae" %}{% endform %}`, /AWN_UNKNOWN_FIELD.*"nmae".*Did you mean "name"/],
    [`{% form %}{% text name %}{% endform %}`, /The text tag has no name/],
    [`{% form %}{% form %}{% endform %}{% endform %}`, /inside another form/],
    [`{% form %}{% option "a" %}{% endform %}`, /outside a select/],
    [`{% form %}{% radio "name" %}{% endform %}`, /has no value/],
    [`{% form %}{% field "name", as: "texarea" %}{% endform %}`, /Did you mean "textarea"/],
  ]) {
    it(`names the mistake in ${template.trim()}`, async () => {
      assert.match(mistakeOf(await pageWith(template, { fields: TWO })), message);
    });
  }
});
