import type { Liquid, Template } from "liquidjs";
import { AwningError } from "../support/errors.js";
import { readTextFile } from "../support/text-file.js";
import { checkTags, isUseAction } from "./check-tags.js";
import { compile, type Compiled } from "./compiler/compile.js";
import type { ViewEngine } from "./extension.js";
import { type TemplateFile, templateFiles } from "./files.js";
import { prepareLayout } from "./layouts/prepare.js";
import { Library, type LoadedTemplate } from "./library.js";
import { ViewContext } from "./liquid/context.js";
import { createLiquid } from "./liquid/engine.js";
import { failureIn } from "./liquid/failure.js";
import { interpret } from "./liquid/interpreter.js";
import { parseTemplate } from "./liquid/parse.js";
import { everyUse, outlineOf } from "./outline.js";
import { ESCAPED, type Escaping, UNESCAPED } from "./text.js";
import { type Use, type View, type Views, type ViewsSetup } from "./views.js";

type Report = (problem: AwningError) => void;

interface Loader {
  readonly liquid: Liquid;
  readonly library: Library;
  readonly escaping: Escaping;
  readonly compile: boolean;
  readonly report: Report;
}

interface Contents {
  readonly nodes?: Template[] | undefined;
  readonly render: LoadedTemplate["render"];
}

function stop(problem: AwningError): never {
  throw problem;
}

/** Reads and checks every view and layout. Nothing is read from the disk afterwards. */
export function loadViews(setup: ViewsSetup): Views {
  const library = new Library();
  const escaping = setup.escape === false ? UNESCAPED : ESCAPED;
  const liquid = createLiquid(setup, library, escaping);
  const report = setup.report ?? stop;
  const loader = { liquid, library, escaping, report, compile: setup.compile ?? true };

  const loaded = templateFiles(setup, report).map((found) => {
    const { nodes, render } = contentsOf(found, loader);
    const { shelf, name, file } = found;
    const template: LoadedTemplate = { shelf, name, file, outline: [], isOutlined: nodes !== undefined, render };
    library.add(template);
    return { template, nodes };
  });
  for (const { template, nodes = [] } of loaded) {
    template.outline.push(...outlineOf(nodes, { ...loader, file: template.file }));
    for (const problem of checkTags(template.outline)) report(problem);
  }
  // Until now the outlines reported unknown filters, with a suggestion. This is for those in `where_exp` and its kin.
  liquid.options.strictFilters = true;

  const views = new Map(library.all().map((template) => [template, viewOf(template, loader)]));
  return {
    find: (name) => views.get(library.find(name, "views") as LoadedTemplate),
    names: () => library.names(),
    outline: (name) => library.find(name, "views")?.outline,
    outlines: () => library.all().map(({ outline }) => outline),
  };
}

function contentsOf({ path, file, engine }: TemplateFile, loader: Loader): Contents {
  let source: string;
  try {
    source = readTextFile(path);
    if (engine) return { render: engineRenderer(engine, source, file) };
  } catch (error) {
    loader.report(error instanceof AwningError && error.file ? error : failureIn(error, file));
    return { render: () => "" };
  }
  const parsed = parseTemplate(loader.liquid, source, file, loader.report);
  if (!parsed) return { render: () => "" };
  const nodes = prepareLayout(parsed);
  return { nodes, render: loader.compile ? compiledOnUse(nodes, loader) : (context) => interpret(nodes, context) };
}

/** Compiling waits for the first render, so start-up does not grow with the number of views. */
function compiledOnUse(nodes: Template[], { liquid, escaping }: Loader): Contents["render"] {
  let compiled: Compiled | undefined;
  return (context) => (compiled ??= compile(nodes, liquid, escaping)).render(context);
}

function engineRenderer(engine: ViewEngine, source: string, file: string): Contents["render"] {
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

function viewOf(template: LoadedTemplate, { liquid, library, escaping }: Loader): View {
  return {
    name: template.name,
    file: template.file,
    uses: actionsUsedBy(template.outline),
    render(data, globals, page) {
      const options = { sync: true, globals } as const;
      const rendering = { liquid, library, escaping, options, page, state: new Map(), depth: 0 };
      return new ViewContext(data, rendering).enter(template);
    },
  };
}
