import { existsSync, readdirSync, statSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { AwningError } from "../support/errors.js";
import type { ViewEngine } from "./extension.js";
import type { Shelf } from "./library.js";
import type { ViewsSetup } from "./views.js";

export interface TemplateFile {
  readonly shelf: Shelf;
  readonly name: string;
  readonly path: string;
  /** As errors show it. */
  readonly file: string;
  /** Undefined for Liquid. */
  readonly engine: ViewEngine | undefined;
}

/** The templates of all the folders, less those that an earlier folder replaces. */
export function templateFiles(setup: ViewsSetup, report: (problem: AwningError) => void): TemplateFile[] {
  const chosen = new Map<string, TemplateFile & { folder: string }>();
  for (const folder of new Set(setup.folders)) {
    for (const found of [...filesOn("views", folder, setup), ...filesOn("layouts", folder, setup)]) {
      const key = `${found.shelf}/${found.name}`;
      const earlier = chosen.get(key);
      if (!earlier) chosen.set(key, { ...found, folder });
      else if (earlier.folder === folder) report(clash(found, earlier));
    }
  }
  return [...chosen.values()];
}

function clash({ file, name }: TemplateFile, earlier: TemplateFile): AwningError {
  const fix = "Rename or remove one of them.";
  return new AwningError("AWN_BAD_TEMPLATE", `${earlier.file} is also named "${name}".`, { file, fix });
}

function filesOn(shelf: Shelf, folder: string, { root, engines }: ViewsSetup): TemplateFile[] {
  const base = join(folder, shelf);
  if (!existsSync(base)) return [];
  const entries = readdirSync(base, { recursive: true, encoding: "utf8" }).map((entry) => entry.replaceAll(sep, "/"));
  return entries.sort().flatMap((entry) => {
    const engine = engines.find(({ extension }) => entry.endsWith(extension));
    const ending = engine?.extension ?? ".liquid";
    // Editors and macOS leave hidden files that end as the real one does.
    const isHidden = /(^|\/)\./.test(entry);
    if (!entry.endsWith(ending) || isHidden || (shelf === "layouts" && entry.startsWith("public/"))) return [];
    const path = join(base, entry);
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [];
    const name = entry.slice(0, -ending.length).replace(/\.$/, "");
    return [{ shelf, name, path, file: shown(path, root), engine }];
  });
}

function shown(path: string, root: string): string {
  const inside = relative(root, path);
  return inside.startsWith("..") || isAbsolute(inside) ? path : inside.replaceAll(sep, "/");
}
