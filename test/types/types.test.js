import assert from "node:assert/strict";
import { join } from "node:path";
import ts from "typescript";

const root = join(import.meta.dirname, "../..");

describe("the types of a form", function () {
  // The compiler reads the whole platform and its dependencies' declarations.
  this.timeout(120_000);
  const fixtures = ["fields.ts", "actions.ts", "field-types.ts", "events.ts"].map((name) =>
    join(import.meta.dirname, "fixtures", name),
  );
  let program;

  before(() => {
    const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
    program = ts.createProgram(fixtures, ts.parseJsonConfigFileContent(config, ts.sys, root).options);
  });

  function complaintsAbout(path) {
    const file = program.getSourceFile(path);
    const host = { getCanonicalFileName: String, getCurrentDirectory: () => root, getNewLine: () => "\n" };
    return ts.formatDiagnostics(ts.getPreEmitDiagnostics(program, file), host);
  }

  it("follow from its fields, and refuse wrong options", () => {
    assert.equal(complaintsAbout(fixtures[0]), "");
  });

  it("reach an action's functions, and refuse wrong uses of form", () => {
    assert.equal(complaintsAbout(fixtures[1]), "");
  });

  it("depend on the event, follow from a schema, and refuse a misspelt name in errors.add", () => {
    assert.equal(complaintsAbout(fixtures[3]), "");
  });

  it("follow from a field type's convert", () => {
    assert.equal(complaintsAbout(fixtures[2]), "");
  });
});
