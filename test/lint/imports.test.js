import assert from "node:assert/strict";
import { ESLint } from "eslint";
import config from "../../eslint.config.js";
import { folderWith } from "../support/folder.js";

const RULES = /^(imports\/|no-restricted-(imports|globals))/;

/** What the project's own configuration says of the first of `files`, in a checkout that has only those. */
async function problemsOf(files) {
  const eslint = new ESLint({ cwd: folderWith(files), overrideConfigFile: true, overrideConfig: config });
  const [{ messages }] = await eslint.lintFiles(Object.keys(files)[0]);
  return messages.filter(({ ruleId, fatal }) => fatal || RULES.test(ruleId)).map(({ message }) => message);
}

function problemsOfImport(from, to) {
  const specifier = "../".repeat(from.split("/").length) + `${to}.js`;
  return problemsOf({ [`platform/${from}/a.ts`]: `import type { B } from "${specifier}";`, [`platform/${to}.ts`]: "" });
}

describe("The linter", () => {
  for (const [kind, line] of Object.entries({
    values: 'import { a } from "./a.js";',
    types: 'import type { A } from "./a.js";',
    "a re-export": 'export type { A } from "./a.js";',
    "an inline type": 'export type C = import("./a.js").A;',
    "a dynamic import": 'await import("./a.js");',
  })) {
    it(`refuses a cycle that is closed by ${kind}, and shows it`, async () => {
      const files = { "a.ts": 'import "./b.js";', "b.ts": 'import "./c.js";', "c.ts": line };
      assert.deepEqual(await problemsOf(files), ["Import cycle: a.ts → b.ts → c.ts → a.ts"]);
    });
  }

  it("takes two ways to one file for no cycle", async () => {
    const files = { "a.ts": 'import "./b.js"; import "./c.js";', "b.ts": 'import "./c.js";', "c.ts": "" };
    assert.deepEqual(await problemsOf(files), []);
  });

  for (const [from, allowed, ...refused] of [
    ["support", "support/html", "forms/field", "app/index", "index"],
    ["forms", "support/html", "views/page", "../extensions/finishers/store"],
    ["i18n", "support/html", "forms/field"],
    ["store", "support/html", "wizards/index"],
    ["views", "forms/field", "actions/index", "store/store"],
    ["actions", "views/page", "wizards/index", "http/server"],
    ["wizards/pages", "actions/controller", "actions/index", "actions/lifecycle/call", "app/index"],
    ["wizards/engine", "forms/field", "store/store", "actions/controller", "wizards/requests/run", "views/page"],
    ["http", "actions/transport", "store/store"],
    ["app", "http/server", "cli/main", "testing/index"],
    ["cli", "wizards/index", "wizards/engine/path", "store/open", "testing/index"],
    ["testing", "app/create-app", "actions/index", "cli/main"],
  ]) {
    it(`lets ${from} import ${allowed}, but not ${refused.join(" or ")}`, async () => {
      assert.deepEqual(await problemsOfImport(from, allowed), []);
      for (const to of refused) assert.match(String(await problemsOfImport(from, to)), /may not import/, to);
    });
  }

  for (const [file, line, problem] of [
    ["platform/wizards/engine/a.ts", 'import "node:fs";', /engine is pure/],
    ["platform/wizards/engine/a.ts", 'import "kysely";', /engine is pure/],
    ["platform/wizards/engine/a.ts", 'import "../../support/text-file.js";', /engine is pure/],
    ["platform/wizards/engine/a.ts", "fetch(process.env.URL);", /'fetch'.*'process'/],
    ["platform/actions/a.ts", 'import "node:http";', /Only http/],
    ["platform/forms/a.ts", 'import "awning";', /may not import awning/],
    ["extensions/a.ts", 'import "../platform/forms/field.js";', /as any application does/],
  ]) {
    it(`refuses ${line} in ${file}`, async () => assert.match(String(await problemsOf({ [file]: line })), problem));
  }
});
