import assert from "node:assert/strict";
import { appWith } from "../support/app.js";
import { runCommand } from "../support/command.js";
import { folderWith } from "../support/folder.js";

/** An action at /a that answers with the `result` that this code declares. */
const answering = (code) => `import { action, json } from "awning";
${code}
export default action({ url: "/a", events: { go: { get: true, handle: () => json(result) } } });`;

const resultOf = async (files) => (await (await appWith(files)).get("/a")).json;
const tsconfig = (compilerOptions) => ({ "tsconfig.json": { compilerOptions } });
const exportingName = (name) => `export default "${name}";`;
const installed = (name, files) =>
  Object.fromEntries(
    Object.entries({ "package.json": { name, type: "module", main: "index.js" }, ...files }).map(([path, content]) => [
      `node_modules/${name}/${path}`,
      content,
    ]),
  );

const DECORATED = `let seen: string;
function mark(...args: any[]): any { seen = typeof args[1] === "string" ? "experimental" : "standard"; }
class Marked { @mark method() {} }
const result = seen;`;

describe("an application's tsconfig.json", () => {
  it("maps imports by paths, with any ending, in TypeScript and JavaScript", async () => {
    const result = await resultOf({
      ...tsconfig({ paths: { "@/*": ["./missing/*", "./lib/*"], exact: ["./lib/one.ts"] } }),
      "lib/one.ts": exportingName("one"),
      "lib/two/index.ts": exportingName("two"),
      "lib/three.mts": exportingName("three"),
      "lib/plain.js": 'export { default } from "@/two";',
      "actions/a.ts": answering(`import a from "@/one.js"; import b from "@/one"; import c from "exact";
        import d from "@/plain.js"; import e from "@/three.mjs"; const result = [a, b, c, d, e];`),
    });
    assert.deepEqual(result, ["one", "one", "one", "two", "three"]);
  });

  it("follows extends, with comments, and finds files under baseUrl", async () => {
    const result = await resultOf({
      "tsconfig.json": '\ufeff{ // shared\n "extends": "./config/base", }',
      "config/base.json": { compilerOptions: { baseUrl: "../src", experimentalDecorators: true } },
      "src/lib/one.ts": `${DECORATED}\nexport default result;`,
      "actions/a.ts": answering('import result from "lib/one";'),
    });
    assert.equal(result, "experimental");
  });

  it("leaves a package its name, unless a pattern maps it to code", async () => {
    const result = await resultOf({
      ...tsconfig({ baseUrl: ".", paths: { typed: ["types/typed.d.ts"], shimmed: ["shim.ts"], awning: ["shim.ts"] } }),
      ...installed("mail", { "index.js": 'export { default } from "shimmed";' }),
      ...installed("typed", { "index.js": exportingName("typed package") }),
      ...installed("shimmed", { "index.js": exportingName("shimmed package") }),
      "mail.ts": exportingName("file"),
      "path.ts": exportingName("file"),
      "shim.ts": exportingName("shim"),
      "types/typed.d.ts": "export default string;",
      "actions/a.ts": answering(`import a from "mail"; import b from "typed"; import c from "shimmed";
        import { posix } from "path"; const result = [a, b, c, posix.sep];`),
    });
    assert.deepEqual(result, ["shimmed package", "typed package", "shim", "/"]);
  });

  it("chooses the kind of decorators", async () => {
    const files = { "actions/a.ts": answering(DECORATED) };
    assert.equal(await resultOf(files), "standard");
    assert.equal(await resultOf({ ...files, ...tsconfig({ target: "esnext" }) }), "standard");
    assert.equal(await resultOf({ ...files, ...tsconfig({ experimentalDecorators: true }) }), "experimental");
  });

  it("says whether a class field is defined or assigned", async () => {
    const files = { "actions/a.ts": answering("class A { x?: number }\nconst result = Object.keys(new A());") };
    assert.deepEqual(await resultOf(files), ["x"]);
    assert.deepEqual(await resultOf({ ...files, ...tsconfig({ strict: true }) }), ["x"]);
    assert.deepEqual(await resultOf({ ...files, ...tsconfig({ useDefineForClassFields: false }) }), []);
    assert.deepEqual(await resultOf({ ...files, ...tsconfig({ target: "ES2020" }) }), []);
  });

  it("does not turn a type that is imported as a value into a failure", async () => {
    const files = { "actions/a.ts": answering('import { Db } from "awning";\nconst result: Db | 1 = 1;') };
    assert.equal(await resultOf({ ...files, ...tsconfig({ verbatimModuleSyntax: true }) }), 1);
  });

  it("does not reach into an installed package, which may have its own", async () => {
    const code = {
      "index.js": 'export { default } from "./main.ts";',
      "main.ts": `${DECORATED}\nexport default result;`,
    };
    const experimental = tsconfig({ experimentalDecorators: true });
    const result = await resultOf({
      ...experimental,
      ...installed("bare", code),
      ...installed("own", { ...code, ...experimental }),
      "actions/a.ts": answering('import a from "bare"; import b from "own"; const result = [a, b];'),
    });
    assert.deepEqual(result, ["standard", "experimental"]);
  });

  it("keeps its own options, with a warning, when what it extends is not installed", async () => {
    const root = folderWith({
      "tsconfig.json":
        '{ "extends": "@tsconfig/none", /* ours */ "compilerOptions": { "paths": { "@/*": ["./lib/*"], } } }',
      "lib/one.ts": exportingName("one"),
      "actions/a.ts": answering('import result from "@/one";'),
    });
    const { code, stdout } = await runCommand(["routes", root]);
    assert.deepEqual([code, /actions\/a\.ts/.test(stdout)], [0, true]);
  });

  it("does not stop start-up when it is malformed", async () => {
    const root = folderWith({ "tsconfig.json": '{ "compilerOptions": { "paths": 5 ', "actions/a.ts": answering("") });
    assert.equal((await runCommand(["routes", root])).code, 0);
  });
});

describe("loading an application's code", () => {
  it("prints no warning, and leaves CommonJS as it is", async () => {
    const root = folderWith({
      "package.json": {},
      "lib/old.cjs": 'module.exports = require("./older");',
      "lib/older.js": "exports.text = `\nexport default`;",
      "actions/a.ts": answering('import old from "../lib/old.cjs";\nconst result: number = old.text.length;'),
      "actions/b.js": 'export const shared = (await import("kysely/helpers/sqlite")).jsonArrayFrom.name;',
    });
    const { code, stderr } = await runCommand(["routes", root]);
    assert.deepEqual({ code, stderr }, { code: 0, stderr: "" });
  });
});
