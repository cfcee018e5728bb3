// ESLint rules for the import graph. They count imports of types, which the usual plugins pass over.
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";

/** Static and dynamic imports, re-exports and `import("…")` types. `file` is set for a relative one that exists. */
function importsIn(text, importer) {
  return ts.preProcessFile(text).importedFiles.map(({ fileName: specifier, pos }) => {
    const path = join(dirname(importer), specifier);
    const candidates = specifier.startsWith(".") ? [path.replace(/\.js$/, ".ts"), path] : [];
    return { specifier, pos, file: candidates.find((each) => existsSync(each) && statSync(each).isFile()) };
  });
}

const known = new Map();

function filesImportedBy(file) {
  const { mtimeMs } = statSync(file);
  if (known.get(file)?.mtimeMs !== mtimeMs) {
    const files = importsIn(readFileSync(file, "utf8"), file).flatMap((each) => each.file ?? []);
    known.set(file, { mtimeMs, files });
  }
  return known.get(file).files;
}

/** The shortest chain of imports from one file to another, with both ends. */
function chainBetween(start, end) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === end) return chain;
    for (const next of filesImportedBy(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

/** A rule that asks `problemOf(anImport, context)` about each import of a file. */
function importRule(problemOf, schema = []) {
  return {
    meta: { type: "problem", schema },
    create: (context) => ({
      Program() {
        for (const each of importsIn(context.sourceCode.text, context.filename)) {
          const message = problemOf(each, context);
          if (message) context.report({ loc: context.sourceCode.getLocFromIndex(each.pos), message });
        }
      },
    }),
  };
}

const shown = (file, { cwd }) => relative(cwd, file).replaceAll(sep, "/");

const noCycle = importRule(({ file }, context) => {
  const chain = file && chainBetween(file, context.filename);
  return chain && `Import cycle: ${[context.filename, ...chain].map((each) => shown(each, context)).join(" → ")}`;
});

/** Its option lists the files that may be imported, by the start of their paths. */
const directions = importRule(
  ({ specifier, file }, context) => {
    const [allowed] = context.options;
    const target = /^(awning(\/|$)|#)/.test(specifier) ? specifier : file && shown(file, context);
    if (!target || allowed.some((start) => target.startsWith(start))) return undefined;
    return `This file may not import ${target}. It may import ${allowed.join(", ")}.`;
  },
  [{ type: "array", items: { type: "string" } }],
);

export default { rules: { "no-cycle": noCycle, directions } };
