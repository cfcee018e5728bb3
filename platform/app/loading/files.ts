import { existsSync, readdirSync, statSync } from "node:fs";
import module from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { AwningError, reasonOf } from "../../support/errors.js";
import { placeOfError, shownPath } from "../../support/place-of-error.js";

/** The folder that holds Awning's own `layouts/` and `locales/`. This file runs from dist/platform/app/loading/. */
export const PACKAGE_ROOT = fileURLToPath(new URL("../../../..", import.meta.url));

export interface FoundFile {
  readonly path: string;
  /** Its path below the folder, with forward slashes and no ending. */
  readonly name: string;
}

export const CODE = /\.m?[jt]s$/;
const PASSED_OVER = /^[._]|^node_modules$|\.(d|test|spec)\.m?[jt]s$/;

/** The files with such an ending, at any depth, sorted. Names that start with `.` or `_`, and tests, are left out. */
export function findFiles(folder: string, ending: RegExp, prefix = ""): FoundFile[] {
  if (!existsSync(folder)) return [];
  const entries = readdirSync(folder).sort();
  return entries.flatMap((entry) => {
    if (PASSED_OVER.test(entry)) return [];
    const path = join(folder, entry);
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return findFiles(path, ending, `${prefix}${entry}/`);
    const isCompilerOutput = entry.endsWith(".js") && entries.includes(entry.replace(/js$/, "ts"));
    return ending.test(entry) && !isCompilerOutput ? [{ path, name: prefix + entry.replace(ending, "") }] : [];
  });
}

export type Exports = Readonly<Record<string, unknown>>;

// Node's module hooks belong to the process, so every application in it shares one registration.
let registration: Promise<void> | undefined;

async function registerHooks(): Promise<void> {
  process.setSourceMapsEnabled(true);
  // Node 22.15 added it, and Node 26 deprecates `register`.
  const { registerHooks } = module as { registerHooks?: (hooks: object) => unknown };
  if (registerHooks) registerHooks(await import("./module-hooks.js"));
  else module.register("./module-hooks.js", import.meta.url);
}

/** Imports one of an application's `.ts` or `.js` files. */
export async function importFile(path: string, root: string): Promise<Exports> {
  await (registration ??= registerHooks());
  try {
    return (await import(pathToFileURL(path).href)) as Exports;
  } catch (error) {
    throw loadFailure(error, path, root);
  }
}

function loadFailure(error: unknown, path: string, root: string): AwningError {
  const own = shownPath(root, path);
  const { file = own, line } = error instanceof Error ? placeOfError(error, root) : {};
  if (error instanceof AwningError) return new AwningError(error.code, error.what, { file, line, fix: error.fix });
  const subject = file === own ? "The file" : `This file, which ${own} imports,`;
  return new AwningError("AWN_LOAD_FAILED", `${subject} failed to load: ${reasonOf(error)}`, {
    file,
    line,
    cause: error,
  });
}

// On Node 20 each answer of the hooks wakes every import that waits, so the cost grows with the square of their number.
const AT_ONCE = 8;

/** Imports files side by side, and reports the first failure in their order so that it is always the same one. */
export async function importFiles(paths: readonly string[], root: string): Promise<Exports[]> {
  const modules: Exports[] = [];
  for (let start = 0; start < paths.length; start += AT_ONCE) {
    const imports = paths.slice(start, start + AT_ONCE).map((path) => importFile(path, root));
    for (const result of await Promise.allSettled(imports)) {
      if (result.status === "rejected") throw result.reason;
      modules.push(result.value);
    }
  }
  return modules;
}
