import assert from "node:assert/strict";
import { appWith } from "../support/app.js";

const textsOf = (page, selector) => page.findAll(selector).map(({ text }) => text.trim().replace(/\s+/g, " "));
const appOf = (definition, files, config) => appWith({ "wizards/w.json": definition, ...files }, { config });
const messagesOf = (page) => page.errors.map(({ message }) => message);
const required = (type, label, more) => ({ type, label, required: true, ...more });
const OWNS = { title: "Assets", steps: { asset: { fields: { owns: required("boolean", "Do you own the asset?") } } } };

describe("a wizard's wording", () => {
  it("makes a lone question the heading, once, and names the service and any error in the title", async () => {
    const page = await (await appOf(OWNS)).get("/w");
    assert.deepEqual(textsOf(page, "title, h1"), ["Do you own the asset? – Assets", "Do you own the asset?"]);
    const refused = await page.submit("next");
    assert.equal(refused.find("title").text, "Error: Do you own the asset? – Assets");
    assert.equal(refused.find("main").text.split("Do you own").length, 2);
    assert.deepEqual(textsOf(refused, "legend h1, .error-summary[autofocus] a"), [
      "Select yes or no",
      "Do you own the asset?",
    ]);
  });

  it("leaves the heading to a layout that writes its own", async () => {
    const layout =
      '{% layout-definition %}<h1>{{ title }}</h1>{% layout-component "contents" %}{% endlayout-component %}{% endlayout-definition %}';
    const page = await (await appOf({ ...OWNS, layout: "own" }, { "layouts/own.liquid": layout })).get("/w");
    assert.deepEqual(textsOf(page, "h1, legend .visually-hidden"), ["Do you own the asset?", "Do you own the asset?"]);
  });

  it("says what to do, whatever the label's grammar", async () => {
    const cases = [
      [required("date", "When were you born?", { short: "date of birth" }), "", "Enter your date of birth"],
      [required("string", "Name?", { short: "the site's name" }), "", "Enter the site's name"],
      [required("string", "What is your National Insurance number?"), "", "Enter your National Insurance number"],
      [required("string", "Full name"), "", "Enter full name"],
      [required("string", "VAT number"), "", "Enter VAT number"],
      [required("text", "Describe the damage"), "", "Enter an answer"],
      [required("integer", "How many live there?"), "", "Enter an answer"],
      [required("enum", "Which one?", { values: ["a", "b"] }), undefined, "Select an option"],
      [required("list", "Which?", { item: { type: "enum", values: ["a"] } }), undefined, "Select at least one option"],
      [required("boolean", "I agree", { as: "checkbox" }), undefined, "Tick the box to continue"],
      [required("file", "Plan"), undefined, "Select a file"],
      [required("integer", "How many?", { min: 2 }), "1", "Enter 2 or more"],
      [required("date", "When?", { max: "2030-01-01" }), "1/1/2031", /^Enter .*2030 or earlier$/],
      [required("integer", "How many?"), "1.5", /^Enter a whole number, like/],
      [required("string", "Code", { mask: "\\d+" }), "x", "Enter code in the correct format"],
      [required("integer", "Age?", { max: 9, errors: { max: "Too old" } }), "10", "Too old"],
      [required("integer", "Age?", { errors: { invalid: "Use digits" } }), "x", "Use digits"],
    ];
    const fields = Object.fromEntries(cases.map(([field], index) => [`f${index}`, field]));
    const typed = Object.fromEntries(cases.flatMap(([, text], index) => (text ? [[`f${index}`, text]] : [])));
    const page = await (await (await appOf({ steps: { all: { fields } } })).get("/w")).submit("next", typed);
    for (const [index, [, , expected]] of cases.entries()) {
      const { message } = page.errors.find(({ field }) => field === `f${index}`);
      (typeof expected === "string" ? assert.equal : assert.match)(message, expected);
    }
    assert.equal(page.errors[0].key, "validation.required.valueNotPresent");
    assert.deepEqual(textsOf(page, ".error-summary a").slice(4, 7), [
      "Enter VAT number",
      "Describe the damage: Enter an answer",
      "How many live there? Enter an answer",
    ]);
  });

  it("lets the bundles win, in their own language only", async () => {
    const own = required("string", "Q?", { errors: { required: "Declared" } });
    const fields = { a: own, b: own, c: required("string", "C"), d: required("string", "D?", { short: "name" }) };
    const files = {
      "locales/en/application.json": {
        "w.a.valueNotPresent": "For a",
        "validation.required.valueNotPresent": "Need {0}",
      },
      "locales/cy/application.json": { "w.a.errors.required": "Ar gyfer a", "w.d": "Enw?" },
    };
    const client = await appOf({ steps: { all: { fields } } }, files, { locales: ["en", "cy"] });
    assert.deepEqual(messagesOf(await (await client.get("/w")).submit("next")), [
      "For a",
      "Declared",
      "Need C",
      "Need name",
    ]);
    const welsh = { headers: { "accept-language": "cy" } };
    const refused = await (await client.get("/w", welsh)).submit("next", {}, welsh);
    assert.deepEqual(messagesOf(refused), ["Ar gyfer a", "Declared", "Rhowch ateb", "Rhowch ateb"]);
  });
});

describe("a wizard's pages", () => {
  const ask = (section, name, more) => ({
    section,
    fields: { [name]: { type: "string", label: `${name}?` } },
    ...more,
  });
  const LONG = {
    tasks: false,
    sections: { you: { title: "About you" }, site: { title: "The site" } },
    steps: {
      a: { section: "you", fields: { a: { type: "string", label: "Who?", short: "full name" } } },
      b: ask("you", "b", { when: 'a == "x"' }),
      c: ask("site", "c", { title: "Access" }),
      d: ask("you", "d"),
      pets: ask("site", "pet", { repeat: { title: "{{ pet }}", heading: "Your pets" } }),
    },
  };

  it("keep one total of steps, list items above the buttons, and group the review by section", async () => {
    let page = await (await appOf(LONG)).get("/w");
    const counts = [];
    for (const values of [{ a: "y" }, {}, {}]) {
      counts.push(textsOf(page, ".wizard-progress span")[1]);
      page = await page.submit("next", values);
    }
    assert.deepEqual(counts, ["Step 1 of 6", "Step 3 of 6", "Step 4 of 6"]);
    page = await page.submit("add", { pet: "Rex" });
    assert.deepEqual(textsOf(page, ".wizard-items h2, .wizard-items dt, .buttons [name=next]"), [
      "Your pets",
      "Rex",
      "Continue",
    ]);
    page = await page.submit("next");
    assert.deepEqual(textsOf(page, ".wizard h2, .wizard h3, .wizard h4, .wizard dt"), [
      ...["About you", "Full name", "d?"],
      ...["The site", "Access", "c?", "Pets", "Rex", "pet?"],
    ]);
  });
});
