import assert from "node:assert/strict";
import { Liquid } from "liquidjs";
import { compile } from "#platform/views/compiler/compile.js";
import { TemplateLibrary } from "#platform/views/library.js";
import { createLiquid } from "#platform/views/liquid/engine.js";
import { parseTemplate } from "#platform/views/liquid/parse.js";
import { loadViews } from "#platform/views/load.js";
import { ESCAPED } from "#platform/views/text.js";
import { folderWith } from "../support/folder.js";
import { referenceData } from "../support/reference-data.js";

const cases = referenceData("golden-liquid/golden_liquid.json")?.tests;

function attempt(run) {
  try {
    return { output: run() };
  } catch (error) {
    return { error: error.message };
  }
}

/** One application for each case with partials, and one for all the others. Files that do not load give an error. */
function applications() {
  const filesOf = (test) => [[`case${cases.indexOf(test)}`, test.template], ...Object.entries(test.templates ?? {})];
  const groups = [cases.filter((test) => !test.templates), ...cases.filter((test) => test.templates).map((t) => [t])];
  return groups.map((tests) => {
    const files = tests.flatMap(filesOf).map(([name, text]) => [`views/${name.replace(/\.liquid$/, "")}.liquid`, text]);
    return { tests, root: folderWith(Object.fromEntries(files)) };
  });
}

function outcomes(apps, options) {
  const all = apps.flatMap(({ tests, root }) => {
    const problems = new Map();
    const report = ({ file, message }) => problems.set(file, message);
    const views = loadViews({ root, folders: [root], tags: [], filters: [], engines: [], report, ...options });
    return tests.map((test) => {
      const view = views.find(`case${cases.indexOf(test)}`);
      const error = problems.get(view.file);
      return [test, error ? { error } : attempt(() => view.render(test.data ?? {}, {}, {}))];
    });
  });
  return new Map(all);
}

(cases ? describe : describe.skip)("golden-liquid", function () {
  this.timeout(60_000);
  let apps;
  before(() => (apps = applications()));

  for (const escape of [true, false]) {
    it(`gives the same output or error compiled and interpreted, with escaping ${escape ? "on" : "off"}`, () => {
      const [compiled, interpreted] = [true, false].map((compile) => outcomes(apps, { compile, escape }));
      for (const test of cases) assert.deepEqual(compiled.get(test), interpreted.get(test), test.name);
    });
  }

  it("passes, compiled, every case with an output that plain liquidjs passes", () => {
    const compiled = outcomes(apps, { escape: false });
    const passed = cases.filter(({ template, data, templates = {}, result, results = [result], invalid }) => {
      const plain = attempt(() =>
        new Liquid({ templates, strictFilters: true }).parseAndRenderSync(template, structuredClone(data)),
      );
      return !invalid && results.includes(plain.output);
    });
    assert.ok(passed.length > 700, `${passed.length} cases`);
    for (const test of passed) {
      // A template's line ends become \n when its file is read.
      const lines = (text) => (test.template.includes("\r") ? text?.replace(/\r\n?/g, "\n") : text);
      const expected = (test.results ?? [test.result]).map(lines);
      assert.ok(expected.includes(compiled.get(test).output), `${test.name}: ${JSON.stringify(compiled.get(test))}`);
    }
  });

  it("compiles every template that parses, leaving no tag to liquidjs", () => {
    const liquid = createLiquid({ tags: [], filters: [] }, new TemplateLibrary(), ESCAPED);
    const sources = cases.flatMap(({ template, templates = {} }) => [template, ...Object.values(templates)]);
    const parsed = sources.flatMap((source) => {
      const problems = [];
      const nodes = parseTemplate(liquid, source, "case", (problem) => problems.push(problem));
      return problems.length > 0 ? [] : [nodes];
    });
    assert.ok(parsed.length > 1000, `${parsed.length} templates`);
    const fallbacks = parsed.flatMap((nodes) => compile(nodes, liquid, ESCAPED).fallbacks);
    assert.deepEqual(
      fallbacks.map(({ name }) => name),
      [],
    );
  });
});
