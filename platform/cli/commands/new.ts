import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { PACKAGE_ROOT } from "../../app/loading/files.js";
import { AwningError, reasonOf } from "../../support/errors.js";
import type { Command } from "../command.js";
import { linkPackages, packAwning } from "../own-package.js";

const STARTER = join(PACKAGE_ROOT, "starter");
/** A folder that holds only these is as good as empty. */
const HARMLESS = [".git", ".DS_Store"];

const create: Command = {
  usage: "new <folder>",
  positionals: [1, 1],
  options: {},
  async run([folder = ""]) {
    const root = resolve(folder);
    if (existsSync(root) && (!statSync(root).isDirectory() || contentsOf(root).length > 0)) {
      throw new AwningError("AWN_USAGE", `${root} exists and is not an empty folder.`, { fix: "Name a new folder." });
    }
    let canTest: boolean;
    try {
      fill(root);
      canTest = linkPackages(root);
    } catch (cause) {
      for (const name of existsSync(root) ? contentsOf(root) : []) rmSync(join(root, name), { recursive: true });
      const fix = "Check that the folder can be written and that npm runs.";
      throw new AwningError("AWN_USAGE", `${root} could not be created: ${reasonOf(cause)}`, { fix, cause });
    }
    const where = /^[\w./-]+$/.test(folder) ? folder : JSON.stringify(folder);
    const steps = [`cd ${where}`, ...(canTest ? [] : ["npm install"]), "npm run dev", "npm test"];
    console.log(`Created ${root}. Next:\n\n  ${steps.join("\n  ")}`);
  },
};

export default create;

function contentsOf(folder: string): string[] {
  return readdirSync(folder).filter((name) => !HARMLESS.includes(name));
}

function fill(root: string): void {
  cpSync(STARTER, root, { recursive: true, filter: (path) => path !== join(STARTER, "data") });
  // npm leaves a .gitignore out of a package.
  renameSync(join(root, "gitignore"), join(root, ".gitignore"));

  const file = join(root, "package.json");
  const dependencies = { awning: `file:vendor/${packAwning(join(root, "vendor"))}` };
  const manifest = { ...(JSON.parse(readFileSync(file, "utf8")) as object), name: packageName(root), dependencies };
  writeFileSync(file, `${JSON.stringify(manifest, null, 2)}\n`);
}

function packageName(root: string): string {
  const name = basename(root)
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "-")
    .replace(/^-|-$/g, "");
  return name && name !== "awning" ? name : "application";
}
