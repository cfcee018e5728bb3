// Runs on Node's module-hooks thread. It lets an application be TypeScript, and lie anywhere on the disk.
import type { LoadHook, ResolveHook } from "node:module";
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import type { BuildFailure } from "esbuild";
import { readTextFile } from "../../support/text-file.js";

const PLATFORM = new URL("../../", import.meta.url).href;
const ENTRIES = new Map([
  ["awning", `${PLATFORM}index.js`],
  ["awning/testing", `${PLATFORM}testing/index.js`],
]);
const MODULE_SYNTAX = /^\s*(import\s*[\w{*"']|export\s)/m;
const IDLE_TIME = 500;

let transforming = 0;
let idleTimer: NodeJS.Timeout | undefined;

export const resolve: ResolveHook = async (specifier, context, nextResolve) => {
  const entry = ENTRIES.get(specifier);
  if (entry) return { url: entry, format: "module", shortCircuit: true };
  try {
    return await nextResolve(specifier, context);
  } catch (error) {
    // TypeScript imports a file by the name that it would have once compiled, or with no ending.
    const guesses = specifier.startsWith(".")
      ? [`${specifier.replace(/\.js$/, "")}.ts`, `${specifier}.js`, `${specifier}/index.ts`, `${specifier}/index.js`]
      : [];
    // Migrations are written against Kysely, which an application need not install for itself.
    if (specifier === "kysely") return nextResolve(specifier, { ...context, parentURL: import.meta.url });
    for (const guess of guesses) {
      const found = await Promise.resolve(nextResolve(guess, context)).catch(() => undefined);
      if (found) return found;
    }
    throw error;
  }
};

export const load: LoadHook = async (url, context, nextLoad) => {
  if (!url.startsWith("file:") || url.startsWith(PLATFORM)) return nextLoad(url, context);
  const path = fileURLToPath(url);
  if (/\.m?ts$/.test(path)) return { format: "module", source: await withoutTypes(path), shortCircuit: true };
  if (path.endsWith(".js") && context.format !== "module" && !url.includes("/node_modules/")) {
    // An application needs no package.json to say that its files are modules.
    const source = await readFile(path, "utf8");
    if (MODULE_SYNTAX.test(source)) return { format: "module", source, shortCircuit: true };
  }
  return nextLoad(url, context);
};

async function withoutTypes(path: string): Promise<string> {
  const esbuild = await import("esbuild");
  clearTimeout(idleTimer);
  transforming++;
  try {
    const { code } = await esbuild.transform(readTextFile(path), {
      loader: "ts",
      format: "esm",
      target: "node20",
      sourcefile: path,
      sourcemap: "inline",
      sourcesContent: false,
    });
    return code;
  } catch (error) {
    const [first] = (error as BuildFailure).errors ?? [];
    throw first ? Object.assign(new SyntaxError(first.text), { file: path, line: first.location?.line }) : error;
  } finally {
    // esbuild is a process of its own, which a running application has no use for.
    if (--transforming === 0) idleTimer = setTimeout(() => void esbuild.stop(), IDLE_TIME).unref();
  }
}
