import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Config } from "../../support/config.js";
import { shownPath } from "../../support/place-of-error.js";
import { AwningError } from "../../support/errors.js";
import { FILTERS, TAGS } from "../../views/tags/index.js";
import { CODE, findFiles } from "../loading/find-files.js";
import { type Exports, importFiles } from "../loading/import-file.js";
import { PACKAGE_ROOT } from "../loading/package-root.js";
import { filter, isExtension, tag } from "./kinds.js";
import type { Found } from "./registry.js";

interface Source {
  readonly path: string;
  readonly file: string;
  readonly origin: Found["origin"];
}

export async function findBuiltIns(): Promise<Found[]> {
  const sources = findFiles(join(PACKAGE_ROOT, "dist", "extensions"), CODE).map(({ path, name }): Source => ({
    path,
    file: `awning/extensions/${name}.ts`,
    origin: "built-in",
  }));
  // They are plain JavaScript inside this package, so an application with no code of its own needs no module hooks.
  const modules = await Promise.all(sources.map(({ path }) => import(pathToFileURL(path).href) as Promise<Exports>));
  const tags = [...TAGS.map(tag), ...FILTERS.map(filter)];
  return [
    ...extensionsOf(sources, modules),
    ...tags.map((extension): Found => ({ extension, file: "awning/platform/views/tags", origin: "built-in" })),
  ];
}

/** The extensions in the configured folders and packages, and the folders of those packages. */
export async function findExtensions({ root, extensions }: Config): Promise<{ found: Found[]; packs: string[] }> {
  const sources: Source[] = [];
  const packs: string[] = [];
  for (const entry of extensions) {
    const folder = resolve(root, entry);
    if (existsSync(folder) || entry === "extensions") {
      const files = findFiles(folder, CODE);
      sources.push(...files.map(({ path }): Source => ({ path, file: shownPath(root, path), origin: "application" })));
    } else {
      const pack = findPackage(entry, root);
      packs.push(pack);
      sources.push(
        ...codeOf(pack).map((path): Source => ({ path, file: `${entry}/${shownPath(pack, path)}`, origin: "pack" })),
      );
    }
  }
  const modules = await importFiles(
    sources.map(({ path }) => path),
    root,
  );
  return { found: extensionsOf(sources, modules), packs };
}

function extensionsOf(sources: readonly Source[], modules: readonly Exports[]): Found[] {
  return sources.flatMap(({ file, origin }, index) => {
    const exports = modules[index] as Exports;
    refuseUnwrapped(exports.default, file);
    return Object.values(exports)
      .flat()
      .filter(isExtension)
      .map((extension) => ({ extension, file, origin }));
  });
}

/** A guard that was meant as an interceptor would otherwise be left out without a word. */
function refuseUnwrapped(value: unknown, file: string): void {
  if (typeof value !== "object" || value === null || isExtension(value) || !("name" in value)) return;
  if (!Object.values(value).some((member) => typeof member === "function")) return;
  const fix = "Wrap it in its kind, as in export default interceptor({ … }).";
  throw new AwningError("AWN_BAD_EXTENSION", "The default export looks like an extension, but is a plain object.", {
    file,
    fix,
  });
}

function findPackage(name: string, root: string): string {
  const folders = createRequire(join(root, "package.json")).resolve.paths(name) ?? [];
  const found = folders.map((folder) => join(folder, name)).find((path) => existsSync(join(path, "package.json")));
  if (found && !name.startsWith(".")) return realpathSync(found);
  const what = `The setting "extensions" names ${name}, which is neither a folder nor an installed package.`;
  throw new AwningError("AWN_MISSING_FOLDER", what, { fix: "Create the folder, or install the package." });
}

/** A pack's extensions are those in its `extensions/` folder and those that its entry point exports. */
function codeOf(pack: string): string[] {
  const manifest = JSON.parse(readFileSync(join(pack, "package.json"), "utf8")) as { exports?: unknown; main?: string };
  const entry = join(pack, entryOf(manifest.exports) ?? manifest.main ?? "index.js");
  const entryFile = [entry, `${entry}.js`, join(entry, "index.js")].find((path) => CODE.test(path) && existsSync(path));
  return [...findFiles(join(pack, "extensions"), CODE).map(({ path }) => path), ...(entryFile ? [entryFile] : [])];
}

/** Node 20 can resolve `exports` for an import only from the importing file's own folder. */
function entryOf(exports: unknown): string | undefined {
  if (typeof exports !== "object" || exports === null) return typeof exports === "string" ? exports : undefined;
  const targets = Object.entries(exports).filter(([key]) => [".", "node", "import", "default", "0"].includes(key));
  return targets.map(([, target]) => entryOf(target)).find((entry) => entry !== undefined);
}
