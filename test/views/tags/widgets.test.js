import assert from "node:assert/strict";
import { attributesOf, formWith, mistakeOf, pageWith, textsOf, URL } from "./page-with.js";

const widget = (name, source) => ({ [`layouts/widgets/${name}.liquid`]: source });
const extension = (source) => ({ "extensions/own.js": `import { fieldType, html, tag } from "awning"; ${source}` });
const GERMAN = { locales: ["de-DE"] };
const PLAN = { name: "plan.txt", type: "text/plain", content: "A plan" };

describe("a replaced widget", () => {
  it("may be one line, and its box can be ticked and unticked", async () => {
    const first = await formWith(`{% field "news" %}`, {
      fields: "{ news: field.boolean() }",
      more: "load: () => ({ news: true }),",
      files: widget(
        "checkbox",
        `<label><input type="checkbox" id="{{ field.id }}" name="{{ field.name }}" value="true"{% if field.checked %} checked{% endif %}> {{ field.label }}</label>`,
      ),
    });
    assert.deepEqual([textsOf(first, "label"), first.input("news")], [["News"], true]);
    const unticked = await first.submit("save", { news: false });
    assert.deepEqual([unticked.form.news, unticked.input("news")], [false, false]);
    assert.equal((await unticked.submit("save", { news: true })).form.news, true);
  });

  it("may come from a pack, and the application's own wins", async () => {
    const page = await formWith(`{% field "x" %}`, {
      fields: "{ x: field.string() }",
      config: { extensions: ["theme"] },
      files: {
        "theme/layouts/widgets/text.liquid": `<input class="theme" name="{{ field.name }}">`,
        "theme/layouts/widgets/button.liquid": `<button class="theme">{{ field.label }}</button>`,
        ...widget("button", `<button class="own">{{ field.label }}</button>`),
      },
    });
    assert.deepEqual(attributesOf(page, "[name=x], button", "class"), ["theme", "own"]);
  });

  it("clears nothing when it writes no input", async () => {
    const first = await formWith(`{% field "news" %}`, {
      fields: "{ news: field.boolean() }",
      more: "load: () => ({ news: true }),",
      files: widget("checkbox", "<p>{{ field.label }}: {{ field.checked }}</p>"),
    });
    assert.equal((await first.submit("save")).form.news, true);
  });

  it("may ask for a list in a multi-select, which can be emptied", async () => {
    const first = await formWith(`{% field "crops" %}`, {
      fields: `{ crops: field.list(field.enum(["fruit", "beans"])) }`,
      more: `load: () => ({ crops: ["beans"] }),`,
      files: widget(
        "checkboxes",
        `<select name="{{ field.name }}" multiple>{% for choice in field.choices %}
          <option value="{{ choice.value }}"{% if choice.checked %} selected{% endif %}>{{ choice.label }}</option>
        {% endfor %}</select>`,
      ),
    });
    assert.deepEqual(first.input("crops"), ["beans"]);
    assert.deepEqual((await first.submit("save", { crops: [] })).form.crops, []);
  });

  it("keeps a file through an error, although it lists none", async () => {
    const first = await formWith(`{% field "plan" %}{% field "n" %}`, {
      fields: "{ plan: field.file({ required: true }), n: field.integer() }",
      files: widget("file", `<input type=file name='{{ field.name }}'>`),
    });
    assert.equal(first.find("form").getAttribute("enctype"), "multipart/form-data");
    const failed = await first.submit("save", { plan: PLAN, n: "x" });
    const page = await failed.submit("save", { n: "1" });
    assert.deepEqual([failed.status, page.status, page.form.plan.name], [422, 200, "plan.txt"]);
  });

  for (const [type, as, shown] of [
    ["text", "number", "1234,5"],
    ["number", "text", "1234.5"],
  ]) {
    it(`gets a number in the notation of the ${type} input that it writes`, async () => {
      const first = await formWith(`{% field "n", as: "${as}" %}`, {
        fields: "{ n: field.number({ default: 1234.5 }) }",
        config: GERMAN,
        files: widget("text", `<input type="${type}" name="{{ field.name }}" value="{{ field.value }}">`),
      });
      assert.equal(first.input("n"), shown);
      assert.equal((await first.submit("save")).form.n, 1234.5);
      assert.equal((await first.submit("save", { n: "1.500" })).form.n, type === "text" ? 1500 : 1.5);
      const failed = await first.submit("save", { n: "viele" });
      assert.deepEqual([failed.input("n"), attributesOf(failed, "[name=n]", "type")], ["viele", ["text"]]);
    });
  }

  it("can print, read, extend and loop over its attributes, which stay text", async () => {
    const page = await formWith(`{% field "n", class: "own", title: '"><b>', hidden: false %}`, {
      fields: "{ n: field.integer({ min: 0, required: true }) }",
      files: widget(
        "text",
        `<input name="{{ field.name }}" {{ field.attributes | with_attributes: class: "theme", required: false }}>
        <p>{{ field.attributes.inputmode }}</p>{% for pair in field.attributes %}<i>{{ pair[0] }}</i>{% endfor %}`,
      ),
    });
    const expected = { name: "n", class: "theme own", inputmode: "numeric", size: "14", title: '"><b>' };
    assert.deepEqual(page.find("[name=n]").attributes, expected);
    assert.deepEqual(textsOf(page, "p, i"), ["numeric", "class", "inputmode", "size", "required", "title"]);
  });

  it("has what a design system needs, for fields, the summary and buttons", async () => {
    const files = {
      ...widget(
        "radios",
        `<fieldset aria-describedby="{{ field.describedBy }}" data-state="{{ field.group }} {{ field.invalid }} {{ field.required }}">
          <p id="{{ field.hintId }}">{{ field.hint }}</p><p id="{{ field.errorId }}">{{ field.errors | join: " " }}</p>
          {% for choice in field.choices %}<input type="radio" id="{{ choice.id }}" name="{{ field.name }}" value="{{ choice.value }}">{% endfor %}
        </fieldset>`,
      ),
      ...widget("error-summary", `<ol>{% for e in field.errors %}<a href="{{ e.href }}">{{ e }}</a>{% endfor %}</ol>`),
      ...widget("button", `<button name="{{ field.name }}" class="theme-{{ field.kind }}">{{ field.label }}</button>`),
    };
    const first = await formWith(`{% errors %}{% field "soil" %}{% submit "other", class: "danger", label: "Drop" %}`, {
      fields: `{ soil: field.enum(["clay", "sand"], { required: true, hint: "Dig first", label: "Soil & rock" }) }`,
      files,
    });
    const page = await first.submit("save");
    const message = "Soil & rock is a required field.";
    const fieldset = page.find("fieldset[data-state='true true true']");
    const described = fieldset.getAttribute("aria-describedby").split(" ");
    assert.deepEqual(
      described.map((id) => page.find(`#${id}`).text),
      ["Dig first", message],
    );
    assert.deepEqual(attributesOf(page, "[type=radio]", "id"), ["soil", "soil--option"]);
    assert.deepEqual([attributesOf(page, "ol a", "href"), textsOf(page, "ol a")], [["#soil"], [message]]);
    assert.deepEqual(attributesOf(page, "button", "class"), ["theme-danger", "theme-primary"]);
    assert.deepEqual(textsOf(page, "button"), ["Drop", "Save"]);
  });
});

