// Awning is not on the npm registry, where the name may be another's. A new application gets the copy that is running.
import { execSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { PACKAGE_ROOT } from "../app/loading/files.js";

const MOCHA_PROGRAM = "bin/mocha.js";

interface OwnManifest {
  readonly version: string;
  readonly files: readonly string[];
  readonly bin: { readonly awning: string };
}

export function ownManifest(): OwnManifest {
  return JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8")) as OwnManifest;
}

/** Writes Awning's tarball into `folder`, and gives its name. */
export function packAwning(folder: string): string {
  const stage = mkdtempSync(join(tmpdir(), "awning-pack-"));
  try {
    copyPackage(stage);
    const name = npm("pack --silent --offline --json=false", stage, stage).trim();
    cpSync(join(stage, name), join(folder, name));
    return name;
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
}

/** With no scripts, because npm would run `prepare`, which only a checkout can. */
function copyPackage(stage: string): void {
  const manifest = { ...ownManifest(), scripts: undefined, devDependencies: undefined };
  const names = [...manifest.files.map((pattern) => pattern.split("/")[0] as string), "LICENSE", "README.md"];
  for (const name of names.filter((each) => existsSync(join(PACKAGE_ROOT, each)))) {
    cpSync(join(PACKAGE_ROOT, name), join(stage, name), {
      recursive: true,
      filter: (path) => basename(path) !== "data",
    });
  }
  writeFileSync(join(stage, "package.json"), JSON.stringify(manifest, null, 2));

  // A checkout that has only been started has built no types.
  if (existsSync(join(stage, "dist", "platform", "index.d.ts"))) return;
  npm(
    `run --silent types -- --outDir ${process.platform === "win32" ? '"%STAGE%"' : '"$STAGE"'}/dist`,
    PACKAGE_ROOT,
    stage,
  );
}

function npm(words: string, cwd: string, stage: string): string {
  return execSync(`npm ${words}`, { cwd, env: { ...process.env, STAGE: stage }, encoding: "utf8", stdio: "pipe" });
}

/**
 * Lets `npx awning` work in `root` at once, and `npm test` too if the running copy has Mocha beside it. The result says
 * whether it has. `npm install` replaces the links.
 */
export function linkPackages(root: string): boolean {
  link(root, "awning", PACKAGE_ROOT, ownManifest().bin.awning);
  const folders = createRequire(import.meta.url).resolve.paths("mocha") ?? [];
  const mocha = folders
    .map((folder) => join(folder, "mocha"))
    .find((folder) => existsSync(join(folder, MOCHA_PROGRAM)));
  if (mocha) link(root, "mocha", mocha, MOCHA_PROGRAM);
  return mocha !== undefined;
}

function link(root: string, name: string, folder: string, programInFolder: string): void {
  const bin = join(root, "node_modules", ".bin");
  const program = join("..", name, programInFolder);
  if (existsSync(join(root, "node_modules", name))) return;
  mkdirSync(bin, { recursive: true });
  symlinkSync(folder, join(root, "node_modules", name), "junction");
  if (process.platform === "win32") writeFileSync(join(bin, `${name}.cmd`), `@node "%~dp0${program}" %*\r\n`);
  else symlinkSync(program, join(bin, name));
}
