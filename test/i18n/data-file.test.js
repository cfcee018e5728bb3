import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { readDataFile } from "#platform/support/data-file.js";
import { readTextFile } from "#platform/support/text-file.js";
import { folderWith } from "../support/folder.js";

const pathOf = (name, content) => join(folderWith({ [name]: content }), name);
const read = (name, content) => readDataFile(pathOf(name, content), name);

describe("a text file", () => {
  const text = "name: Zoë 日本 😀\nprice: 5 €\n";
  const encodings = {
    "UTF-8": Buffer.from(text),
    "UTF-8 with a mark": Buffer.from(`\uFEFF${text}`),
    "UTF-16LE": Buffer.from(text, "utf16le"),
    "UTF-16LE with a mark": Buffer.from(`\uFEFF${text}`, "utf16le"),
    "UTF-16BE": Buffer.from(text, "utf16le").swap16(),
    "UTF-16BE with a mark": Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
    "Windows' line ends": text.replaceAll("\n", "\r\n"),
    "bare carriage returns": text.replaceAll("\n", "\r"),
  };
  for (const [name, bytes] of Object.entries(encodings)) {
    it(`is read from ${name}`, () => assert.equal(readTextFile(pathOf("a.txt", bytes)), text));
  }

  it("is read as Windows-1252 when it is not UTF-8", () => {
    assert.equal(readTextFile(pathOf("a.txt", Buffer.from([0x80, 32, 0x92, 0x9c, 32, 0x9f, 0xe9]))), "€ ’œ Ÿé");
    const western = "«\xA0Été\xA0» Größe, Maß» þýðing ação ¿¡Él!? päästää";
    assert.equal(readTextFile(pathOf("a.txt", Buffer.from(western, "latin1"))), western);
  });

  const garbled = {
    "UTF-8 with one byte of another encoding": ["c3a90a", "e9"],
    "a UTF-8 mark before ISO-8859-1": ["efbbbf0a", "e9"],
    "Windows-1251": ["0a", "cff0e8e2e5f2"],
    "Shift JIS": ["0a", "835483438393"],
    GBK: ["0a", "c4e3bac3"],
  };
  for (const [name, lines] of Object.entries(garbled)) {
    it(`is refused, not garbled, when it is ${name}`, () => {
      const path = pathOf("a.txt", Buffer.from(lines.join(""), "hex"));
      assert.throws(() => readTextFile(path, "a.txt"), { code: "AWN_BAD_FILE", file: "a.txt", line: 2, fix: /UTF-8/ });
    });
  }
});

describe("a data file", () => {
  it("is an empty object when it is empty", async () => {
    assert.deepEqual((await read("a.json", " \n")).value, {});
    assert.deepEqual((await read("a.yml", "# nothing yet\n")).value, {});
  });

  const mistakes = [
    ["a missing comma", "a.json", '{\n"a": 1\n"b": 2\n}', 3, /not JSON/],
    ["an early end", "a.json", '{\n"a": 1\n', 2, /not JSON/],
    ["a repeated key", "a.json", '{\n"a": 1,\n"a": 2\n}', 3, /"a" is written twice/],
    ["a repeated key", "a.yaml", "a:\n  b: 1\n  b: 2\n", 3, /"b" is written twice/],
    ["a last comma", "a.json", '{"a": 1,\n}', 2, /Remove the comma/],
    ["a comment", "a.json", "{\n// note\n}", 2, /no comments/],
    ["a no-break space", "a.yaml", "a:\u00A01\nb: 2\n", 1, /no-break space/],
    ["a tab", "a.yaml", "a:\n\tb: 1\n", 2, /Tabs/],
    ["an unknown anchor", "a.yaml", "a: 1\nb: *c\n", 2, /anchor/],
    ["a text taken for a tag", "a.yaml", "a: 1\non: !save\n", 2, /!save/],
    ["a second document", "a.yaml", "a: 1\n---\nb: 2\n", 2, /one document/],
    ["an unquoted pattern", "a.yaml", "a: 1\nb: {0} is wrong\n", 2, /quotes/],
  ];
  for (const [mistake, file, content, line, message] of mistakes) {
    it(`names the line of ${mistake} in ${file}`, async () => {
      await assert.rejects(read(file, content), { code: "AWN_BAD_FILE", file, line, message });
    });
  }

  it("keeps dates, and numerals that a number would change, as they were written", async () => {
    const { value } = await read("a.yaml", "[2026-03-01, 007, 9007199254740993, 0.10000000000000000001, 1.50, -3, no]");
    assert.deepEqual(value, ["2026-03-01", "007", "9007199254740993", "0.10000000000000000001", 1.5, -3, "no"]);
    assert.deepEqual((await read("a.json", "[9007199254740993, 1e999, 0.5]")).value, [
      "9007199254740993",
      "1e999",
      0.5,
    ]);
  });

  it("follows anchors and merge keys, for values and for lines", async () => {
    const { value, lineOf } = await read("a.yaml", "a: &base\n  x: 1\n  y: 2\nb:\n  <<: *base\n  y: 3\n");
    assert.deepEqual(value.b, { x: 1, y: 3 });
    assert.deepEqual([lineOf(["b", "x"]), lineOf(["b", "y"])], [2, 6]);
  });

  it("gives the line of the deepest key that exists", async () => {
    const { lineOf } = await read("a.json", JSON.stringify({ a: { list: [1, { b: 2 }] } }, null, "\t"));
    const paths = [["a"], ["a", "list", 1, "b"], ["a", "list", 7], ["a", "nothing", "b"], ["z"]];
    assert.deepEqual(paths.map(lineOf), [2, 6, 3, 2, undefined]);
  });

  it("treats __proto__ as any other key", async () => {
    for (const name of ["a.json", "a.yaml"]) {
      const { value } = await read(name, '{"__proto__": {"admin": true}}');
      assert.deepEqual([value.admin, Object.keys(value)], [undefined, ["__proto__"]]);
    }
  });

  it("loads the YAML parser only when a line of JSON is asked for", () => {
    const script = `
      import { createRequire } from "node:module";
      import { readDataFile } from ${JSON.stringify(import.meta.resolve("#platform/support/data-file.js"))};
      const isLoaded = () => Object.keys(createRequire(process.argv[1]).cache).some((path) => /\\Wyaml\\W/.test(path));
      const file = await readDataFile(process.argv[1], "a.json");
      console.log(JSON.stringify([isLoaded(), file.lineOf(["a"]), isLoaded()]));`;
    const output = execFileSync(process.execPath, ["--input-type=module", "-e", script, pathOf("a.json", { a: 1 })]);
    assert.deepEqual(JSON.parse(output), [false, 2, true]);
  });
});
