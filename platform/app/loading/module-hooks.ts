// Lets an application be TypeScript, and lie anywhere on the disk. The hooks never wait, so the same two functions
// serve `registerHooks` and, where Node lacks that, the thread that `register` starts.
import { existsSync, readFileSync, statSync } from "node:fs";
import { createRequire, isBuiltin, type LoadHook, type ResolveHook } from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { TransformFailure } from "esbuild";
import { readTextFile } from "../../support/text-file.js";
import { tsconfigOf } from "./tsconfig.js";

const PLATFORM = new URL("../../", import.meta.url).href;
/** Awning's compiled files: the platform and the built-in extensions. */
const BUILT = new URL("../", PLATFORM).href;
const ENTRIES = new Map([
  ["awning", `${PLATFORM}index.js`],
  ["awning/testing", `${PLATFORM}testing/index.js`],
]);
const TYPESCRIPT = /\.m?ts$/;
const MODULE_SYNTAX = /^\s*(import\s*[\w{*"']|export\s)/m;
const IDLE_TIME = 500;

const require = createRequire(import.meta.url);
let idleTimer: NodeJS.Timeout | undefined;

export const resolve: ResolveHook = (specifier, context, nextResolve) => {
  if (isRequire(context)) return nextResolve(specifier, context);
  const entry = ENTRIES.get(specifier);
  if (entry) return { url: entry, format: "module", shortCircuit: true };

  const { parentURL } = context;
  if (!parentURL?.startsWith("file:") || parentURL.startsWith(BUILT)) return nextResolve(specifier, context);
  const importer = fileURLToPath(parentURL);
  if (/^kysely($|\/)/.test(specifier) && sharesKysely(importer)) {
    return nextResolve(specifier, { ...context, parentURL: import.meta.url });
  }
  const file = /^\.\.?($|\/)/.test(specifier) ? relativeFile(specifier, parentURL) : mappedFile(specifier, importer);
  return nextResolve(file ? pathToFileURL(file).href : specifier, context);
};

export const load: LoadHook = (url, context, nextLoad) => {
  if (isRequire(context) || !url.startsWith("file:") || url.startsWith(BUILT)) return nextLoad(url, context);
  const path = fileURLToPath(url);
  if (TYPESCRIPT.test(path)) return { format: "module", source: withoutTypes(path), shortCircuit: true };
  if (path.endsWith(".js") && context.format !== "module" && !url.includes("/node_modules/")) {
    // An application needs no package.json to say that its files are modules.
    const source = readFileSync(path, "utf8");
    if (MODULE_SYNTAX.test(source)) return { format: "module", source, shortCircuit: true };
  }
  return nextLoad(url, context);
};

/** Only `registerHooks` sees `require`. Leaving it alone keeps every version of Node alike. */
function isRequire({ conditions }: { conditions?: Iterable<string> }): boolean {
  return [...(conditions ?? [])].includes("require");
}

/** Undefined where Node finds the file by itself. */
function relativeFile(specifier: string, parentURL: string): string | undefined {
  const path = fileURLToPath(new URL(specifier, parentURL));
  return isFile(path) ? undefined : sourceFile(path);
}

/** The file that `paths` or `baseUrl` gives. Only a pattern in `paths` can take the name of a package. */
function mappedFile(specifier: string, importer: string): string | undefined {
  const isPackageCode = /[\\/]node_modules[\\/]/.test(importer) && !TYPESCRIPT.test(importer);
  if (isPackageCode || URL.canParse(specifier)) return undefined;
  const tsconfig = tsconfigOf(importer);
  const file = tsconfig?.pathsOf(specifier).map(sourceFile).find(Boolean);
  return file && (tsconfig?.hasPattern(specifier) || !(isBuiltin(specifier) || packageFolder(specifier, importer)))
    ? file
    : undefined;
}

/** TypeScript imports a file by the name that it would have once compiled, or with no ending. */
function sourceFile(path: string): string | undefined {
  const guesses = [
    path.replace(/\.(m?)js$/, ".$1ts"),
    path,
    `${path}.ts`,
    `${path}.js`,
    join(path, "index.ts"),
    join(path, "index.js"),
  ];
  return guesses.find((guess) => !/\.d\.[cm]?ts$/.test(guess) && isFile(guess));
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

function packageFolder(specifier: string, importer: string): string | undefined {
  const name = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
  const folders = createRequire(importer).resolve.paths(specifier) ?? [];
  return folders.map((folder) => join(folder, name)).find((folder) => existsSync(folder));
}

/**
 * An application gets Awning's Kysely, so that it need not install one and `instanceof` holds for the errors of `db`.
 * It keeps a copy of another minor version, which may have other exports.
 */
function sharesKysely(importer: string): boolean {
  const [theirs, ours] = [importer, fileURLToPath(import.meta.url)].map((from) => {
    const folder = packageFolder("kysely", from);
    return folder && (require(join(folder, "package.json")) as { version: string }).version.split(".", 2).join(".");
  });
  return theirs === undefined || theirs === ours;
}

function withoutTypes(path: string): string {
  const esbuild = require("esbuild") as typeof import("esbuild");
  try {
    return esbuild.transformSync(readTextFile(path), {
      loader: "ts",
      format: "esm",
      target: "node20",
      tsconfigRaw: { compilerOptions: tsconfigOf(path)?.classOptions ?? {} },
      sourcefile: path,
      sourcemap: "inline",
      sourcesContent: false,
    }).code;
  } catch (error) {
    const [first] = (error as TransformFailure).errors ?? [];
    throw first ? Object.assign(new SyntaxError(first.text), { file: path, line: first.location?.line }) : error;
  } finally {
    // esbuild is a process of its own, which a running application has no use for.
    clearTimeout(idleTimer);
    idleTimer = setTimeout(() => void esbuild.stop(), IDLE_TIME).unref();
  }
}
