import { join } from "node:path";
import {
  action,
  fieldPurpose,
  type Keys,
  getView,
  usedEvent,
  type ActionSetup,
  prepareAction,
  type PreparedAction,
  type Routes,
} from "../actions/index.js";
import { FieldTypes } from "../forms/field-type.js";
import { type Schedule, scheduleOf } from "../jobs/index.js";
import type { Config } from "../support/config.js";
import type { StaticFolder } from "../http/assets.js";
import { AwningError } from "../support/errors.js";
import { compileCondition } from "../views/condition.js";
import { loadViews } from "../views/load.js";
import type { Views } from "../views/views.js";
import { type ConfigOptions, loadConfig } from "./config.js";
import type { Extension } from "./extensions/kinds.js";
import { type FoundExtension, Registry } from "./extensions/registry.js";
import { findActions, findBuiltIns, findExtensions } from "./loading/discover.js";
import { PACKAGE_ROOT } from "./loading/files.js";
import { type AppFolder, findFolders, type Warn } from "./loading/folders.js";
import { checkEmailFinishers } from "./email-finishers.js";
import { type FolderPages, type JoinedRoutes, joinRoutes, withHomePage } from "./routes.js";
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
export interface Project extends JoinedRoutes {
  readonly config: Config;
  /** The application's folder, then its packs'. */
  readonly appFolders: readonly AppFolder[];
  /** The paths of those, then Awning's own: where views, messages and static files are looked for. */
  readonly folders: readonly string[];
  readonly statics: readonly StaticFolder[];
  readonly registry: Registry;
  readonly types: FieldTypes;
  readonly views: Views;
  readonly schedules: readonly Schedule[];
  readonly noAction: PreparedAction;
  /** What was left out while loading, and why. */
  readonly warnings: readonly string[];
}

/** `keys` is asked for only by a request, so a command that serves none needs no secret. */
export async function loadProject(options: ProjectOptions, keys?: () => Keys): Promise<Project> {
  const builtIns = await findBuiltIns();
  const config = await loadConfig(options);
  const warnings: string[] = [];
  const warn: Warn = (warning) => warnings.push(warning);
  const appFolders = findFolders(config, warn);
  const folders = [...appFolders.map(({ path }) => path), PACKAGE_ROOT];

  const found = (options.extensions ?? []).map((extension): FoundExtension => ({
    extension,
    origin: "option",
    file: "createApp's extensions",
  }));
  for (const folder of appFolders) found.push(...(await findExtensions(folder, config.root)));
  const registry = new Registry([...found, ...builtIns]);

  const { report, compile } = options;
  const [tags, filters, engines] = [registry.of("tag"), registry.of("filter"), registry.of("viewEngine")];
  const views = loadViews({ ...config, folders, tags, filters, engines, report, compile });

  const types = new FieldTypes(registry.entries);
  const setup: ActionSetup = {
    interceptors: registry.of("interceptor"),
    forms: {
      types,
      limits: config.limits,
      condition: (source) => compileCondition(source, config.timeZone).test,
      decrypt: (text, bareName) => keys?.().decrypt(text, fieldPurpose(bareName)),
    },
  };
  const pages: FolderPages[] = [];
  for (const folder of appFolders) {
    const actions = await findActions(folder, config.root, warn);
    const wizards = await loadWizards(folder.path, { config, registry, views, forms: setup.forms });
    pages.push({ folder, actions, wizards });
  }
  const joined = joinRoutes(pages, setup, warn);
  const routes = options.isStandalone ? withHomePage(joined, setup) : joined.routes;
  checkViews(routes, views, report);
  checkEmailFinishers({ wizards: joined.wizards, registry, views, folders, config });
  const schedules: Schedule[] = [];
  for (const { extension, file } of registry.entriesOf("job")) {
    if (extension.every !== undefined) schedules.push(await scheduleOf(extension, config.timeZone, file));
  }

  const errorPage = { action: action({ url: "/", view: "error" }), name: "awning.error", file: "layouts/error.liquid" };
  const noAction = prepareAction(errorPage, { ...setup, interceptors: [] });
  return {
    ...joined,
    routes,
    config,
    appFolders,
    folders,
    statics: staticsOf(folders),
    registry,
    types,
    views,
    schedules,
    noAction,
    warnings,
  };
}

function staticsOf(folders: readonly string[]): StaticFolder[] {
  return folders.flatMap((folder): StaticFolder[] => [
    { prefix: "", folder: join(folder, "public") },
    { prefix: "/_awning", folder: join(folder, "layouts", "public") },
  ]);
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
