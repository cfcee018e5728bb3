import assert from "node:assert/strict";
import { runInNewContext } from "node:vm";
import { attributesOf, pageWith, textsOf } from "./page-with.js";

const files = {
  "actions/bug.js": `import { action, field, json } from "awning";
    export default action({
      url: "/bugs/{id}",
      fields: { id: field.integer(), q: field.string() },
      model: () => ({ count: 7 }),
      events: { show: { get: true, handle: () => json({}) } },
    });`,
};

describe("the link and url tags", () => {
  it("make parameters of declared fields, and attributes of the rest", async () => {
    const page = await pageWith(
      `{% link "bug", id: 1000, q: "a&b", param-x: 1, anchor: "top", rel: "next" %}Go{% endlink %}`,
      { files },
    );
    assert.equal(page.html, `<a href="/bugs/1000?q=a%26b&amp;x=1#top" rel="next">Go</a>`);
  });

  it("print or assign an address, with every attribute as a parameter", async () => {
    const page = await pageWith(
      `{% url "bug", id: 3, rel: nil, x: 1, var: "to" %}[{{ to }}] {% url "bug", params: p %}`,
      {
        files,
        more: `model: () => ({ p: { id: 4, x: [1, 2] } }),`,
      },
    );
    assert.equal(page.html, "[/bugs/3?x=1] /bugs/4?x=1&amp;x=2");
  });

  it("add parameters to another site's address, and show it when there is no body", async () => {
    const page = await pageWith(`{% link "https://example.org/?a=1#b", param-c: "d e" %}`);
    assert.deepEqual(textsOf(page, "a[href]"), ["https://example.org/?a=1&c=d%20e#b"]);
  });

  it("never make a live link of an address that runs a script", async () => {
    const addresses = ["javascript:alert(1)", " JaVa\tScript:alert(1)", "\u0001javascript:x", "data:text/html,x"];
    const page = await pageWith(
      `{% for a in all %}{% link a %}x{% endlink %}{% link href: a %}x{% endlink %}<i>{% url a %}</i>
       {% form %}{% submit "save", formaction: a %}{% endform %}{% endfor %}`,
      { more: `model: () => ({ all: ${JSON.stringify(addresses)} }),` },
    );
    assert.deepEqual(attributesOf(page, "a", "href"), Array(8).fill(undefined));
    assert.deepEqual(textsOf(page, "i"), Array(4).fill("#"));
    assert.equal(page.find("[formaction]"), null);
  });

  it("never read href as the name of an action", async () => {
    const page = await pageWith(`{% link href: "bug" %}x{% endlink %}{% link href: nil %}y{% endlink %}`, { files });
    assert.deepEqual(attributesOf(page, "a", "href"), ["bug", undefined]);
  });
});

describe("the use-action tag", () => {
  it("gives a view another action's model", async () => {
    const page = await pageWith(`{% use-action "bug", var: "b" %}{{ b.count }} {% use-action "bug" %}{{ count }}`, {
      files,
    });
    assert.equal(page.html, "7 7");
  });
});

describe("the field-metadata tag", () => {
  const fields = `{ a: field.string({ required: true, mask: /\\d+/, label: "</script><!--" }), b: field.object({ c: field.long({ max: 5n }) }) }`;

  it("gives a script the rules, with a nonce that the security policy allows", async () => {
    const page = await pageWith(`{% field-metadata var: "rules" %}`, { fields });
    const script = page.find("script");
    assert.ok(page.headers["content-security-policy"].includes(`'nonce-${script.getAttribute("nonce")}'`));
    assert.doesNotMatch(script.rawText, /</);
    const rules = JSON.parse(runInNewContext(`${script.rawText} JSON.stringify(rules)`));
    assert.deepEqual(rules.a, { label: "</script><!--", type: "string", required: true, mask: "\\d+" });
    assert.equal(rules["b.c"].max, "5");
  });

  it("writes JSON of the named fields when it has no variable", async () => {
    const page = await pageWith(`{% field-metadata fields: "b.c" %}`, { fields });
    assert.deepEqual(Object.keys(JSON.parse(page.find(`[type="application/json"]`).rawText)), ["b.c"]);
  });
});

describe("the filters", () => {
  it("t looks under the action first, and escapes its parameters once", async () => {
    const page = await pageWith(`{% capture who %}{{ "<Ada>" }}{% endcapture %}{{ "hello" | t: who, 1000 }}`, {
      files: { "locales/en/application.json": { hello: "No", "page.hello": "Hello {0}, {1}" } },
    });
    assert.equal(page.html, "Hello &lt;Ada&gt;, 1,000");
  });

  it("format writes by the locale, with a type and a pattern", async () => {
    const template = `{{ 34.5 | format }}|{{ nil | format }}|{{ 2 | format: pattern: "0.00" }}|{{ d | format: "date", "long" }}`;
    const page = await pageWith(template, {
      more: `model: () => ({ d: new Date("2026-03-01T12:00:00Z") }),`,
      config: { locales: ["de-DE"] },
    });
    assert.equal(page.html, "34,5||2,00|1. März 2026");
  });
});
