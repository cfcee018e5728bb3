import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { CODE, findFiles } from "../loading/files.js";
import type { Project } from "../project.js";
import { shownPath } from "../../support/place-of-error.js";
import { AwningError } from "../../support/errors.js";
import { readTextFile } from "../../support/text-file.js";

const CALLS = [
  "forward",
  "redirect",
  "localizableError",
  "localizableMessage",
  "scopedError",
  "errors.add",
  "t",
  "fail",
] as const;

/** A call in the application's code whose first argument is written out, such as `forward("list")`. */
export interface Mention {
  readonly call: (typeof CALLS)[number];
  readonly name: string;
  readonly file: string;
  readonly line: number;
}

const COMMENT = /\/\/.*|\/\*[^]*?\*\//.source;
const STRING = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`/.source;
const FIRST_ARGUMENT = /\(\s*(?<quote>["'`])(?<name>[^"'`\\$\n]+)\k<quote>\s*[,)](?:\s*["'](?<second>[\w.]+)["'])?/
  .source;
// Comments and strings are matched only so that a call inside one is passed over.
const TOKENS = new RegExp(
  `${COMMENT}|${STRING}|(?<![\\w$.])(?:\\w+\\.(?=errors)|(?:context|ctx)\\.)?(?<call>${CALLS.join("|")})${FIRST_ARGUMENT}`,
  "g",
);

export function findMentions(project: Project): Mention[] {
  return sourcesOf(project).flatMap(({ text, file }) => mentionsIn(text, file));
}

/** The code of the application and its packs. */
export function sourcesOf({ config: { root }, appFolders, routes }: Project): { file: string; text: string }[] {
  const files = appFolders
    .flatMap(({ actionFolders, extensionFiles }) => [
      ...actionFolders.flatMap((folder) => findFiles(folder, CODE).map(({ path }) => path)),
      ...extensionFiles,
    ])
    .map((path) => shownPath(root, path));
  const sources = [...new Set([...routes.actions.map(({ file }) => file), ...files])].filter(
    (file) => CODE.test(file) && existsSync(resolve(root, file)),
  );
  return sources.map((file) => ({ file, text: readTextFile(resolve(root, file)) }));
}

function mentionsIn(source: string, file: string): Mention[] {
  const imported = [...source.matchAll(/import\s*\{([^}]*)\}\s*from\s*["']awning["']/g)].flatMap(([, names = ""]) =>
    names.split(",").map((name) => name.trim()),
  );
  // `t` and `fail` come from a context, unless the file has a function of that name from elsewhere.
  const isAwnings = (call: Mention["call"]): boolean =>
    call === "t" || call === "fail"
      ? !new RegExp(`(function|const|let|var)\\s+${call}\\b|import[^;]*\\b${call}\\b[^;]*from`).test(source)
      : call === "errors.add" || imported.includes(call);
  return [...source.matchAll(TOKENS)].flatMap(({ groups, index }) => {
    const { call, name, second } = groups as Partial<Mention & { second: string }>;
    if (!call || !name || !isAwnings(call) || (call === "scopedError" && !second)) return [];
    return [{ call, name: call === "scopedError" ? `${name}.${second}` : name, file, line: lineAt(source, index) }];
  });
}

export const lineAt = (source: string, index: number): number => source.slice(0, index).split("\n").length;

/** A value in an action's definition does not know its line. The name that the problem quotes leads to it. */
export function withLine(problem: AwningError, root: string): AwningError {
  const { code, what, file, line, fix } = problem;
  const name = /"([^"]+)"/.exec(what)?.[1];
  if (line || !file || !name || !existsSync(resolve(root, file))) return problem;
  const source = readTextFile(resolve(root, file));
  const index = source.replaceAll("'", '"').indexOf(`"${name}"`);
  return index < 0 ? problem : new AwningError(code, what, { file, line: lineAt(source, index), fix });
}
