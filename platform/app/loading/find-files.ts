import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";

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