describe("a replaced field tag", () => {
  const plain = (markup) =>
    extension(`export const field = tag({ name: "field", render: ({ value }) => html\`${markup}\` });`);

  it("can have its box unticked and its multi-select emptied", async () => {
    const first = await formWith(`{% field "news" %}`, {
      fields: `{ news: field.boolean(), crops: field.list(field.enum(["beans"])) }`,
      more: `load: () => ({ news: true, crops: ["beans"] }),`,
      files: plain(
        '<INPUT title="a > b" name=${value} TYPE=checkbox checked><select multiple name="crops"><option selected>beans</option></select>',
      ),
    });
    assert.deepEqual(attributesOf(first, "[name=_shown]", "value"), ["news crops"]);
    const { form } = await first.client.post(URL, { save: "", _shown: "news crops" });
    assert.deepEqual(form, { news: false, crops: [] });
  });

  it("gets a multipart form that keeps its file", async () => {
    const first = await formWith(`{% field "plan" %}{% text "n" %}`, {
      fields: "{ plan: field.file({ required: true }), n: field.integer() }",
      files: plain('<input type="file" name="${value}">'),
    });
    const failed = await first.submit("save", { plan: PLAN, n: "x" });
    assert.equal((await failed.submit("save", { n: "1" })).form.plan.name, "plan.txt");
  });

  it("has its number input read in a machine's notation", async () => {
    const first = await formWith(`{% field "n" %}`, {
      fields: "{ n: field.number() }",
      config: GERMAN,
      files: plain('<input type="number" name="${value}">'),
    });
    assert.equal((await first.submit("save", { n: "1.500" })).form.n, 1.5);
  });

  const BOX = '<input type="checkbox" name="news">';
  for (const markup of [
    `<!-- ${BOX} -->`,
    `<script>"${BOX}"</script>`,
    `<textarea>${BOX}</textarea>`,
    `<fieldset disabled><fieldset></fieldset>${BOX}</fieldset>`,
    '<input type="checkbox" name="news" disabled>',
    '<input type="checkbox" name="news" form="other">',
    '<input title="type=checkbox" data-name="x" name="news">',
    '<my-icon name="news"></my-icon>',
  ]) {
    it(`clears nothing for ${markup}`, async () => {
      const page = await formWith(`{% field "news" %}<input type="checkbox" name="after">`, {
        fields: "{ news: field.boolean(), after: field.boolean() }",
        files: plain(markup),
      });
      assert.deepEqual(attributesOf(page, "[name=_shown]", "value"), ["after"]);
    });
  }
});

