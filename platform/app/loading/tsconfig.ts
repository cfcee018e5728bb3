import { dirname, sep } from "node:path";
import type { TsconfigRaw } from "esbuild";
import { createPathsMatcher, findTsconfig, parseTsconfig, type TsConfigJsonResolved } from "get-tsconfig";
import { reasonOf } from "../../support/errors.js";
import { readTextFile } from "../../support/text-file.js";

/** The parts of a tsconfig.json that change what a program does. */
export interface Tsconfig {
  /** How decorators and class fields are compiled. */
  readonly classOptions: NonNullable<TsconfigRaw["compilerOptions"]>;
  /** The paths that `paths` and `baseUrl` give for an import, in the order to try them. */
  pathsOf(specifier: string): string[];
  /** Whether a key of `paths` other than "*" matches the import. */
  hasPattern(specifier: string): boolean;
}

// Node keeps a module for the life of the process, so the settings that compiled it are kept as long.
const byFolder = new Map<string, Tsconfig | undefined>();
const byFile = new Map<string, Tsconfig | undefined>();

/** The nearest tsconfig.json above a file. An installed package never takes that of the application around it. */
export function tsconfigOf(source: string): Tsconfig | undefined {
  const folder = dirname(source);
  if (byFolder.has(folder)) return byFolder.get(folder);
  const file = findTsconfig(folder);
  const isOwn = file && packageDepth(file) === packageDepth(source);
  if (isOwn && !byFile.has(file)) byFile.set(file, readTsconfig(file));
  byFolder.set(folder, isOwn ? byFile.get(file) : undefined);
  return byFolder.get(folder);
}

const packageDepth = (path: string): number => path.replaceAll(sep, "/").split("/node_modules/").length;

/** What `extends` names is often a development dependency, and its absence must not keep a server from starting. */
function readTsconfig(path: string): Tsconfig | undefined {
  try {
    return prepare(path, parseTsconfig(path));
  } catch (error) {
    if (packageDepth(path) === 1) console.error(`${path} cannot be used in full: ${reasonOf(error)}`);
  }
  try {
    const { compilerOptions } = JSON.parse(asStrictJson(readTextFile(path))) as TsConfigJsonResolved;
    return prepare(path, { compilerOptions: { ...(compilerOptions?.paths && { baseUrl: "." }), ...compilerOptions } });
  } catch {
    return undefined;
  }
}

/** Removes comments, and then trailing commas. Strings are matched so that their insides are left alone. */
function asStrictJson(text: string): string {
  return text
    .replace(/("(?:\\.|[^"\\])*")|\/\/.*|\/\*[^]*?\*\//g, "$1")
    .replace(/("(?:\\.|[^"\\])*")|,(?=\s*[\]}])/g, "$1");
}

function prepare(path: string, config: TsConfigJsonResolved): Tsconfig {
  const { paths = {}, target, experimentalDecorators, useDefineForClassFields } = config.compilerOptions ?? {};
  const patterns = Object.keys(paths).filter((pattern) => pattern !== "*");
  return {
    classOptions: { target, experimentalDecorators, useDefineForClassFields } as Tsconfig["classOptions"],
    pathsOf: createPathsMatcher({ path, config }) ?? (() => []),
    hasPattern: (specifier) =>
      patterns.some((pattern) => {
        const [start = "", end] = pattern.split("*");
        return end === undefined ? specifier === start : specifier.startsWith(start) && specifier.endsWith(end);
      }),
  };
}
