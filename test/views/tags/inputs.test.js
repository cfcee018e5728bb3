import assert from "node:assert/strict";
import { attributesOf, formWith, textsOf } from "./page-with.js";

const GERMAN = { locales: ["de-DE"] };

describe("the input tags", () => {
  it("give back every kind of answer after a failed post, except a password", async () => {
    const first = await formWith(
      `{% text "age" %}{% textarea "story" %}{% password "secret" %}{% checkbox "agreed" %}
       {% checkbox "sizes", value: "s" %}{% checkbox "sizes", value: "m" %}
       {% radio "kind", value: "a" %}{% radio "kind", value: "b" %}
       {% select "days", multiple: true %}{% option 1 %}{% option 2 %}{% option 3 %}{% endselect %}
       {% text "names" %}{% text "names" %}`,
      {
        fields: `{ age: field.integer(), story: field.text(), secret: field.password(), agreed: field.boolean(),
          sizes: field.list(field.string()), kind: field.enum(["a", "b"]), days: field.list(field.integer()),
          names: field.list(field.string()) }`,
      },
    );
    const typed = { age: `"><b>&amp;`, story: "\n</textarea>\nx", agreed: true, kind: "b" };
    const lists = { sizes: ["m"], days: ["1", "3"], names: ["Ada", "Bo"] };
    const page = await first.submit("save", { ...typed, ...lists, secret: "hunter22" });
    assert.equal(page.status, 422);
    for (const [name, value] of Object.entries({ ...typed, ...lists })) assert.deepEqual(page.input(name), value, name);
    assert.doesNotMatch(page.html, /hunter22/);
  });

  it("show the form's value before the tag's own", async () => {
    const page = await formWith(
      `{% text "a", value: "tag" %}{% text "b", value: "tag" %}{% textarea "c" %}x & y{% endtextarea %}`,
      {
        fields: "{ a: field.string(), b: field.string(), c: field.text() }",
        more: `load: () => ({ a: "loaded" }),`,
      },
    );
    assert.deepEqual([page.input("a"), page.input("b"), page.input("c")], ["loaded", "tag", "x & y"]);
  });

  it("clear an unticked box and an emptied select, but not a disabled box", async () => {
    const first = await formWith(
      `{% checkbox "a" %}{% checkbox "b", disabled %}{% select "c", multiple %}{% option "x" %}{% endselect %}`,
      {
        fields: "{ a: field.boolean(), b: field.boolean(), c: field.list(field.string()) }",
        more: `load: () => ({ a: true, b: true, c: ["x"] }),`,
      },
    );
    const page = await first.submit("save", { a: false, c: [] });
    assert.deepEqual({ ...page.form }, { a: false, b: true, c: [] });
  });

  it("do not tick a box again that the person unticked", async () => {
    const first = await formWith(`{% checkbox "a", checked: true %}{% text "n" %}`, {
      fields: "{ a: field.boolean(), n: field.integer() }",
    });
    assert.equal(first.input("a"), true);
    assert.equal((await first.submit("save", { a: false, n: "x" })).input("a"), false);
  });

  it("carry the same number in every kind of input, in a locale with a decimal comma", async () => {
    const first = await formWith(
      `{% text "a" %}{% hidden "b" %}{% text "c", type: "number" %}{% radio "d", value: 1.234 %}
       {% select "e" %}{% option 2.5 %}{% option 1.234 %}{% endselect %}`,
      {
        fields: "{ a: field.number(), b: field.number(), c: field.number(), d: field.number(), e: field.number() }",
        more: "load: () => ({ a: 1.234, b: 1.234, c: 1.234, d: 1.234, e: 1.234 }),",
        config: GERMAN,
      },
    );
    assert.deepEqual([first.input("a"), first.input("b")], ["1,234", "1.234"]);
    const second = await first.submit("save");
    for (const page of [second, await second.submit("save")]) {
      assert.deepEqual(Object.values(page.form), Array(5).fill(1.234));
    }
  });

  it("encrypt a hidden value and the options of an encrypted field", async () => {
    const first = await formWith(
      `{% hidden "id" %}{% select "plan" %}{% option "free" %}A{% endoption %}{% option "gold" %}B{% endoption %}{% endselect %}`,
      {
        fields: "{ id: field.integer({ encrypted: true }), plan: field.string({ encrypted: true }) }",
        more: `load: ({ event }) => (event ? {} : { id: 987654321, plan: "gold" }),`,
      },
    );
    assert.doesNotMatch(first.html, /987654321|gold/);
    assert.deepEqual({ ...(await first.submit("save")).form }, { id: 987654321, plan: "gold" });
  });

  it("write a hidden input for each item of a list, and allow an undeclared one", async () => {
    const page = await formWith(`{% hidden "ids" %}{% hidden "next", value: "/a" %}`, {
      fields: "{ ids: field.list(field.integer()) }",
      more: "load: () => ({ ids: [1000, 2] }),",
    });
    assert.deepEqual([page.input("ids"), page.input("next")], [["1000", "2"], "/a"]);
  });

  it("let a browser cut a text only when asked to", async () => {
    const page = await formWith(`{% text "a" %}{% text "a", maxlength: true %}{% text "a", maxlength: 3 %}`, {
      fields: "{ a: field.string({ maxLength: 9 }) }",
    });
    assert.deepEqual(attributesOf(page, "[name=a]", "maxlength"), [undefined, "9", "3"]);
  });

  it("take a name and an attribute from a capture without escaping them twice", async () => {
    const page = await formWith(
      `{% capture name %}notes['a b']{% endcapture %}{% capture tip %}"{{ "a & b" }}"{% endcapture %}{% text name, title: tip %}`,
      { fields: "{ notes: field.map(field.string()) }" },
    );
    assert.equal(page.find("[type=text]").getAttribute("title"), `"a & b"`);
    assert.deepEqual({ ...(await page.submit("save", { "notes['a b']": "x" })).form.notes }, { "a b": "x" });
  });

  it("format a value as asked", async () => {
    const page = await formWith(`{% text "a", formatPattern: "0.00" %}`, {
      fields: "{ a: field.number({ default: 2 }) }",
    });
    assert.equal(page.input("a"), "2.00");
  });

  it("point a label at its input, also when the input has an id of its own", async () => {
    const first = await formWith(
      `{% label "firstName" %}{% text "firstName", id: "mine" %}{% label "b" %}Bee{% endlabel %}{% text "b" %}`,
      {
        fields: "{ firstName: field.string({ required: true }), b: field.string() }",
      },
    );
    assert.deepEqual(attributesOf(first, "label", "for"), ["mine", "b"]);
    assert.deepEqual(textsOf(first, "label"), ["First Name", "Bee"]);
    assert.deepEqual(attributesOf(await first.submit("save"), "label", "class"), ["error", undefined]);
  });

  it("list a file that is kept through an error, until it is removed", async () => {
    const first = await formWith(`{% file "scans" %}{% text "n" %}`, {
      fields: `{ scans: field.list(field.file({ accept: [".txt", "image/*"] })), n: field.integer() }`,
    });
    assert.equal(first.find("[type=file][multiple]").getAttribute("accept"), ".txt,image/*");
    const page = await first.submit("save", { scans: [{ name: "<a>.txt", content: "x".repeat(1536) }], n: "x" });
    assert.match(page.find(".file-name").text, /^<a>\.txt 1\.5\skB$/);
    assert.equal((await page.submit("save", { n: "1" })).form.scans[0].name, "<a>.txt");
    assert.deepEqual((await page.submit("save", { n: "1", _remove: true })).form.scans, []);
  });
});