describe("a field type's widget", () => {
  const HEIGHT = extension(`export const height = fieldType({
    name: "height",
    parts: ["feet", "inches"],
    convert: ({ feet, inches }, { fail }) => (/^\\d+$/.test(feet + inches) ? feet * 12 + +inches : fail("height.invalid")),
    split: (value) => ({ feet: String(Math.floor(value / 12)), inches: String(value % 12) }),
  });`);
  const fields = `{ height: field.of("height", { hint: "In socks" }) }`;
  const more = "load: () => ({ height: 70 }),";

  it("shows a box for each part, and keeps their text through an error", async () => {
    const first = await formWith(`{% errors %}{% field "height" %}`, { fields, more, files: HEIGHT });
    assert.deepEqual(textsOf(first, "legend, label"), ["Height (optional)", "Feet", "Inches"]);
    assert.deepEqual(attributesOf(first, ".parts input", "value"), ["5", "10"]);
    assert.equal((await first.submit("save", { "height.feet": "6" })).form.height, 82);

    const page = await first.submit("save", { "height.feet": "six", "height.inches": "" });
    assert.deepEqual(attributesOf(page, ".parts [aria-invalid]", "value"), ["six", ""]);
    assert.equal(page.findAll(".field-error").length, 1);
    assert.deepEqual(attributesOf(page, ".error-summary a", "href"), ["#height-feet"]);
    assert.deepEqual(attributesOf(page, "[autofocus]", "name"), ["height.feet"]);
  });

  it("reads a typed part by the locale, although another part is a choice", async () => {
    const files = extension(`export const weight = fieldType({
      name: "weight",
      parts: ["amount", { name: "unit", choices: [{ value: "kg" }] }],
      convert: ({ amount }, { exact }) => Number(exact ? amount : amount.replace(".", "")),
      split: (value) => ({ amount: String(value), unit: "kg" }),
    });`);
    const first = await formWith(`{% field "w" %}`, { fields: `{ w: field.of("weight") }`, files, config: GERMAN });
    assert.equal((await first.submit("save", { "w.amount": "1.500", "w.unit": "kg" })).form.w, 1500);
  });

  it("carries the parts in hidden inputs", async () => {
    const first = await formWith(`{% field "height", as: "hidden" %}`, { fields, more, files: HEIGHT });
    assert.deepEqual([first.input("height.feet"), first.input("height.inches")], ["5", "10"]);
  });

  const COLOUR = extension(`export const colour = fieldType({
    name: "colour", convert: (text) => text, widget: "swatch", attributes: { list: "colours" },
  });`);

  it("may be one of its own", async () => {
    const first = await formWith(`{% field "door" %}`, {
      fields: `{ door: field.of("colour") }`,
      files: {
        ...COLOUR,
        ...widget("swatch", `<input name="{{ field.name }}" value="{{ field.value }}"{{ field.attributes }}>`),
      },
    });
    const page = await first.submit("save", { door: "red" });
    assert.equal(page.find("[list=colours]").getAttribute("value"), "red");
  });

  it("names the file to create when it is missing", async () => {
    const page = await formWith(`{% field "door" %}`, { fields: `{ door: field.of("colour") }`, files: COLOUR });
    assert.match(mistakeOf(page), /"door".*create layouts\/widgets\/swatch\.liquid/s);
  });
});

