import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { placeOfError } from "./place-of-error.js";

const LINES_AROUND = 4;

export interface SourceLines {
  readonly file: string;
  readonly line: number;
  readonly lines: readonly { number: number; text: string; current: boolean }[];
}

/** The lines of the template or source file at which an error arose, for the development error page. */
export function sourceOf(error: Error, root: string): SourceLines | undefined {
  const { file, line } = placeOfError(error, root);
  if (!file || !line || !existsSync(resolve(root, file))) return undefined;
  const lines = readFileSync(resolve(root, file), "utf8")
    .split(/\r?\n/)
    .map((text, index) => ({ number: index + 1, text, current: index + 1 === line }));
  return { file, line, lines: lines.slice(Math.max(0, line - 1 - LINES_AROUND), line + LINES_AROUND) };
}
