import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { field } from "awning";
import ts from "typescript";
import { STAGES } from "#platform/actions/declare/context.js";
import { findBuiltIns, Registry, SETTINGS_SCHEMA } from "#platform/app/index.js";
import { CATALOGUE } from "#platform/support/errors.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const read = (path) => readFileSync(join(root, path), "utf8");
const filesIn = (folder, ending) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));

/** Types too, which leave no trace at run time. */
function exportsOf(path) {
  const { statements } = ts.createSourceFile(path, read(path), ts.ScriptTarget.Latest);
  return statements.flatMap(({ exportClause }) => exportClause.elements.map(({ name }) => name.text));
}

async function publicNames() {
  const { entries } = new Registry(await findBuiltIns());
  const builtIn = (kind) => entries.filter((entry) => entry.kind === kind).map(({ name }) => name);
  const { properties } = SETTINGS_SCHEMA;
  return {
    exports: exportsOf("platform/index.ts"),
    testingExports: exportsOf("platform/testing/index.ts"),
    fields: Object.keys(field),
    stages: [...STAGES],
    tags: builtIn("tag"),
    filters: builtIn("filter"),
    extensions: entries
      .filter(({ kind }) => !["tag", "filter"].includes(kind))
      .map(({ kind, name }) => `${kind} ${name}`),
    settings: Object.keys(properties).filter((key) => key !== "$schema"),
    limits: Object.keys(properties.limits.properties),
    errorCodes: Object.keys(CATALOGUE),
  };
}

describe("the public API", () => {
  it("is what its snapshot says", async () => {
    const sorted = Object.entries(await publicNames()).map(([group, names]) => [group, names.toSorted()]);
    assert.deepEqual(Object.fromEntries(sorted), JSON.parse(read("test/docs/public-api.json")));
  });

  for (const [group, page] of Object.entries({
    exports: "api",
    testingExports: "testing",
    fields: "forms",
    stages: "extensions",
    tags: "tags",
    filters: "tags",
    settings: "settings",
    limits: "settings",
    errorCodes: "errors",
  })) {
    it(`has all its ${group} in docs/${page}.md`, async () => {
      const text = read(`docs/${page}.md`);
      const isNamed = (name) => new RegExp(`(\`|\\{% |\\| )${name}[\`( :]`).test(text);
      assert.deepEqual(
        (await publicNames())[group].filter((name) => !isNamed(name)),
        [],
      );
    });
  }

  it("has no error code that nothing raises, in the catalogue or the docs", () => {
    const sources = [...filesIn("platform", ".ts"), ...filesIn("extensions", ".ts")].map(read).join("");
    assert.deepEqual(
      Object.keys(CATALOGUE).filter((code) => !sources.includes(`"${code}"`)),
      [],
    );
    const documented = filesIn("docs", ".md").flatMap((path) => read(path).match(/\bAWN_[A-Z_]+/g) ?? []);
    assert.deepEqual(
      documented.filter((code) => !(code in CATALOGUE)),
      [],
    );
  });
});

describe("the manual", () => {
  const pages = ["README.md", "CONTRIBUTING.md", "SECURITY.md", ...filesIn("docs", ".md")];
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w\- ]/g, "")
        .replaceAll(" ", "-"),
    );

  it("has no broken link", () => {
    const broken = pages.flatMap((page) =>
      [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        const isSound = existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor));
        return isSound ? [] : [`${page}: ${link}`];
      }),
    );
    assert.deepEqual(broken, []);
  });

  it("has every page in the README's table", () => {
    const own = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md"));
    assert.deepEqual(
      own.filter((name) => !read("README.md").includes(`(docs/${name})`)),
      [],
    );
  });
});
