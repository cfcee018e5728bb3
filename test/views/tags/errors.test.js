import assert from "node:assert/strict";
import { attributesOf, formWith, pageWith, textsOf } from "./page-with.js";

const fields = "{ a: field.integer({ required: true }), b: field.integer({ required: true }) }";
const REQUIRED = ["A is a required field.", "B is a required field."];

async function failedWith(body, options) {
  return (await formWith(body, { fields, ...options })).submit("save");
}

function assertIdsExist(page) {
  const targets = attributesOf(page, "a", "href").map((href) => href.slice(1));
  const descriptions = attributesOf(page, "[aria-describedby]", "aria-describedby").flatMap((ids) => ids.split(" "));
  for (const id of [...targets, ...descriptions]) assert.equal(page.findAll(`[id="${id}"]`).length, 1, id);
}

describe("the errors tag", () => {
  it("renders nothing when there are none", async () => {
    assert.equal((await pageWith(`{% errors %}{% errors "a" %}{% messages %}`, { fields })).html, "");
  });

  it("links to the fields in the order of the page", async () => {
    const page = await failedWith(`{% errors %}{% text "b" %}{% text "a", id: "mine", class: "wide" %}`);
    assert.deepEqual(textsOf(page, "[role=alert] a"), REQUIRED.toReversed());
    assert.deepEqual(attributesOf(page, "a", "href"), ["#b", "#mine"]);
    assert.deepEqual(attributesOf(page, "[aria-invalid][aria-describedby]", "class"), ["error", "error wide"]);
    assertIdsExist(page);
  });

  it("describes an input by an error that follows it, and by nothing when no error is rendered", async () => {
    const page = await failedWith(`{% text "a" %}{% errors field: "a" %}{% text "b" %}`);
    assert.deepEqual(attributesOf(page, "[aria-invalid]", "aria-describedby"), [
      page.find(".field-error").id,
      undefined,
    ]);
    assert.deepEqual(textsOf(page, ".field-error"), [REQUIRED[0]]);
  });

  for (const [where, template] of [
    ["before", `{% errors %}{% form %}{% text "a", id: "mine" %}{% hidden "b" %}{% submit "save" %}{% endform %}`],
    ["inside", `{% form %}{% errors %}{% text "a", id: "mine" %}{% hidden "b" %}{% submit "save" %}{% endform %}`],
    ["after", `{% form %}{% text "a", id: "mine" %}{% hidden "b" %}{% submit "save" %}{% endform %}{% errors %}`],
  ]) {
    it(`has no link that leads nowhere when it stands ${where} the form`, async () => {
      const page = await (await pageWith(template, { fields })).submit("save");
      assert.deepEqual(textsOf(page, "li"), REQUIRED);
      assertIdsExist(page);
    });
  }

  it("numbers the rows, so that equal errors can be told apart", async () => {
    const first = await formWith(`{% errors %}{% field "rows", rows: 2 %}`, {
      fields: `{ rows: field.list(field.object({ n: field.integer({ min: 5, label: "N" }) })) }`,
    });
    const page = await first.submit("save", { rows: [{ n: "1" }, { n: "1" }] });
    assert.deepEqual(
      textsOf(page, "li"),
      [1, 2].map((row) => `Row ${row}: The minimum allowed value for N is 5.`),
    );
    assertIdsExist(page);
  });

  it("puts errors of the whole form first, and can show them alone", async () => {
    const page = await failedWith(
      `{% errors id: "all" %}{% errors globalErrorsOnly: true, id: "global" %}{% text "a" %}`,
      {
        more: `onErrors({ errors }) { errors.addGlobal("<Closed>"); },`,
      },
    );
    assert.deepEqual(textsOf(page, "#all li"), ["<Closed>", ...REQUIRED]);
    assert.deepEqual(textsOf(page, "#global li"), ["<Closed>"]);
  });

  it("repeats a body for each error", async () => {
    const page = await failedWith(
      `{% errors %}<p>{{ index }} {{ error.field }} {{ error.message }} {{ last }}</p>{% enderrors %}`,
    );
    assert.deepEqual(textsOf(page, "p"), [`0 a ${REQUIRED[0]} false`, `1 b ${REQUIRED[1]} true`]);
  });

  it("cannot be made to repeat itself by what a person types", async () => {
    const first = await formWith(`{% errors %}{% textarea "a" %}`, { fields });
    const page = await first.submit("save", { a: "<!--later 0-->" });
    assert.equal(page.input("a"), "<!--later 0-->");
    assert.equal(page.findAll("[role=alert]").length, 1);
  });

  it("uses the wrappers of a Stripes bundle", async () => {
    const bundle = [
      `stripes.errors.header=<h3>Mend:</h3><ol>`,
      `stripes.errors.footer=</ol>`,
      `stripes.fieldErrors.beforeError=<em>`,
      `stripes.fieldErrors.afterError=</em>`,
    ];
    const files = { "locales/en/application.properties": bundle.join("\n") };
    const page = await failedWith(`{% errors %}{% text "a" %}{% errors "a" %}`, { files });
    assert.deepEqual(textsOf(page, "h3, ol li"), ["Mend:", ...REQUIRED]);
    assert.deepEqual(textsOf(page, "em"), [REQUIRED[0]]);
  });
});

describe("the messages tag", () => {
  const more = `model({ messages }) { messages.add("<Saved>"); },`;

  it("shows the flash messages once on a page, as text", async () => {
    const page = await formWith(`{% messages %}{% messages %}`, { more });
    assert.deepEqual(textsOf(page, "[role=status] ul.messages li"), ["<Saved>"]);
  });

  it("uses the wrappers of a bundle", async () => {
    const wrappers = { header: "", beforeMessage: "<p>", afterMessage: "</p>", footer: "" };
    const bundle = Object.entries(wrappers).map(([part, markup]) => `stripes.messages.${part}=${markup}`);
    const files = { "locales/en/application.properties": bundle.join("\n") };
    const page = await formWith(`{% messages %}`, { more, files });
    assert.equal(page.find("[role=status]").innerHTML, "<p>&lt;Saved&gt;</p>");
  });
});
