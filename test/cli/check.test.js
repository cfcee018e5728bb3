import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { findProblems } from "#platform/app/check/problems.js";
import { runCommand } from "../support/command.js";
import { folderWith } from "../support/folder.js";

const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));

const actionOf = (definition) => `import { action, field, forward, localizableError, redirect } from "awning";
export default action({ ${definition} });`;

const FILES = {
  "actions/signup.js": actionOf(`url: "/signup", view: "signup",
    fields: { email: field.email(), rows: field.list(field.object({ name: field.string() })) },
    events: { save: () => redirect("search"), peek: { get: true, handle: () => forward("signup") } }`),
  "actions/search.js": actionOf('url: "/search/{term}", view: "search", fields: { term: field.string() }'),
  "views/signup.liquid": "",
  "views/search.liquid": "",
  "public/site.css": "",
};

async function problemsOf(files) {
  return (await findProblems(folderWith({ ...FILES, ...files }))).problems.map(({ message }) => message);
}

async function assertFinds(files, ...patterns) {
  const problems = await problemsOf(files);
  assert.equal(problems.length, patterns.length, problems.join("\n"));
  patterns.forEach((pattern, index) => assert.match(problems[index], pattern));
}

const inForm = (body) => `{% form %}${body}{% endform %}`;
const inLayout = (layout, component, body) =>
  `{% layout-render "${layout}" %}{% layout-component "${component}" %}${body}{% endlayout-component %}{% endlayout-render %}`;
const TWO_LOCALES = { "awning.config.json": { locales: ["en-US", "de-DE"] } };