describe("a template that only has the name of a widget", () => {
  const LAYOUT = `{% layout-definition %}<p>own</p>{% endlayout-definition %}`;
  for (const [file, source, use] of [
    ["views/widgets/text", "<p>{{ field.title }}</p>", `{% render "widgets/text", field: card %}`],
    ["layouts/widgets/text", "<p>{{ field.title }}</p>", `{% render "widgets/text", field: card %}`],
    ["layouts/widgets/text", "<p>{{ card.title }}</p>", `{% assign name = "widgets/text" %}{% include name %}`],
    ["layouts/widgets/text", LAYOUT, `{% layout-render "widgets/text" %}{% endlayout-render %}`],
    ["views/widgets/text", LAYOUT, `{% layout-render "widgets/text" %}{% endlayout-render %}`],
  ]) {
    it(`stays what it was: ${file}, by ${use}`, async () => {
      const page = await pageWith(`${use}{% form %}{% field "x" %}{% endform %}`, {
        fields: "{ x: field.string() }",
        more: `model: () => ({ card: { title: "own" } }),`,
        files: { [`${file}.liquid`]: source },
      });
      assert.deepEqual(textsOf(page, "p"), ["own"]);
      assert.ok(page.find(".field input[name=x]"));
    });
  }
});

describe("a field that is rendered more than once", () => {
  it("has unique ids, each with its own label", async () => {
    const form = `{% form %}{% field "x" %}{% field "x" %}{% endform %}`;
    const page = await pageWith(form.repeat(2), { fields: `{ x: field.string({ hint: "A hint" }) }` });
    const ids = attributesOf(page, "[id]", "id");
    assert.deepEqual([ids.length, new Set(ids).size], [8, 8]);
    assert.deepEqual(attributesOf(page, "label", "for"), attributesOf(page, ".field input", "id"));
  });

  it("follows the language of each request", async () => {
    const { client } = await pageWith(`{% form %}{% field "room" %}{% endform %}`, {
      fields: `{ room: field.enum(["hall"], { required: true }) }`,
      config: { locales: ["en-US", "de"] },
      files: { "locales/de/application.json": { room: "Raum", "room.hall": "Saal" } },
    });
    assert.deepEqual(textsOf(await client.get(`${URL}?lang=de`), "legend, label"), ["Raum", "Saal"]);
    assert.deepEqual(textsOf(await client.get(`${URL}?lang=en-US`), "legend, label"), ["Room", "hall"]);
  });

  it("keeps apart two names that share one declaration", async () => {
    const page = await pageWith(`{% form %}{% field "first" %}{% field "second" %}{% endform %}`, {
      before: "const shared = field.string({ required: true });",
      fields: "{ first: shared, second: shared }",
    });
    assert.deepEqual(textsOf(page, "label"), ["First", "Second"]);
    assert.deepEqual(attributesOf(page, ".field input", "name"), ["first", "second"]);
  });
});
