import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import type { Action } from "../declare/context.js";
import type { PreparedAction } from "../declare/prepare.js";
import { EVENT_PARAM, matchPattern, type PatternMatch, shapeOf, withoutTrailing } from "./url-pattern.js";

export interface Route {
  readonly action: PreparedAction;
  /** The path's parameters, decoded. */
  readonly params: ReadonlyMap<string, string>;
}

const NO_PARAMS: ReadonlyMap<string, string> = new Map();
const folderOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf("/")));

/** Finds actions by path and by name, at a cost that does not grow with their number. */
export class Routes {
  readonly #plain = new Map<string, Route>();
  /** Patterns with slots, under the whole segments of their prefix. */
  readonly #slotted = new Map<string, PreparedAction[]>();
  readonly #targets = new Map<Action | string, PreparedAction>();
  #longestFolder = 0;

  constructor(readonly actions: readonly PreparedAction[]) {
    refuseClashes(actions, (action) => `answer at ${shapeOf(action.pattern) || "/"}`, undefined);
    refuseClashes(actions, (action) => `are named "${action.name}"`, "Give one of them another name.");
    for (const action of actions) this.#addPaths(action);
    this.#addTargets();
  }

  match(rawPath: string): Route | undefined {
    const escaped = rawPath.includes("%") ? rawPath.replace(/%[\da-f]{2}/gi, (hex) => hex.toUpperCase()) : rawPath;
    const path = withoutTrailing(escaped, "/");
    const plain = this.#plain.get(path);
    if (plain) return plain;

    const folder = folderOf(path);
    const parent = this.#plain.get(folder)?.action;
    const segment = path.slice(folder.length + 1);
    if (parent?.events.has(segment) && folder) return { action: parent, params: new Map([[EVENT_PARAM, segment]]) };
    // As in Stripes, a segment after ".action" that names no event is ignored.
    return this.#matchSlotted(path) ?? (folder.endsWith(".action") ? this.#plain.get(folder) : undefined);
  }

  /** An action by itself, its name, the last part of its name where that is unique, or its URL. */
  find(target: Action | string): PreparedAction | undefined {
    return this.#targets.get(target);
  }

  /** As `find`, or else the action that answers a path such as `/bugs/42?tab=history`. */
  behind(target: string): PreparedAction | undefined {
    return this.find(target) ?? (target.startsWith("/") ? this.match(target.replace(/[?#].*/, ""))?.action : undefined);
  }

  get(target: Action | string): PreparedAction {
    const action = this.find(target);
    if (action) return action;
    if (typeof target !== "string") throw new AwningError("AWN_UNKNOWN_ACTION", "That action is in no actions folder.");
    const known = [...this.#targets.keys()].filter((key) => typeof key === "string");
    throw new AwningError("AWN_UNKNOWN_ACTION", `There is no action "${target}".`, { fix: didYouMean(target, known) });
  }

  #addPaths(action: PreparedAction): void {
    const { prefix, fixed, slots } = action.pattern;
    if (!slots.length) {
      this.#plain.set(fixed, { action, params: NO_PARAMS });
      return;
    }
    // The second folder is for a path with no parameter but a suffix, such as /doc.html for /doc/{name}.html.
    for (const folder of new Set([folderOf(prefix), folderOf(fixed + slots.at(-1)?.then)])) {
      this.#slotted.set(folder, [...(this.#slotted.get(folder) ?? []), action]);
      this.#longestFolder = Math.max(this.#longestFolder, folder.length);
    }
  }

  #addTargets(): void {
    const shortNames = new Map<string, PreparedAction | undefined>();
    for (const action of this.actions) {
      const short = action.name.slice(action.name.lastIndexOf("/") + 1);
      shortNames.set(short, shortNames.has(short) ? undefined : action);
    }
    for (const [short, action] of shortNames) if (action) this.#targets.set(short, action);
    for (const action of this.actions) {
      for (const key of [action.declared, action.name, action.url]) this.#targets.set(key, action);
    }
  }

  #matchSlotted(path: string): Route | undefined {
    let folder = path.length > this.#longestFolder ? folderOf(path.slice(0, this.#longestFolder + 1)) : path;
    for (; ; folder = folderOf(folder)) {
      const route = bestOf(this.#slotted.get(folder) ?? [], path);
      if (route || !folder) return route;
    }
  }
}

/** The longest prefix wins, then the literals that reach furthest, then the fewest parts. A tie matches nothing. */
function bestOf(actions: readonly PreparedAction[], path: string): Route | undefined {
  const matches: (Route & PatternMatch)[] = [];
  for (const action of actions) {
    const match = matchPattern(action.pattern, path);
    if (match) matches.push({ action, params: match.params, reach: match.reach });
  }
  if (matches.length < 2) return matches[0];

  const partsOf = ({ action: { pattern } }: Route): number =>
    pattern.slots.length + (pattern.slots.at(-1)?.then ? 0.5 : 0);
  const compare = (a: Route & PatternMatch, b: Route & PatternMatch): number =>
    b.action.pattern.prefix.length - a.action.pattern.prefix.length || b.reach - a.reach || partsOf(a) - partsOf(b);
  const [best, second] = matches.sort(compare);
  return best && second && compare(best, second) === 0 ? undefined : best;
}

function refuseClashes(
  actions: readonly PreparedAction[],
  claimOf: (action: PreparedAction) => string,
  fix: string | undefined,
): void {
  const claims = new Map<string, PreparedAction>();
  for (const action of actions) {
    const claim = claimOf(action);
    const rival = claims.get(claim);
    if (rival) {
      throw new AwningError("AWN_URL_CLASH", `Both this and ${rival.file} ${claim}.`, { file: action.file, fix });
    }
    claims.set(claim, action);
  }
}
