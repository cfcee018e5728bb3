// Strips the types from platform/ and extensions/ into dist/. Checking them is tsc's job.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const filesIn = (folder, ending) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(ending) && !name.endsWith(".d.ts"))
    .map((name) => join(root, folder, name));

const options = {
  outbase: root,
  outdir: join(root, "dist"),
  format: "esm",
  platform: "node",
  target: "node20",
  write: false,
};
const sources = [...filesIn("platform", ".ts"), ...filesIn("extensions", ".ts")];
const { outputFiles } = await build({ ...options, entryPoints: sources });

// Node can require an ES module, but tools that follow older rules look for CommonJS entry points.
const entryPoints = ["dist/platform", "dist/platform/testing"].flatMap((folder) => [
  { path: join(root, folder, "index.cjs"), text: 'module.exports = require("./index.js");\n' },
  { path: join(root, folder, "index.d.cts"), text: 'export * from "./index.js";\n' },
]);

// Tables, and a built-in pack's views, wizards and messages, go beside the compiled code that loads them.
const packFilesIn = (folder) =>
  existsSync(join(root, folder)) ? filesIn(folder, "").filter((path) => statSync(path).isFile()) : [];
const packFiles = packFilesIn("extensions")
  .filter((path) => !path.endsWith(".ts"))
  .map((path) => ({ path: join(root, "dist", relative(root, path)), contents: readFileSync(path) }));

// Unchanged files are left alone, so a server that runs from dist/ never reads a half-written one.
for (const { path, text = "", contents = Buffer.from(text) } of [...outputFiles, ...entryPoints, ...packFiles]) {
  if (existsSync(path) && readFileSync(path).equals(contents)) continue;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
}

// A built-in extension whose source is gone would still be discovered.
const current = new Set([...outputFiles, ...packFiles].map(({ path }) => path));
for (const path of new Set([...filesIn("dist", ".js"), ...packFilesIn("dist/extensions/packs")])) {
  if (current.has(path)) continue;
  rmSync(path);
  rmSync(path.replace(/\.js$/, ".d.ts"), { force: true });
}