describe("the population strategies", () => {
  const submitWith = async (config) => {
    const first = await formWith(`{% text "a" %}{% text "b" %}`, {
      fields: "{ a: field.integer(), b: field.integer() }",
      config,
    });
    const page = await first.submit("save", { a: "007", b: "x" });
    return [page.input("a"), page.input("b")];
  };

  it("show the typed text by default", async () => {
    assert.deepEqual(await submitWith({}), ["007", "x"]);
  });

  it("show the value with value-first, but the typed text of a field in error", async () => {
    assert.deepEqual(await submitWith({ population: "value-first" }), ["7", "x"]);
  });
});

describe("the button tags", () => {
  it("take a caption from the bundle, else the body, else the value, else the name", async () => {
    const page = await formWith(
      `{% submit "other", value: "V" %}B{% endsubmit %}{% button "b", value: "V" %}<b>B</b>{% endbutton %}
       {% button "c", value: "V<" %}{% reset %}`,
      { files: { "locales/en/application.json": { other: "Bundled" } } },
    );
    assert.deepEqual(textsOf(page, "button"), ["Bundled", "B", "V<", "Reset", "Save"]);
    assert.deepEqual(attributesOf(page, "button", "type"), ["submit", "button", "button", "reset", "submit"]);
  });

  it("localise an image button, which fires its event", async () => {
    const page = await formWith(`{% image "other", src: "/en.png", alt: "Go" %}`, {
      config: GERMAN,
      files: { "locales/de/application.json": { "other.src": "/de.png", "other.alt": "Los" } },
    });
    assert.deepEqual(
      { ...page.find("[type=image]").attributes },
      { type: "image", name: "other", src: "/de.png", alt: "Los" },
    );
    assert.equal((await page.submit("other")).event, "other");
  });
});
