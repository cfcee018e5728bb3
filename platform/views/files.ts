import { existsSync, readdirSync, statSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { AwningError } from "../support/errors.js";
import type { ViewEngine } from "./extension.js";
import type { TemplateFolder } from "./library.js";
import type { ViewsSetup } from "./views.js";

export interface TemplateFile {
  readonly folder: TemplateFolder;
  readonly name: string;
  readonly path: string;
  /** As errors show it. */
  readonly file: string;
  /** Undefined for Liquid. */
  readonly engine: ViewEngine | undefined;
  readonly isBuiltIn: boolean;
}

/** For each template, its files by falling priority: the application's, those of packs, then Awning's. */
export function templateFiles(setup: ViewsSetup, report: (problem: AwningError) => void): TemplateFile[][] {
  const byName = new Map<string, TemplateFile[]>();
  for (const top of new Set(setup.folders)) {
    const own = new Map<string, TemplateFile>();
    for (const found of [...filesIn(top, "views", setup), ...filesIn(top, "layouts", setup)]) {
      const key = `${found.folder}/${found.name}`;
      const earlier = own.get(key);
      if (!earlier) own.set(key, found);
      else if (!byName.has(key)) report(clash(found, earlier));
    }
    for (const [key, found] of own) byName.set(key, [...(byName.get(key) ?? []), found]);
  }
  return [...byName.values()];
}

function clash({ file, name }: TemplateFile, earlier: TemplateFile): AwningError {
  const fix = "Rename or remove one of them.";
  return new AwningError("AWN_BAD_TEMPLATE", `${earlier.file} is also named "${name}".`, { file, fix });
}

function filesIn(top: string, folder: TemplateFolder, { root, engines, folders }: ViewsSetup): TemplateFile[] {
  const base = join(top, folder);
  const isBuiltIn = top !== root && top === folders.at(-1);
  if (!existsSync(base)) return [];
  const entries = readdirSync(base, { recursive: true, encoding: "utf8" }).map((entry) => entry.replaceAll(sep, "/"));
  return entries.sort().flatMap((entry) => {
    const engine = engines.find(({ extension }) => entry.endsWith(extension));
    const ending = engine?.extension ?? ".liquid";
    // Editors and macOS leave hidden files that end as the real one does.
    const isHidden = /(^|\/)\./.test(entry);
    if (!entry.endsWith(ending) || isHidden || (folder === "layouts" && entry.startsWith("public/"))) return [];
    const path = join(base, entry);
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [];
    const name = entry.slice(0, -ending.length).replace(/\.$/, "");
    return [{ folder, name, path, file: shown(path, root), engine, isBuiltIn }];
  });
}

function shown(path: string, root: string): string {
  const inside = relative(root, path);
  return inside.startsWith("..") || isAbsolute(inside) ? path : inside.replaceAll(sep, "/");
}
