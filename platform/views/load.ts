import type { Liquid, Template } from "liquidjs";
import { AwningError } from "../support/errors.js";
import { readTextFile } from "../support/text-file.js";
import { checkTags, isUseAction } from "./checks.js";
import { compile, type Compiled } from "./compiler/compile.js";
import type { ViewEngine } from "./extension.js";
import { type TemplateFile, templateFiles } from "./files.js";
import { fillStacks } from "./layouts/stacks.js";
import { prepareLayout } from "./layouts/tags.js";
import { type LoadedTemplate, TemplateLibrary, WIDGETS } from "./library.js";
import { ViewContext } from "./liquid/context.js";
import { createLiquid, withBuiltInStack } from "./liquid/engine.js";
import { failureIn, interpret } from "./liquid/interpreter.js";
import { parseTemplate } from "./liquid/parse.js";
import { everyUse, outlineOf } from "./outline.js";
import { FRAGMENTS } from "./tags/fragment.js";
import { ESCAPED, type Escaping, UNESCAPED } from "./text.js";
import type { Use, View, Views, ViewsSetup } from "./views.js";

interface ViewLoader {
  readonly liquid: Liquid;
  readonly library: TemplateLibrary;
  readonly escaping: Escaping;
  readonly compile: boolean;
  readonly report: (problem: AwningError) => void;
}

interface ParsedTemplate extends LoadedTemplate, TemplateFile {
  readonly source: string;
  readonly nodes: Template[];
}

type RenderTemplate = (context: ViewContext) => string;

const READS_FIELD = /\bfield\s*[.[]|(?::|with)\s*field\b|\binclude\b/;

function stop(problem: AwningError): never {
  throw problem;
}

/** Reads and checks every view and layout. Nothing is read from the disk afterwards. */
export function loadViews(setup: ViewsSetup): Views {
  const library = new TemplateLibrary();
  const escaping = setup.escape === false ? UNESCAPED : ESCAPED;
  const liquid = createLiquid(setup, library, escaping);
  const report = setup.report ?? stop;
  const loader = { liquid, library, escaping, report, compile: setup.compile ?? true };

  const files = templateFiles(setup, report);
  for (const [first] of files) {
    // A built-in widget is added below, so that it hides no file of the application.
    if (first && !(first.isBuiltIn && isAmongWidgets(first))) library.add(load(first, loader));
  }
  addWidgets(files, loader);
  for (const template of library.all() as ParsedTemplate[]) {
    template.outline.push(...outlineOf(template.nodes, { ...loader, file: template.file }));
    for (const problem of checkTags(template.outline)) report(problem);
  }
  // Until now the outlines reported unknown filters, with a suggestion. This is for those in `where_exp` and its kin.
  liquid.options.strictFilters = true;

  const views = new Map(library.all().map((template) => [template, viewOf(template, loader)]));
  return {
    find: (name) => views.get(library.find(name, "views") as LoadedTemplate),
    names: () => library.names(),
    outline: (name) => library.find(name, "views")?.outline,
    sources: () => (library.all() as ParsedTemplate[]).filter(({ isBuiltIn }) => !isBuiltIn),
    outlines: () => library.all().map(({ outline }) => outline),
  };
}

function load(found: TemplateFile, loader: ViewLoader): ParsedTemplate {
  const { path, file, engine } = found;
  const empty = { ...found, source: "", nodes: [], outline: [], isOutlined: false, render: () => "" };
  let source: string;
  try {
    source = readTextFile(path);
    if (engine) return { ...empty, render: engineRenderer(engine, source, file) };
  } catch (error) {
    loader.report(error instanceof AwningError && error.file ? error : failureIn(error, file));
    return empty;
  }
  const parse = () => parseTemplate(loader.liquid, source, file, loader.report);
  const parsed = found.isBuiltIn ? withBuiltInStack(loader.liquid, parse) : parse();
  if (!parsed) return empty;
  const nodes = prepareLayout(parsed);
  const render: RenderTemplate = loader.compile ? compiledOnUse(nodes, loader) : (context) => interpret(nodes, context);
  return { ...empty, source, nodes, isOutlined: true, render };
}

function isAmongWidgets({ folder, name }: LoadedTemplate | TemplateFile): boolean {
  return folder === "layouts" && name.startsWith(WIDGETS);
}

/**
 * Chooses the file of each widget. An application may have an ordinary partial or layout at a widget's path. That file
 * must not become the markup of every field, so it replaces a widget only if it reads `field` and no page names it.
 */
function addWidgets(files: readonly TemplateFile[][], loader: ViewLoader): void {
  const { library } = loader;
  const loaded = new Map((library.all() as ParsedTemplate[]).map((template) => [template.path, template]));
  let named: Set<LoadedTemplate> | undefined;
  const isWidget = (template: ParsedTemplate): boolean =>
    READS_FIELD.test(template.source) &&
    !/\{%-?\s*layout-definition\b/.test(template.source) &&
    !(named ??= namedByPages([...loaded.values()], loader)).has(template);

  for (const candidates of files) {
    for (const found of candidates.filter(isAmongWidgets)) {
      const template = loaded.get(found.path) ?? load(found, loader);
      if (found !== candidates.at(-1) && !isWidget(template)) continue;
      library.addWidget(template);
      break;
    }
  }
}

/** The pages, layouts and partials of the application and its packs, with every file that they name. */
function namedByPages(templates: readonly ParsedTemplate[], loader: ViewLoader): Set<LoadedTemplate> {
  const byOutline = new Map(templates.map((template) => [template.outline as readonly Use[] | undefined, template]));
  const reached = new Set(templates.filter((template) => !template.isBuiltIn && !isAmongWidgets(template)));
  for (const { nodes, file } of reached) {
    // Problems are reported later, when the outline that is kept is made.
    for (const { target } of everyUse(outlineOf(nodes, { ...loader, file, report: () => undefined }))) {
      const template = byOutline.get(target);
      if (template && !template.isBuiltIn) reached.add(template);
    }
  }
  return reached;
}

/** Compiling waits for the first render, so start-up does not grow with the number of views. */
function compiledOnUse(nodes: Template[], { liquid, escaping }: ViewLoader): RenderTemplate {
  let compiled: Compiled | undefined;
  return (context) => (compiled ??= compile(nodes, liquid, escaping)).render(context);
}

function engineRenderer(engine: ViewEngine, source: string, file: string): RenderTemplate {
  const render = engine.compile(source, file);
  return (context) => {
    try {
      return render(context.getAll() as Record<string, unknown>, context.rendering.page);
    } catch (error) {
      throw failureIn(error, file);
    }
  };
}

function actionsUsedBy(outline: readonly Use[]): View["uses"] {
  const uses = everyUse(outline, true).flatMap((use) => {
    if (!isUseAction(use) || typeof use.value !== "string") return [];
    const { event } = use.attributes;
    return [{ action: use.value, event: typeof event === "string" ? event : undefined }];
  });
  return [...new Map(uses.map((use) => [JSON.stringify(use), use])).values()];
}

function viewOf(template: LoadedTemplate, { liquid, library, escaping }: ViewLoader): View {
  return {
    name: template.name,
    file: template.file,
    uses: actionsUsedBy(template.outline),
    render(data, globals, page, fragments) {
      const options = { sync: true, globals } as const;
      const state = new Map<symbol, unknown>().set(FRAGMENTS, fragments);
      const rendering = { liquid, library, escaping, options, page, state, depth: 0 };
      return fillStacks(new ViewContext(data, rendering).enter(template), state);
    },
  };
}
