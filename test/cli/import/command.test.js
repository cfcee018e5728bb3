import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { appWith } from "../../support/app.js";
import { runCommand } from "../../support/command.js";
import { folderWith, writeFiles } from "../../support/folder.js";
import { condition, form, html, list, page, question, test } from "./definitions.js";
import { importInto } from "./walk.js";

const read = (root, path = "wizards/tools.yaml") => readFileSync(join(root, path), "utf8");
const onePage = (components, more) => form([page("/tool", components, "/summary")], more);

async function imported(definition) {
  const root = folderWith({ "tools.json": definition });
  const printed = await importInto(root, join(root, "tools.json"));
  const client = await appWith({}, { root });
  return { printed, client, yaml: read(root), wizard: parse(read(root)) };
}

describe("awning import", () => {
  it("writes the wizard, lists what is left out with its place, and replaces nothing unasked", async () => {
    const definition = form(
      [
        {
          ...page(
            "/start",
            [html("<p>Use this to:</p><ul><li>borrow</li><li>renew</li></ul><script>track()</script>")],
            "/tool",
          ),
          controller: "./pages/start.js",
        },
        {
          ...page("/tool", [question("TextField", "tool", { title: "Tool" })], "/summary"),
          title: "Which tool do you need?",
          controller: "StockController",
        },
      ],
      {
        outputs: [{ name: "desk", type: "notify", outputConfiguration: { apiKey: "s3cret" } }],
        fees: [{ description: "Deposit" }],
        payApiKey: "s3cret",
      },
    );
    const cwd = folderWith({ "tools.json": definition });
    const { code, stdout } = await runCommand(["import", "tools.json"], { cwd });
    assert.equal(code, 0);
    assert.equal(
      read(cwd).split("\n# ")[0],
      `title: Borrow a tool
locale: en-GB

start:
  title: Page start
  content: |-
    Use this to:

    - borrow
    - renew

steps:
  tool:
    fields:
      tool: { type: string, label: Which tool do you need?, short: Tool, required: true }

review:
  title: Check your answers
`,
    );
    for (const text of [stdout, read(cwd)]) {
      assert.match(text, /tools\.json:9 \/start html: A <script> in the content is left out/);
      assert.match(text, /tools\.json:\d+ \/tool: The controller StockController is code/);
      assert.match(text, /desk: The notify output[^]*The fee "Deposit"[^]*"payApiKey"/);
      assert.doesNotMatch(text, /s3cret/);
    }

    writeFiles(cwd, { "wizards/tools.yaml": "# mine" });
    const again = await runCommand(["import", "tools.json"], { cwd });
    assert.deepEqual([again.code, read(cwd)], [1, "# mine"]);
    assert.match(again.stderr, /tools\.yaml exists already.*--force/);
    await importInto(cwd, join(cwd, "tools.json"), { force: true });
    assert.match(read(cwd), /^title: Borrow a tool/);
  });

  for (const [content, message] of [
    [undefined, /tools\.json.*cannot be read/],
    ['{ "pages": [\n{ "path": }] }', /tools\.json:2.*not JSON/],
    ["", /no "pages"/],
    ["[1]", /no "pages"/],
    [{ steps: {} }, /a wizard already/],
    [
      { pages: [{ path: "/a", components: [{ name: "a" }] }] },
      /tools\.json:6.*pages\.0\.components\.0 must have required property 'type'/,
    ],
    [{ pages: [{ path: "/summary", controller: "SummaryPageController" }] }, /no page with a question/],
  ]) {
    it(`refuses a file with ${message}, and writes nothing`, async () => {
      const root = folderWith(content === undefined ? {} : { "tools.json": content });
      await assert.rejects(importInto(root, join(root, "tools.json")), message);
      assert.equal(existsSync(join(root, "wizards")), false);
    });
  }

  it("takes the later of two equal keys, as the form builders do", async () => {
    const text = JSON.stringify(onePage([question("TextField", "tool")])).replace('"name":', '"name":"Old","name":');
    const { wizard, printed } = await imported(text);
    assert.equal(wizard.title, "Borrow a tool");
    assert.match(printed, /"name".*The later one is taken/);
  });

  it("turns HTML into Markdown, and keeps text that looks like Markdown as text", async () => {
    const { wizard, client } = await imported(
      onePage([
        html(`<h1>Rules</h1><p>2 * 3 * 4, a_b_c &amp; &lt;b&gt;.<br>Read <a href="https://example.org/a (b)">the terms</a>.<br></p>
          <table><tr><th>Tool</th><th>Days</th></tr><tr><td>Saw | axe</td><td>7</td></tr></table>
          <div class="govuk-warning-text"><span class="govuk-warning-text__icon">!</span><strong>Wear goggles</strong></div>
          <details><summary>Why we ask</summary><ol><li>Safety</li><li>Stock</li></ol></details>`),
        { type: "InsetText", content: "Bring <b>ID</b>" },
        question("TextField", "tool", { hint: "The tool<p>Such as a saw</p>", options: { hideTitle: true } }),
      ]),
    );
    const { warning, help, note, tool } = wizard.steps.tool.fields;
    assert.deepEqual(warning, { type: "content", as: "warning", content: "Wear goggles" });
    assert.deepEqual(help, { type: "content", as: "details", label: "Why we ask", content: "1. Safety\n2. Stock" });
    assert.deepEqual(note, { type: "content", as: "inset", content: "Bring **ID**" });
    assert.equal(tool.hint, "Such as a saw");
    const shown = await client.get("/tools");
    assert.match(shown.text, /Rules 2 \* 3 \* 4, a_b_c & <b>\. Read the terms\. /);
    assert.equal(shown.find("a[href^=https]").getAttribute("href"), "https://example.org/a%20(b)");
    assert.deepEqual(
      shown.findAll("td").map(({ text }) => text),
      ["Saw | axe", "7"],
    );
  });

  it("keeps templates that read earlier answers, and lists the others", async () => {
    const content = `<p>{% assign cost = 'days' | answer %}{% if cost > 2 %}Pay {{ cost | times: 1.5 | formatCurrency: 'en-GB', 'GBP' }}{% endif %} to {{ context.data.desk }}</p>`;
    const pages = [
      page("/days", [question("NumberField", "days")], "/pay"),
      {
        ...page("/pay", [html(content), html("A long loan", { options: { condition: "long" } })], "/summary"),
        title: "For {{ days | safe }} days",
      },
    ];
    const { client, printed } = await imported(
      form(pages, { conditions: [condition("long", test("days", "is more than", 7))] }),
    );
    const after = async (days) => (await client.another().submit("/tools", "next", { days })).text;
    assert.match(await after(8), /For 8 days.*Pay £12 to \[context\.data\.desk\] A long loan/);
    assert.doesNotMatch(await after(2), /Pay|A long loan/);
    assert.match(printed, /\/pay html: \{\{ context\.data\.desk \}\} needs more than earlier answers/);
  });

  it("keeps each question's rules and messages", async () => {
    const other = {
      text: "Other",
      value: "other",
      description: "Say which",
      conditional: { components: [question("TextField", "which")] },
    };
    const { client } = await imported(
      onePage(
        [
          question("TextField", "card", {
            schema: { regex: "\\d{4}" },
            options: { customValidationMessages: { "string.pattern.base": "{{#label}} needs four digits" } },
          }),
          question("FreeTextField", "job", { options: { maxWords: "3" } }),
          question("NumberField", "days", { schema: { min: "1", max: 14, precision: 0 } }),
          question("DatePartsField", "from", { options: { maxDaysInPast: "0" } }),
          question("CheckboxesField", "extras", {
            list: "extras",
            options: { behaviour: "exclusive", behaviourItemValue: "none" },
          }),
          question("RadiosField", "tool", { list: "tools" }),
          question("YesNoField", "trained", { options: { required: false } }),
          question("UkAddressField", "home", { options: { required: false } }),
          question("ClientSideFileUploadField", "proof", {
            options: { minimumRequiredFiles: 0, dropzoneConfig: { maxFiles: 2, acceptedFiles: "text/csv" } },
          }),
          { type: "DeclarationField", name: "agreed", title: "Terms", content: "I will bring it back." },
        ],
        { lists: [list("extras", "gloves", "none"), list("tools", "Saw ", other)] },
      ),
    );
    const proof = [{ name: "a.txt", type: "text/plain", content: "a" }];
    const wrong = {
      card: "12a",
      job: "one two three four",
      days: 15,
      from: "2020-01-01",
      extras: ["gloves", "none"],
      tool: "other",
      proof,
    };
    const { errors } = await client.submit("/tools", "next", wrong);
    assert.deepEqual(
      errors.map(({ field }) => field.split(/[.[]/)[0]),
      ["card", "job", "days", "from", "extras", "which", "proof", "agreed"],
    );
    assert.equal(errors[0].message, "The card needs four digits");
    const right = {
      card: "no. 1234",
      job: "A shed",
      days: 14,
      from: "2099-01-01",
      extras: ["none"],
      tool: "Saw ",
      agreed: true,
    };
    assert.match((await client.another().walk("/tools", right)).url, /done$/);
  });

  it("makes a list of a table, and a loop of pages that repeat", async () => {
    const table = question("MultiInputField", "tools", {
      children: [question("TextField", "tool")],
      options: { columnTitles: ["Name", "Action"] },
    });
    const repeated = { section: "helpers", repeatField: "count" };
    const { client, printed } = await imported(
      form([
        {
          ...page("/tools", [table, question("NumberField", "count")], "/name"),
          controller: "RepeatingFieldPageController",
        },
        { ...page("/name", [question("TextField", "helper")], "/age"), ...repeated },
        { ...page("/age", [question("NumberField", "age")], "/summary"), ...repeated },
      ]),
    );
    const answers = { tools: [{ tool: "Saw" }, { tool: "Axe" }], count: 1, helpers: [{ helper: "Ada", age: 36 }] };
    assert.match((await client.walk("/tools", answers, { until: "review" })).text, /Saw.*Axe.*Ada.*36/);
    assert.match(printed, /\/name: People now add as many items as they need/);
  });

  describe("with a translation", () => {
    const twin = (path, title, label, hint, option, guidance) =>
      form(
        [
          {
            ...page(
              path,
              [question("RadiosField", "tool", { title: label, hint, list: "tools" }), html(guidance)],
              "/summary",
            ),
            title,
          },
        ],
        {
          phaseBanner: { phase: "beta" },
          lists: [list("tools", option)],
        },
      );
    const files = {
      "tools.json": twin("/tool", "Your loan", "Which tool?", "Pick one", "Saw", "Be <b>careful</b>"),
      "offer.json": twin(
        "/offeryn",
        "Eich benthyciad",
        "Pa offeryn?",
        "Dewiswch o'r rhestr",
        "Llif",
        "Byddwch yn <b>ofalus</b>",
      ),
    };
    const importBoth = (root) => importInto(root, join(root, "tools.json"), { translation: join(root, "offer.json") });

    it("shows the twin's texts to its readers, and keeps the form's values", async () => {
      const root = folderWith({ ...files, "locales/cy/application.yaml": "# Ours\nhello: Helo\n" });
      await importBoth(root);
      assert.match(read(root, "locales/cy/application.yaml"), /^# Ours\nhello: Helo\n/);
      const client = await appWith({}, { root });
      const welsh = await client.another({ headers: { "accept-language": "cy" } }).get("/tools");
      assert.match(
        welsh.text,
        /Eich benthyciad.*Beta Mae hwn yn wasanaeth newydd.* Pa offeryn\? Dewiswch o'r rhestr Llif Byddwch yn ofalus/,
      );
      assert.equal(welsh.find("[name=tool]").getAttribute("value"), "Saw");
      assert.match((await client.get("/tools")).text, /Your loan.* Which tool\? Pick one Saw Be careful/);
    });

    it("writes nothing over a text that the bundle has", async () => {
      const root = folderWith({ ...files, "locales/cy/application.yaml": "tools.tool: Offeryn\n" });
      await assert.rejects(importBoth(root), /has another text for tools\.tool/);
      assert.equal(existsSync(join(root, "wizards")), false);
    });

    it("refuses a form that is not the twin", async () => {
      const other = form([
        page("/a", [question("TextField", "a")], "/b"),
        page("/b", [question("TextField", "b")], "/summary"),
      ]);
      const root = folderWith({ ...files, "offer.json": other });
      await assert.rejects(importBoth(root), /do not match/);
    });
  });
});
