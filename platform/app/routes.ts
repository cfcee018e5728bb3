// Joins the actions and wizards of the application and its packs into one set of routes.
import { existsSync } from "node:fs";
import { join } from "node:path";
import {
  type Action,
  action,
  type ActionSetup,
  type FoundAction,
  prepareAction,
  type PreparedAction,
  redirect,
  Routes,
} from "../actions/index.js";
import { AwningError } from "../support/errors.js";
import type { ServedWizard, Wizard } from "../wizards/index.js";
import type { AppFolder, Warn } from "./loading/folders.js";

/** What one folder serves. */
export interface FolderPages {
  readonly folder: AppFolder;
  readonly actions: readonly FoundAction[];
  readonly wizards: readonly ServedWizard[];
}

export interface JoinedRoutes {
  readonly routes: Routes;
  readonly wizards: readonly Wizard[];
  /** Each action or wizard of a pack that is not served, with the one that takes its place. */
  readonly replaced: ReadonlyMap<PreparedAction, PreparedAction>;
  /** A public/index.html answers at `/`. */
  readonly hasIndexPage: boolean;
}

/** Adds a later folder's actions without changing what a name or a path means to the earlier folders. */
class LayeredRoutes extends Routes {
  constructor(
    private readonly earlier: Routes,
    private readonly later: Routes,
    private readonly replaced: JoinedRoutes["replaced"],
  ) {
    super([...earlier.actions, ...later.actions.filter((each) => !replaced.has(each))]);
  }

  override find(target: Action | string): PreparedAction | undefined {
    const found = this.earlier.find(target) ?? this.later.find(target);
    return found && (this.replaced.get(found) ?? found);
  }

  /** A later folder takes a path only with a longer fixed part, as `/inbox` has over `/{slug}`. */
  override match(path: string): ReturnType<Routes["match"]> {
    const [first, best] = [this.earlier.match(path), super.match(path)];
    return first && first.action.pattern.fixed.length >= (best?.action.pattern.fixed.length ?? 0) ? first : best;
  }
}

export function joinRoutes(pages: readonly FolderPages[], setup: ActionSetup, warn: Warn): JoinedRoutes {
  const replaced = new Map<PreparedAction, PreparedAction>();
  const wizards: Wizard[] = [];
  let routes = new Routes([]);
  let own = routes;
  for (const { folder, actions, wizards: declared } of pages) {
    const found = [...actions, ...declared.map((wizard) => wizard.found)];
    const later = new Routes(found.map((each) => prepareAction(each, setup)));
    for (const each of later.actions) {
      const wizard = declared.find(({ name }) => name === each.name);
      const winner = rivalOf(each, wizard !== undefined, routes.actions);
      if (!winner && wizard) wizards.push(wizard);
      if (!winner) continue;
      replaced.set(each, winner);
      if (!own.actions.includes(winner)) warn(`${each.file} is not served: ${winner.file} has its name or its URL.`);
    }
    if (!folder.pack) routes = own = later;
    else if (found.length) routes = new LayeredRoutes(routes, later, replaced);
  }
  checkWizardStarts(routes, wizards);
  const hasIndexPage = pages.some(({ folder }) => existsSync(join(folder.path, "public", "index.html")));
  return { routes, wizards, replaced, hasIndexPage };
}

function rivalOf(
  later: PreparedAction,
  isWizard: boolean,
  earlier: readonly PreparedAction[],
): PreparedAction | undefined {
  const shapeOf = ({ url }: PreparedAction): string => url.replace(/\{[^}]*\}/g, "{}").replace(/\/+$/, "");
  // A pattern also answers with no parameters. That bare address is all that a plain action has, and starts a wizard.
  const needsBareAddress = isWizard || later.pattern.slots.length === 0;
  return (
    earlier.find(({ declared }) => declared === later.declared) ??
    earlier.find((each) => shapeOf(each) === shapeOf(later)) ??
    earlier.find(
      ({ name, pattern }) => name === later.name || (needsBareAddress && pattern.fixed === later.pattern.fixed),
    )
  );
}

/** A wizard's pattern has parameters, so an action at its bare address would win and hide its start. */
function checkWizardStarts(routes: Routes, wizards: readonly Wizard[]): void {
  for (const { name, url, file } of wizards) {
    const rival = routes.match(encodeURI(url) || "/")?.action;
    if (!rival || rival.name === name) continue;
    throw new AwningError("AWN_URL_CLASH", `Both this and ${rival.file} answer at ${url || "/"}.`, { file });
  }
}

/** The address that `awning start` prints must lead somewhere, even in a folder that holds only a wizard. */
export function withHomePage({ routes, wizards: [first], hasIndexPage }: JoinedRoutes, setup: ActionSetup): Routes {
  if (!first || hasIndexPage || routes.match("/")) return routes;
  const { name, file, definition } = first;
  const home = action({
    url: "/",
    meta: definition.meta,
    events: { open: { method: "GET", handle: () => redirect(name) } },
  });
  const prepared = prepareAction({ action: home, name: "awning.home", file }, setup);
  return new LayeredRoutes(routes, new Routes([prepared]), new Map());
}
