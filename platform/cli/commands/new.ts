import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { PACKAGE_ROOT } from "../../app/loading/files.js";
import { AwningError, reasonOf } from "../../support/errors.js";
import { readTextFile } from "../../support/text-file.js";
import type { Command } from "../command.js";
import { linkPackages, packAwning } from "../own-package.js";

interface Manifest {
  readonly type?: string;
  readonly scripts?: Readonly<Record<string, string>>;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
}

const STARTER = join(PACKAGE_ROOT, "starter");
/** A folder that holds only these is as good as empty. */
const HARMLESS = [".git", ".DS_Store"];
/** What `npm init` writes as the test script. */
const NO_TESTS = /no test specified/;

const create: Command = {
  usage: "new <folder>",
  positionals: [1, 1],
  options: {},
  async run([folder = ""]) {
    const root = resolve(folder);
    const isProject = existsSync(join(root, "package.json"));
    if (!isProject && existsSync(root) && (!statSync(root).isDirectory() || contentsOf(root).length > 0)) {
      const fix = "Name a new folder, or an npm project.";
      throw new AwningError("AWN_USAGE", `${root} exists and is not an empty folder.`, { fix });
    }
    const created: string[] = [];
    try {
      const { kept, scripts } = fill(root, isProject, created);
      const canTest = linkPackages(root);
      const where = /^[\w./-]+$/.test(folder) ? folder : JSON.stringify(folder);
      const steps = [
        ...(root === process.cwd() ? [] : [`cd ${where}`]),
        ...(canTest ? [] : ["npm install"]),
        scripts?.dev === "awning dev" ? "npm run dev" : "npx awning dev",
        ...(scripts?.test?.includes("awning") ? ["npm test"] : []),
      ];
      if (kept.length) console.log(`Kept your own ${kept.join(", ")}.`);
      console.log(`${isProject ? "Added Awning to" : "Created"} ${root}. Next:\n\n  ${steps.join("\n  ")}`);
    } catch (cause) {
      for (const path of created) rmSync(path, { recursive: true, force: true });
      const fix = "Check that the folder can be written and that npm runs.";
      throw new AwningError("AWN_USAGE", `${root} could not be created: ${reasonOf(cause)}`, { fix, cause });
    }
  },
};

export default create;

function contentsOf(folder: string): string[] {
  return readdirSync(folder).filter((name) => !HARMLESS.includes(name));
}

/** Adds what the folder lacks, and notes each new file or folder in `created`. No file is overwritten. */
function fill(root: string, isProject: boolean, created: string[]): { kept: string[]; scripts: Manifest["scripts"] } {
  const file = join(root, "package.json");
  const starter = JSON.parse(readFileSync(join(STARTER, "package.json"), "utf8")) as Manifest;
  const text = isProject ? readTextFile(file) : "";
  const own: Manifest = isProject ? JSON.parse(text) : { ...starter, name: packageName(root) };
  const note = (path: string): void => {
    if (dirname(path) !== root && !existsSync(dirname(path))) note(dirname(path));
    else if (!existsSync(path)) created.push(path);
  };

  const kept: string[] = [];
  for (const [source, name] of starterFiles(own)) {
    const target = join(root, name);
    if (existsSync(target)) kept.push(name);
    note(target);
    cpSync(source, target, { force: false });
  }
  let { dependencies } = own;
  if (!dependencies?.awning && !own.devDependencies?.awning) {
    note(join(root, "vendor"));
    dependencies = { ...dependencies, awning: `file:vendor/${packAwning(join(root, "vendor"))}` };
  }
  const ownScripts = Object.entries(own.scripts ?? {}).filter(([, script]) => !NO_TESTS.test(script));
  const scripts = { ...starter.scripts, ...Object.fromEntries(ownScripts) };
  const tools = Object.entries(starter.devDependencies ?? {}).filter(([name]) => !own.dependencies?.[name]);
  const manifest = {
    ...own,
    scripts,
    dependencies,
    devDependencies: { ...Object.fromEntries(tools), ...own.devDependencies },
  };
  note(file);
  writeFileSync(file, `${JSON.stringify(manifest, null, /^[ \t]+/m.exec(text)?.[0] ?? 2)}\n`);
  if (kept.includes(".gitignore")) ignoreData(join(root, ".gitignore"));
  return { kept, scripts };
}

/** Each file of the starter, with its name in the new application. */
function starterFiles({ type }: Manifest): [source: string, name: string][] {
  const names = readdirSync(STARTER, { recursive: true, encoding: "utf8" }).filter(
    (name) => name !== "package.json" && name.split(sep)[0] !== "data" && statSync(join(STARTER, name)).isFile(),
  );
  return names.map((name) => {
    // npm leaves a .gitignore out of a package. In a CommonJS project, a module needs its own ending.
    const renamed = name === "gitignore" ? ".gitignore" : type === "module" ? name : name.replace(/\.js$/, ".mjs");
    return [join(STARTER, name), renamed];
  });
}

/** The data folder holds the secret and people's answers. */
function ignoreData(file: string): void {
  const text = readFileSync(file, "utf8");
  if (!/^\/?data\/?\r?$/m.test(text)) writeFileSync(file, `${text}${/(^|\n)$/.test(text) ? "" : "\n"}/data/\n`);
}

function packageName(root: string): string {
  const name = basename(root)
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "-")
    .replace(/^-|-$/g, "");
  return name && name !== "awning" ? name : "application";
}
