import assert from "node:assert/strict";
import { join } from "node:path";
import ts from "typescript";

const root = join(import.meta.dirname, "../..");

describe("the types of a wizard", function () {
  // The compiler reads the whole platform and its dependencies' declarations.
  this.timeout(120_000);

  it("follow from its steps, and refuse wrong uses of the answers", () => {
    const path = join(import.meta.dirname, "fixtures/types.ts");
    const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
    const program = ts.createProgram([path], ts.parseJsonConfigFileContent(config, ts.sys, root).options);
    const host = { getCanonicalFileName: String, getCurrentDirectory: () => root, getNewLine: () => "\n" };
    assert.equal(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program, program.getSourceFile(path)), host), "");
  });
});