describe("awning check", () => {
  it("reads a body with no component as the contents", async () => {
    const bare = (layout, body) => `{% layout-render "${layout}" %}${body}{% endlayout-render %}`;
    const view = `${bare("standard", inForm('{% fragment "a" %}{% text "emial" %}{% endfragment %}'))}\n${bare("plain", "x")}`;
    const files = { "views/signup.liquid": view, "layouts/plain.liquid": "No slot" };
    await assertFinds(files, /:1: "emial" is not a field/, /:2: The layout "plain" has no component "contents"/);
  });

  const examples = readdirSync(join(REPOSITORY, "docs/examples")).map((name) => `docs/examples/${name}`);
  for (const folder of ["sample-bugzooky", "starter", ...examples]) {
    it(`is clean on ${folder}`, async () => {
      const { code, stdout, stderr } = await runCommand(["check", folder], { cwd: REPOSITORY });
      assert.match(stdout + stderr, /^No problems/);
      assert.equal(code, 0);
    });
  }

  it("reports every kind of mistake in one run, and writes nothing", async () => {
    const lines = [
      '{% form %}{% text "emial" %}',
      '{% submit "sav" %}{% endform %}',
      '{% link "serch" %}',
      inLayout("standrd", "contents", ""),
      inLayout("standard", "content", ""),
      "{{ 1 | upcas }}",
      '{{ "titel" | t }}',
    ];
    const root = folderWith({
      ...FILES,
      ...TWO_LOCALES,
      "views/signup.liquid": lines.join("\n"),
      "locales/en/application.yaml": "\ntitle: T",
      "locales/de/application.yaml": "titl: T",
    });
    const { code, stdout, stderr } = await runCommand(["check", root]);
    assert.deepEqual(stdout.trim().split("\n"), [
      'AWN_MISSING_MESSAGE locales/en/application.yaml:2: The message "title" is missing in de-DE. It has a key that en-US lacks. Did you mean "titl"?',
      'AWN_UNKNOWN_FIELD views/signup.liquid:1: "emial" is not a field of actions/signup.js. Did you mean "email"?',
      'AWN_UNKNOWN_EVENT views/signup.liquid:2: "sav" is not an event of actions/signup.js. Did you mean "save"?',
      'AWN_UNKNOWN_ACTION views/signup.liquid:3: There is no action "serch". Did you mean "search"?',
      'AWN_MISSING_LAYOUT views/signup.liquid:4: There is no layout "standrd". Did you mean "standard"?',
      'AWN_UNKNOWN_COMPONENT views/signup.liquid:5: The layout "standard" has no component "content". Did you mean "contents"?',
      'AWN_UNKNOWN_FILTER views/signup.liquid:6: There is no filter "upcas". Did you mean "upcase"?',
      'AWN_MISSING_MESSAGE views/signup.liquid:7: The message "titel" is missing in en-US. Did you mean "title"?',
    ]);
    assert.deepEqual({ code, stderr }, { code: 1, stderr: "8 problems in 2 actions and 2 locales.\n" });
    assert.ok(!existsSync(join(root, "data")));
  });

  const wrongViews = [
    [inForm('{% field "rows[0].nmae" %}'), /Did you mean "rows.name"/],
    [inForm('{% select name: "emial" %}{% endselect %}'), /"emial" is not a field/],
    [inForm('{% label "emial" %}'), /"emial" is not a field/],
    [inForm('{% errors "emial" %}'), /"emial" is not a field/],
    [inForm('{% if x %}{% text "emial" %}{% endif %}'), /"emial" is not a field/],
    [inForm('{% submit "save", action: "search" %}'), /"save" is not an event of actions\/search.js/],
    [inLayout("standard", "contents", inForm('{% text "emial" %}')), /"emial" is not a field/],
    ['{% form focus: "emial" %}{% endform %}', /"emial" is not a field/],
    ['{% form "search" %}{% text "email" %}{% endform %}', /"email" is not a field of actions\/search.js/],
    ['{% form "serch" %}{% text "email" %}{% endform %}', /no action "serch"/],
    ['{% form event: "sav" %}{% endform %}', /Did you mean "save"/],
    ['{% text "email" %}', /The text tag is outside a form/],
    ['{% url "signup", event: "pek" %}', /Did you mean "peek"/],
    ['{% link event: "save" %}', /"save" of actions\/signup.js does not answer a GET/],
    ['{% link "/singup?a=1" %}', /answers at "\/singup"\. Did you mean "\/signup"/],
    ['{% url "/stie.css" %}', /Did you mean "\/site.css"/],
    ['{% use-action "serch" %}', /Did you mean "search"/],
    ['{% use-action "signup", event: "save" %}', /does not answer a GET/],
  ];
  for (const [view, pattern] of wrongViews) {
    it(`finds the mistake in ${view}`, () =>
      assertFinds({ "views/signup.liquid": `\n${view}` }, new RegExp(`views/signup.liquid:2: .*${pattern.source}`)));
  }

  const rightViews = [
    inForm('{% text name %}{% text "rows[" | append: i | append: "].name" %}{% submit event %}{% submit %}'),
    inForm(
      '{% text "rows[3].name" %}{% hidden "anything" %}{% button "toggle" %}{% submit "email" %}{% label for: "x" %}',
    ),
    '{% form "/search/cats", method: "get" %}{% text "term" %}{% submit "go" %}{% endform %}',
    '{% form target %}{% text "whatever" %}{% endform %}',
    '{% link target %}{% link href: "/served/by/the/host" %}{% link "https://example.org/" %}{% link "#top" %}{% link "/" %}',
    '{% url "/site.css" %}{% url "/search/dogs?page=2" %}{% url "/search/" %}{% url "/_awning/awning.css" %}{% url event: "save" %}',
    '{{ key | t }}{{ "a." | append: b | t }}{{ "awning.layout.skip" | t }}',
    '{% comment %}{% text "nothing" %}{% endcomment %}',
  ];
  for (const view of rightViews) it(`accepts ${view}`, () => assertFinds({ "views/signup.liquid": view }));

  it("checks a partial against each form that draws it", async () => {
    const files = {
      "views/signup.liquid": '{% form "search" %}{% render "box" %}{% endform %}',
      "views/box.liquid": '{% text "term" %}',
    };
    await assertFinds(files);
    await assertFinds(
      { ...files, "views/search.liquid": '{% form "signup" %}{% include "box" %}{% endform %}' },
      /views\/box.liquid:1: "term" is not a field of actions\/signup.js/,
    );
  });

  it("lets a shared partial hold a field for only one of its forms, under a condition", () =>
    assertFinds({
      "views/signup.liquid": inForm('{% render "box" %}'),
      "views/search.liquid": inForm('{% render "box", full: true %}'),
      "views/box.liquid": '{% if full %}{% text "term" %}{% endif %}{% if more %}{% render "box" %}{% endif %}',
    }));

  it("follows a component into the form that its layout opens", () =>
    assertFinds(
      {
        "layouts/finder.liquid":
          '{% form "search" %}{% layout-component "inputs" %}{% endlayout-component %}{% endform %}',
        "views/signup.liquid": inLayout("finder", "inputs", '{% text "term" %}\n{% text "email" %}'),
      },
      /signup.liquid:2: "email" is not a field of actions\/search.js/,
    ));

  it("checks a view that only forward shows against the action that names it", () =>
    assertFinds(
      {
        "actions/pay.js": actionOf('fields: { card: field.string() }, events: { go: () => forward("confirm", {}) }'),
        "views/confirm.liquid": inForm('{% text "card" %}\n{% text "crad" %}'),
        "views/unseen.liquid": inForm('{% text "anything" %}'),
      },
      /confirm.liquid:2: "crad" is not a field of actions\/pay.js/,
    ));

  it("finds the names in code that lead nowhere, and passes over comments and strings", () =>
    assertFinds(
      {
        "actions/pay.js": actionOf(`view: "serch", events: {
          a: () => forward('singup'), // forward("commented")
          b: () => redirect("serch", { anchor: 'redirect("quoted")' }),
          c: ({ form }) => forward("sign" + form.x, localizableError("pay.late")) }`),
      },
      /pay.js:2: There is no view "serch"/,
      /pay.js:3: There is no view "singup"\. Did you mean "signup"/,
      /pay.js:4: There is no action "serch"/,
      /pay.js:5: The message "pay.late" is missing in en-US/,
    ));

  it("checks a wizard step's view against that step", () =>
    assertFinds(
      {
        "wizards/trip.yaml":
          "steps:\n  one: { view: one, fields: { town: { type: string } } }\n  two: { fields: { day: { type: date } } }",
        "views/one.liquid": inForm(
          '{% field "town" %}{% submit "next" %}{% link "trip" %}{% link "/trip" %}\n{% field "day" %}\n{% submit "nxt" %}',
        ),
      },
      /one.liquid:2: "day" is not a field of .*wizards\/trip.yaml/,
      /one.liquid:3: "nxt" is not an event.*Did you mean "next"/,
    ));

  it("leaves a plain path to middleware, and a replaced tag to its extension", () =>
    assertFinds({
      "extensions/own.js":
        'import { middleware, tag } from "awning"; export const all = [middleware({ name: "m", handle() {} }), tag({ name: "text", render() {} })];',
      "views/signup.liquid": '{% link "/sign-up" %}{% text "free" %}',
    }));

  it("asks no locale for what it inherits, nor the first for what is declared elsewhere", () =>
    assertFinds({
      "awning.config.json": { locales: ["en-US", "en-GB", "de-DE", "ja"] },
      "locales/en/application.yaml":
        "signup.title: T\nn_one: a\nn_other: b\nvalidation.required.valueNotPresent: Needed.",
      "locales/de/application.yaml": "signup.title: T\nn_one: a\nn_other: b",
      "locales/ja/application.yaml": "signup.title: T\nn_other: b",
      "views/signup.liquid": '{{ "title" | t }}{{ "n" | t: 2 }}',
    }));

  it("accepts a label that only the translation has", () =>
    assertFinds({ ...TWO_LOCALES, "locales/de/application.yaml": "email: E-Mail" }));

  it("reports a broken bundle and a broken migration beside the rest", () =>
    assertFinds(
      {
        "locales/en/application.json": "{",
        "migrations/1.js": "export default (",
        "views/signup.liquid": "{{ 1 | nope }}",
      },
      /locales\/en\/application.json/,
      /migrations\/1.js/,
      /AWN_UNKNOWN_FILTER/,
    ));

  it("says when it could not check the messages", async () => {
    const factory =
      'import { bundleFactory } from "awning"; export default bundleFactory({ name: "db", load: ({ services }) => services.texts.all() });';
    const { problems, summary } = await findProblems(
      folderWith({ "extensions/db.js": factory, "views/a.liquid": '{{ "k" | t }}' }),
    );
    assert.deepEqual(problems, []);
    assert.match(summary, /Messages were not checked/);
  });
});

describe("awning check, for someone who comes from Stripes", () => {
  it("points from param and actionBean to their equivalents", async () => {
    await assertFinds({ "views/signup.liquid": '{% param "id" %}' }, /no tag "param".*link "bug", id:/);
    await assertFinds({ "views/signup.liquid": "\n{{ actionBean.email }}" }, /signup.liquid:2: .*form\.email/);
  });

  it("lets an application's own actionBean be", async () => {
    await assertFinds({ "views/signup.liquid": "{% assign actionBean = form %}{{ actionBean.email }} actionBean" });
  });

  it("finds a key with no text, however the code asks for it", async () => {
    const code = `import { converter, scopedError } from "awning";
      export default converter({ name: "code", convert: (text, { fail }) => fail("code.invalid") });
      export const more = ({ t }) => [t("greeting"), t("A sentence."), scopedError("shop", "closed"), scopedError("shop", "taken")];`;
    const files = { "extensions/code.js": code.replace("export const", "const") };
    await assertFinds(
      { ...files, "locales/en-US/application.json": { "email.taken": "Taken" } },
      /code.js:2: .*"code.invalid" is missing/,
      /"greeting" is missing/,
      /"shop.closed" is missing/,
    );
  });
});
