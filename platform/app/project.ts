import { join } from "node:path";
import {
  Chains,
  action,
  fieldPurpose,
  type Keys,
  getView,
  usedEvent,
  type ActionSetup,
  prepareAction,
  type PreparedAction,
  redirect,
  Routes,
} from "../actions/index.js";
import { FieldTypes } from "../forms/field-type.js";
import type { Config } from "../support/config.js";
import type { StaticFolder } from "../http/assets.js";
import { AwningError } from "../support/errors.js";
import { compileCondition } from "../views/condition.js";
import { loadViews } from "../views/load.js";
import type { Views } from "../views/views.js";
import type { Wizard } from "../wizards/index.js";
import { type ConfigOptions, loadConfig } from "./config/load.js";
import { findBuiltIns, findExtensions } from "./extensions/discover.js";
import type { Extension } from "./extensions/kinds.js";
import { type Found, Registry } from "./extensions/registry.js";
import { findActions } from "./loading/actions.js";
import { PACKAGE_ROOT } from "./loading/package-root.js";
import { loadWizards } from "./wizards.js";

export interface ProjectOptions extends ConfigOptions {
  /** Each replaces the discovered extension of its kind and name. */
  readonly extensions?: readonly Extension[] | undefined;
  /** @internal Takes the problems in views, and loading goes on. */
  readonly report?: (problem: AwningError) => void;
  /** @internal False renders through liquidjs's interpreter, the reference for the compiler. */
  readonly compile?: boolean;
  /** @internal No host has a home page of its own, so `/` may lead to a wizard. */
  readonly isStandalone?: boolean;
}

/** An application's files, loaded and checked. Loading touches no database and writes nothing. */
export interface Project {
  readonly config: Config;
  /** The application's folder, then its packs', then Awning's own. */
  readonly folders: readonly string[];
  readonly statics: readonly StaticFolder[];
  readonly registry: Registry;
  readonly views: Views;
  readonly routes: Routes;
  readonly wizards: readonly Wizard[];
  readonly noAction: PreparedAction;
}

/** `keys` is asked for only by a request, so a command that serves none needs no secret. */
export async function loadProject(options: ProjectOptions, keys?: () => Keys): Promise<Project> {
  const builtIns = await findBuiltIns();
  const config = await loadConfig(options);
  const { found, packs } = await findExtensions(config);
  const given = (options.extensions ?? []).map((extension): Found => ({
    extension,
    origin: "option",
    file: "createApp's extensions",
  }));
  const registry = new Registry([...given, ...found, ...builtIns]);
  const folders = [config.root, ...packs, PACKAGE_ROOT];

  const { report, compile } = options;
  const [tags, filters, engines] = [registry.of("tag"), registry.of("filter"), registry.of("viewEngine")];
  const views = loadViews({ ...config, folders, tags, filters, engines, report, compile });

  const setup: ActionSetup = {
    interceptors: registry.of("interceptor"),
    chains: new Chains(),
    forms: {
      converters: new Map(registry.of("converter").map((converter) => [converter.name, converter])),
      types: new FieldTypes(registry.entries),
      limits: config.limits,
      condition: (source) => compileCondition(source, config.timeZone).test,
      decrypt: (text, bareName) => keys?.().decrypt(text, fieldPurpose(bareName)),
    },
  };
  const actions = await findActions(config);
  const wizards = await loadWizards({ config, registry, views, forms: setup.forms });
  const declared = new Routes(
    [...actions, ...wizards.map(({ found }) => found)].map((each) => prepareAction(each, setup)),
  );
  const routes = options.isStandalone ? withHomePage(declared, wizards, setup) : declared;
  checkWizardStarts(routes, wizards);
  checkViews(routes, views, report);

  const errorPage = { action: action({ url: "/", view: "error" }), name: "awning.error", file: "layouts/error.liquid" };
  const noAction = prepareAction(errorPage, { ...setup, interceptors: [] });
  return { config, folders, statics: staticsOf(folders), registry, views, routes, wizards, noAction };
}

function staticsOf(folders: readonly string[]): StaticFolder[] {
  return folders.flatMap((folder): StaticFolder[] => [
    { prefix: "", folder: join(folder, "public") },
    { prefix: "/_awning", folder: join(folder, "layouts", "public") },
  ]);
}

/** The address that `awning start` prints must lead somewhere, even in a folder that holds only a wizard. */
function withHomePage(routes: Routes, [first]: readonly Wizard[], setup: ActionSetup): Routes {
  if (!first || routes.match("/")) return routes;
  const { name, file, definition } = first;
  const home = action({
    url: "/",
    meta: definition.meta,
    events: { open: { method: "GET", handle: () => redirect(name) } },
  });
  return new Routes([...routes.actions, prepareAction({ action: home, name: "awning.home", file }, setup)]);
}

/** A wizard's pattern has parameters, so an action at its bare address would win and hide its start. */
function checkWizardStarts(routes: Routes, wizards: readonly Wizard[]): void {
  for (const { name, url, file } of wizards) {
    const rival = routes.match(encodeURI(url) || "/")?.action;
    if (!rival || rival.name === name) continue;
    throw new AwningError("AWN_URL_CLASH", `Both this and ${rival.file} answer at ${url || "/"}.`, { file });
  }
}

function checkViews(routes: Routes, views: Views, report: ProjectOptions["report"]): void {
  const attempt = (file: string, check: () => unknown): void => {
    try {
      check();
    } catch (error) {
      if (!(error instanceof AwningError)) throw error;
      const placed = new AwningError(error.code, error.what, { file, fix: error.fix });
      if (!report) throw placed;
      report(placed);
    }
  };
  for (const {
    definition: { view },
    file,
  } of routes.actions) {
    if (view !== undefined) attempt(file, () => getView(views, view, file));
  }
  for (const { uses, file } of views.names().flatMap((name) => views.find(name) ?? [])) {
    for (const use of uses) attempt(file, () => usedEvent(routes.get(use.action), use.event, file));
  }
}
