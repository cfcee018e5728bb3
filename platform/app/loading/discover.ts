// Imports the extensions and actions of one folder, whether it is the application's or a pack's.
import { join, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { Action, type FoundAction } from "../../actions/index.js";
import { AwningError } from "../../support/errors.js";
import { shownPath } from "../../support/place-of-error.js";
import { FILTERS, TAGS } from "../../views/tags/index.js";
import { filter, isExtension, tag } from "../extensions/kinds.js";
import type { FoundExtension } from "../extensions/registry.js";
import { CODE, type Exports, findFiles, importFiles, PACKAGE_ROOT } from "./files.js";
import { type AppFolder, BUILT_IN_PACKS, type Warn } from "./folders.js";

export async function findBuiltIns(): Promise<FoundExtension[]> {
  const files = findFiles(join(PACKAGE_ROOT, "dist", "extensions"), CODE).filter(
    ({ path }) => !path.startsWith(BUILT_IN_PACKS + sep),
  );
  // They are plain JavaScript inside this package, so an application with no code of its own needs no module hooks.
  const found = await Promise.all(
    files.map(async ({ path, name }) =>
      extensionsIn((await import(pathToFileURL(path).href)) as Exports, `awning/extensions/${name}.ts`, "built-in"),
    ),
  );
  const tags = [...TAGS.map(tag), ...FILTERS.map(filter)];
  return [...found.flat(), ...extensionsIn({ tags }, "awning/platform/views/tags", "built-in")];
}

export async function findExtensions(folder: AppFolder, root: string): Promise<FoundExtension[]> {
  const { extensionFiles, origin, pack } = folder;
  const modules = await importFiles(extensionFiles, root);
  return extensionFiles.flatMap((path, index) => {
    const file = origin === "pack" ? `${pack}/${shownPath(folder.path, path)}` : shownPath(root, path);
    return extensionsIn(modules[index] as Exports, file, origin);
  });
}

function extensionsIn(exports: Exports, file: string, origin: FoundExtension["origin"]): FoundExtension[] {
  refuseUnwrapped(exports.default, file);
  return Object.values(exports)
    .flat()
    .filter(isExtension)
    .map((extension) => ({ extension, file, origin }));
}

/** Without this, a guard that was meant as an interceptor would be left out silently. */
function refuseUnwrapped(value: unknown, file: string): void {
  if (typeof value !== "object" || value === null || isExtension(value) || !("name" in value)) return;
  if (!Object.values(value).some((member) => typeof member === "function")) return;
  const fix = "Wrap it in its kind, as in export default interceptor({ … }).";
  throw new AwningError("AWN_BAD_EXTENSION", "The default export looks like an extension, but is a plain object.", {
    file,
    fix,
  });
}

export async function findActions(folder: AppFolder, root: string, warn: Warn): Promise<FoundAction[]> {
  const files = folder.actionFolders.flatMap((path) => findFiles(path, CODE));
  const modules = await importFiles(
    files.map(({ path }) => path),
    root,
  );
  return files.flatMap(({ path, name }, index) => {
    const file = shownPath(root, path);
    const exports = modules[index] as Exports;
    if (exports.default instanceof Action) return [{ action: exports.default, name, file }];
    if (isShared(exports, (value) => value instanceof Action)) return [];

    const fix = "Write export default action({ … }), or start the file's name with _ to have it passed over.";
    const problem = new AwningError("AWN_BAD_ACTION", "The file's default export is not an action.", { file, fix });
    if (!folder.pack) throw problem;
    // A package may keep something else in a folder of this name, and the application cannot mend that.
    if (!isExtension(exports.default)) warn(problem.message);
    return [];
  });
}

/** A file with only named exports, none of them an action or a wizard, holds code that several of those share. */
export function isShared(exports: Exports, isDeclaration: (value: unknown) => boolean): boolean {
  const values = Object.values(exports);
  return values.length > 0 && !("default" in exports) && !values.some(isDeclaration);
}
