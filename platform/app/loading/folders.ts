// Finds the folders that make up an application: its own, and one for each pack.
import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import type { Config } from "../../support/config.js";
import { AwningError, reasonOf } from "../../support/errors.js";
import { shownPath } from "../../support/place-of-error.js";
import { didYouMean } from "../../support/suggestion.js";
import { CODE, findFiles, PACKAGE_ROOT } from "./files.js";

/** The application's folder, or a pack's. */
export interface AppFolder {
  readonly path: string;
  readonly origin: "application" | "local-pack" | "pack";
  /** The pack's name, which its migrations are recorded under. Undefined for the application. */
  readonly pack: string | undefined;
  readonly actionFolders: readonly string[];
  readonly extensionFiles: readonly string[];
}

/** Takes what start-up should say but need not stop for. */
export type Warn = (warning: string) => void;

interface PackManifest {
  readonly name?: string;
  readonly exports?: unknown;
  readonly main?: string;
}

export const BUILT_IN_PACKS = join(PACKAGE_ROOT, "dist", "extensions", "packs");
const PACK_FOLDERS = ["actions", "wizards", "extensions", "views", "layouts", "locales", "migrations", "public"];

/** The application's folder, then its packs in the order of the setting `extensions`. An earlier folder wins. */
export function findFolders({ root, actions, extensions }: Config, warn: Warn): AppFolder[] {
  const extensionFiles: string[] = [];
  const packs = new Map<string, AppFolder>();
  for (const entry of extensions) {
    const path = resolve(root, entry);
    const isFolder = existsSync(path) || entry === "extensions";
    const pack = isFolder ? localPack(path, root, warn) : namedPack(entry, root);
    if (!pack) extensionFiles.push(...codeIn(path));
    else if (!packs.has(pack.path)) packs.set(pack.path, pack);
  }
  const actionFolders = actions.map((entry) => {
    if (entry === "actions" || existsSync(resolve(root, entry))) return resolve(root, entry);
    throw new AwningError("AWN_MISSING_FOLDER", `The setting "actions" names ${entry}, which does not exist.`);
  });
  return [{ path: root, origin: "application", pack: undefined, actionFolders, extensionFiles }, ...packs.values()];
}

const codeIn = (folder: string): string[] => findFiles(folder, CODE).map(({ path }) => path);

function packAt(path: string, pack: string, origin: AppFolder["origin"], extensionFiles: string[]): AppFolder {
  return { path, origin, pack, actionFolders: [join(path, "actions")], extensionFiles };
}

/**
 * A folder that the setting names is a pack if it is laid out as one. Otherwise it is a folder of extensions, whose
 * subfolders may have any name: its `public/` must not be served, nor its `migrations/` run.
 */
function localPack(folder: string, root: string, warn: Warn): AppFolder | undefined {
  if (folder === root || folder === join(root, "extensions")) return undefined;
  const subfolders = PACK_FOLDERS.filter((name) => existsSync(join(folder, name)));
  if (!subfolders.some((name) => name !== "public")) return undefined;

  const path = realpathSync(folder);
  const files = findFiles(path, CODE);
  const manifest = readManifest(path, root);
  const isLoose = ({ name, path: file }: (typeof files)[number]): boolean =>
    !subfolders.some((each) => name.startsWith(`${each}/`)) || (name.startsWith("public/") && file.endsWith("ts"));
  if (!manifest && files.some(isLoose)) {
    const ignored = subfolders.find((name) => ["wizards", "migrations"].includes(name));
    const shown = shownPath(root, folder);
    if (ignored) warn(`${shown}/${ignored} is not loaded. To make ${shown} a pack, give it a package.json.`);
    return undefined;
  }
  // As in any folder that the setting names, an extension may be anywhere, except among the browser's scripts.
  const code = files.filter(({ name }) => !/^(migrations|(layouts\/)?public)\//.test(name)).map((file) => file.path);
  return packAt(path, manifest?.name ?? shownPath(root, folder), "local-pack", code);
}

function namedPack(name: string, root: string): AppFolder {
  if (name.startsWith("awning/")) return builtInPack(name);
  const folders = createRequire(join(root, "package.json")).resolve.paths(name) ?? [];
  const found = folders.map((folder) => join(folder, name)).find((path) => existsSync(join(path, "package.json")));
  if (!found || name.startsWith(".")) {
    const what = `The setting "extensions" names ${name}, which is neither a folder nor an installed package.`;
    throw new AwningError("AWN_MISSING_FOLDER", what, { fix: "Create the folder, or install the package." });
  }
  const path = realpathSync(found);
  const manifest = readManifest(path, root);
  const entry = join(path, entryOf(manifest?.exports) ?? manifest?.main ?? "index.js");
  const entryFile = [entry, `${entry}.js`, join(entry, "index.js")].find((file) => CODE.test(file) && existsSync(file));
  return packAt(path, name, "pack", [...codeIn(join(path, "extensions")), ...(entryFile ? [entryFile] : [])]);
}

function builtInPack(name: string): AppFolder {
  const known = existsSync(BUILT_IN_PACKS) ? readdirSync(BUILT_IN_PACKS).map((each) => `awning/${each}`) : [];
  if (!known.includes(name)) {
    const fix = didYouMean(name, known) ?? `This release has ${known.join(", ") || "no built-in packs"}.`;
    throw new AwningError(
      "AWN_MISSING_FOLDER",
      `The setting "extensions" names ${name}, which is not a built-in pack.`,
      { fix },
    );
  }
  const path = join(BUILT_IN_PACKS, name.slice("awning/".length));
  return packAt(path, name, "pack", codeIn(join(path, "extensions")));
}

function readManifest(folder: string, root: string): PackManifest | undefined {
  const path = join(folder, "package.json");
  try {
    return existsSync(path) ? (JSON.parse(readFileSync(path, "utf8").trim()) as PackManifest) : undefined;
  } catch (cause) {
    throw new AwningError("AWN_BAD_FILE", reasonOf(cause), { file: shownPath(root, path), cause });
  }
}

/** Node 20 can resolve `exports` for an import only from the importing file's own folder. */
function entryOf(exports: unknown): string | undefined {
  if (typeof exports !== "object" || exports === null) return typeof exports === "string" ? exports : undefined;
  const targets = Object.entries(exports).filter(([key]) => [".", "node", "import", "default", "0"].includes(key));
  return targets.map(([, target]) => entryOf(target)).find((entry) => entry !== undefined);
}
