import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { parse } from "yaml";
import { appWith } from "../support/app.js";
import { PERMIT, submitted } from "./support.js";

const schema = JSON.parse(readFileSync(new URL("../../schemas/wizard.schema.json", import.meta.url), "utf8"));

// What to replace in the permit, and the line and the words of the error.
const MISTAKES = [
  ["title: Apply", "titel: Apply", 1, /unknown key "titel".*"title"/],
  ["steps:", "stepz:", 2, /unknown key "stepz".*"steps"/],
  ["    end: true", "    ends: true", 20, /unknown key "ends".*"end"/],
  ["    end: true", "    end: yes", 20, /true or false/],
  ["  party:", "  2nd party:", 12, /cannot be a name/],
  ["type: date", "type: dat", 14, /"dat".*"date"/],
  ["type: date, ", "", 14, /"day" has no type/],
  ["{ type: file }", "file", 16, /such as \{ type: string \}/],
  ["{ type: file }", "\n        type: file\n        requird: true", 18, /"requird".*"required"/],
  ["{ type: file }", "\n        label: Map\n        type: fil", 18, /"fil".*"file"/],
  ["{ type: file }", "{ type: file, as: slider }", 16, /cannot be shown as "slider"/],
  ["{ type: file }", "{ type: file, multiple: true }", 16, /Make it a list/],
  ["{ type: file }", "{ type: list }", 16, /item: \{ type: string \}/],
  ["type: file", "type: textarea", 16, /Did you mean "text"/],
  ["[person, company]", "{ person: A person }", 7, /labels/],
  ["type: enum", "type: string", 7, /has no "values"/],
  ["values: [", "options: [", 7, /Did you mean "values"/],
  [String.raw`\d{8}`, "[0-9", 11, /mask/],
  ["      map:", "      save:", 16, /"save".*Rename/],
  ["      map:", "      name:", 16, /"applicant" and "party" both/],
  ['kind == "company"', 'kinds == "company"', 9, /"kinds", which is not a field.*"kind"/],
  ['kind == "company"', "guests > 5", 9, /"guests".*later, in the step "party"/],
  ['kind == "company"', 'kind == "compnay"', 9, /not one of its values.*"company"/],
  ['kind == "company"', "kind == company", 9, /in quotes/],
  ['kind == "company"', 'kind = "company"', 9, /malformed/],
  ["guests > 500", 'guests == "500"', 18, /it is a number/],
  ["{ type: file }", "{ type: file, when: stewardName }", 16, /later, in the step "stewards"/],
  ["min: 1, max: 3", "min: 4, max: 3", 23, /min above its max/],
  ["min: 1, max: 3", "min: one", 23, /whole number/],
  ["    end: true", "    view: too-big", 20, /no view "too-big"/],
  ["    end: true", "    check: tooBig", 20, /must be given as code/],
  ["    end: true", "    section: big", 3, /in no section/],
  ["    end: true", "    use: _big.yaml", 20, /_big.yaml, which does not exist/],
  ["review: true", "layout: standrad", 26, /"standard"/],
  ["review: true", "expires: 30", 26, /such as 30d/],
  ["finish: store", "finish: stor", 27, /no finisher "stor".*"store"/],
  ["finish: store", "finish: webhook", 27, /Give it a url/],
  ["finish: store", "finish: { webhook: { url: 'http://127.0.0.1/', secret: abc } }", 27, /never goes in the file/],
  ["finish: store", "finish: { webhook: { url: 'http://127.0.0.1/', secretEnv: NOT_SET } }", 27, /Set NOT_SET/],
];

const refusalOf = (files) =>
  appWith(files).then(
    () => assert.fail("It started."),
    (error) => error,
  );

describe("a wizard's definition", () => {
  for (const [right, wrong, line, words] of MISTAKES) {
    it(`stops start-up, with the line and the fix, at ${JSON.stringify(wrong || `no ${right}`)}`, async () => {
      const error = await refusalOf({ "wizards/permit.yaml": PERMIT.replace(right, wrong) });
      assert.match(error.message, words);
      assert.deepEqual([error.file, error.line], ["wizards/permit.yaml", line]);
    });
  }

  it("names the line in JSON and in TypeScript too", async () => {
    const json = await refusalOf({ "wizards/a.json": { steps: { first: { fields: { age: { type: "intger" } } } } } });
    assert.match(json.message, /wizards\/a.json:6: .*"integer"/);
    const code =
      'import { wizard } from "awning";\nexport default wizard({ steps: {\n  first: {},\n  second: {\n    when: "age > 1" } } });';
    assert.match((await refusalOf({ "wizards/a.ts": code })).message, /wizards\/a.ts:5: .*"age"/);
  });

  it("is refused when the file is empty, or exports something else", async () => {
    assert.match((await refusalOf({ "wizards/a.yaml": "" })).message, /has no "steps"/);
    assert.match((await refusalOf({ "wizards/a.js": "export default { steps: {} };" })).message, /not a wizard/);
  });

  it("shares a step from another file, and reports that file's mistakes there", async () => {
    const files = { "wizards/a.yaml": "steps:\n  home: { use: _address.yaml, title: Home }" };
    const client = await appWith({
      ...files,
      "wizards/_address.yaml": "title: Address\nfields:\n  street: { type: string }",
    });
    assert.equal((await client.get("/a")).title, "Home – A");
    await client.walk("/a", { street: "High Street" });
    assert.deepEqual(await submitted(client, "a"), [{ street: "High Street" }]);
    const error = await refusalOf({ ...files, "wizards/_address.yaml": "fields:\n  street: { type: strng }" });
    assert.deepEqual([error.file, error.line], ["wizards/_address.yaml", 2]);
  });

  it("has a JSON Schema for editors that takes the permit and refuses a misspelt option", () => {
    const validate = new Ajv({ strict: false }).compile(schema);
    assert.equal(validate(parse(PERMIT)), true);
    assert.equal(validate(parse(PERMIT.replace("maxLength", "maxlength"))), false);
  });
});
