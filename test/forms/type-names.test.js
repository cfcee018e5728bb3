import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { appWith } from "../support/app.js";

const root = join(import.meta.dirname, "../..");
const sourcesIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => ({ name: name.replaceAll("\\", "/"), text: readFileSync(join(root, folder, name), "utf8") }));

/** For each type: a declaration, text that it takes, and text that it refuses. */
const SAMPLES = {
  string: [{ maxLength: 5 }, "short", "too long"],
  text: [{ minLength: 3 }, "a\nb", "a"],
  password: [{ minLength: 3 }, " secret ", "x"],
  character: [{}, "x", "xy"],
  email: [{}, "ida@example.com", "ida"],
  creditCard: [{}, "4111 1111 1111 1111", "4111"],
  boolean: [{ required: true }, "true", "perhaps"],
  enum: [{ values: ["low", "high"], labels: { low: "Low" } }, "low", "middle"],
  byte: [{ min: 0 }, "7", "-1"],
  short: [{}, "1.234", "99999"],
  integer: [{ min: 1000, max: 9999 }, "2026", "1"],
  long: [{ max: "9007199254740993" }, "9007199254740993", "9007199254740994"],
  bigInteger: [{}, "12345678901234567890", "1,5"],
  number: [{}, "1234,5", "x"],
  decimal: [{ max: "9999.5", expression: "this > 999" }, "1234,50", "10000"],
  percentage: [{ max: 0.5 }, "12,5", "60"],
  date: [{ min: "2000-01-01" }, "2026-03-01", "1999-01-01"],
  datetime: [{ min: "2000-01-01T00:00:00Z" }, "2026-03-01T09:00", "1999-01-01T09:00"],
  file: [
    { accept: ".txt" },
    { name: "a.txt", type: "text/plain", content: "a" },
    { name: "a.md", type: "text/plain", content: "a" },
  ],
};

const answers = (column) =>
  Object.fromEntries(Object.entries(SAMPLES).map(([type, sample]) => [`a_${type}`, sample[column]]));

/** What a person and a client see of every type, when each is registered and declared as `prefix + name`. */
async function observe(prefix) {
  const fields = Object.entries(SAMPLES).map(([type, [{ values, ...options }]]) => [
    `a_${type}`,
    { type: prefix + type, values, options },
  ]);
  const written = fields.map(([name, { options, ...rest }]) => [name, { ...rest, ...options }]);
  const modules = sourcesIn("extensions/field-types").map(({ name }) =>
    join(root, "dist/extensions/field-types", name.replace(/ts$/, "js")),
  );
  const client = await appWith(
    {
      "extensions/renamed.js": `import { fieldType } from "awning";
        ${modules.map((path, at) => `import * as m${at} from ${JSON.stringify(path)};`).join("\n")}
        export default [${modules.map((_, at) => `m${at}`)}].flatMap(Object.values).filter((each) => each.convert)
          .map((type) => fieldType({ ...type, name: "${prefix}" + type.name }));`,
      "actions/edit.js": `import { action, json } from "awning";
        export default action({ url: "/edit", view: "edit", fields: ${JSON.stringify(Object.fromEntries(fields))},
          events: { save: ({ form }) => json(form) } });`,
      "views/edit.liquid": `{% form %}{% errors %}${fields.map(([name]) => `{% field "${name}" %}`).join("")}{% submit "save" %}{% endform %}`,
      "wizards/apply.yaml": JSON.stringify({
        steps: { all: { fields: Object.fromEntries(written) } },
        finish: ["store"],
      }),
    },
    { config: { locales: ["de-DE"] } },
  );
  const inputsOf = (page) =>
    page
      .findAll(".field")
      .map(String)
      .join("\n")
      .replace(/<input type="hidden" name="_[^>]*>/g, "");
  const refused = await client.post("/edit", answers(2));
  const review = await client.submit("/apply", "next", answers(1));
  return {
    blank: inputsOf(await client.get("/edit")),
    refused: inputsOf(refused),
    errors: refused.errors,
    saved: (await client.submit("/edit", "save", answers(1))).json,
    jsonErrors: (await client.json("/edit", answers(1))).errors,
    schema: client.app.jsonSchema("edit", "save"),
    review: review.text,
  };
}

describe("the built-in field types", () => {
  it("behave the same under any other name", async () => {
    const usual = await observe("");
    assert.equal(usual.errors.length, Object.keys(SAMPLES).length);
    assert.match(usual.review, /•••• 1111.*Low.*1\.234,50.*1\. März 2026/);
    assert.deepEqual(await observe("renamed_"), usual);
  });

  it("stand on the public API alone", () => {
    const imports = sourcesIn("extensions/field-types").flatMap(
      ({ text }) => text.match(/(?<=from |import\()"[^"]+"/g) ?? [],
    );
    assert.ok(imports.includes('"awning"'));
    assert.deepEqual(
      imports.filter((path) => path.includes("platform")),
      [],
    );
  });

  // The other names are also words of HTML, JSON Schema or message patterns, so only the first test can hold them.
  it("are not named in the platform, but for their TypeScript types and by the importer, which writes YAML", () => {
    const naming = sourcesIn("platform").filter(({ text }) =>
      /"(creditCard|bigInteger|byte|character|enum)"/.test(text),
    );
    assert.deepEqual(
      naming.map(({ name }) => name).filter((name) => !/(declare|answer-types|import\/fields)\.ts$/.test(name)),
      [],
    );
  });
});
