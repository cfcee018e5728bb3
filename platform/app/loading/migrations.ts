import { join } from "node:path";
import { shownPath } from "../../place-of-error.js";
import { AwningError } from "../../problems.js";
import type { Migration } from "../../store/store.js";
import { CODE, findFiles } from "./find-files.js";
import { importFiles } from "./import-file.js";

export async function findMigrations(root: string): Promise<Migration[]> {
  const files = findFiles(join(root, "migrations"), CODE);
  const modules = await importFiles(files.map(({ path }) => path), root);
  return files.map(({ path, name }, index) => {
    const file = shownPath(root, path);
    const exports = modules[index] ?? {};
    const up = exports.up ?? (exports.default as { up?: unknown } | undefined)?.up ?? exports.default;
    if (typeof up === "function") return { name, file, up: up as Migration["up"] };
    const fix = "Write export async function up(db) { … }.";
    throw new AwningError("AWN_MIGRATION_FAILED", "The migration exports no up function.", { file, fix });
  });
}
