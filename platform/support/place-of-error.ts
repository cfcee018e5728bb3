import { isAbsolute, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { Place } from "./errors.js";

const FRAME = /^\s+at (?:.*? \(|async )?(.+?):(\d+):\d+\)?$/gm;

/** A path as errors show it: relative to the application's folder when it lies inside. */
export function shownPath(root: string, path: string): string {
  const inside = relative(root, path);
  return inside.startsWith("..") || isAbsolute(inside) ? path : inside.replaceAll(sep, "/");
}

/** The place that an error names, or else the innermost frame of its stack that is in the application's own files. */
export function placeOfError(error: Error, root: string): Place {
  const { file, line } = error as Place;
  if (typeof file === "string" && line) return { file: isAbsolute(file) ? shownPath(root, file) : file, line };
  for (const [, location = "", number] of (error.stack ?? "").matchAll(FRAME)) {
    const path = location.startsWith("file:") ? fileURLToPath(location) : location;
    const shown = isAbsolute(path) ? shownPath(root, path) : undefined;
    if (shown && !isAbsolute(shown) && !shown.includes("node_modules/")) return { file: shown, line: Number(number) };
  }
  return {};
}
