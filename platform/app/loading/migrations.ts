import { join } from "node:path";
import { sql } from "../../store/kysely.js";
import { shownPath } from "../../support/place-of-error.js";
import { AwningError } from "../../support/errors.js";
import type { Migration } from "../../store/store.js";
import { readTextFile } from "../../support/text-file.js";
import { CODE, findFiles } from "./find-files.js";
import { importFiles } from "./import-file.js";

export async function findMigrations(root: string): Promise<Migration[]> {
  const files = findFiles(join(root, "migrations"), CODE);
  const modules = await importFiles(
    files.map(({ path }) => path),
    root,
  );
  const scripts = findFiles(join(root, "migrations"), /\.sql$/).map(({ path, name }): Migration => {
    const file = shownPath(root, path);
    return { name, file, up: (db) => sql.raw(readTextFile(path, file)).execute(db) };
  });
  const programs = files.map(({ path, name }, index): Migration => {
    const file = shownPath(root, path);
    const exports = modules[index] ?? {};
    const up = exports.up ?? (exports.default as { up?: unknown } | undefined)?.up ?? exports.default;
    if (typeof up === "function") return { name, file, up: up as Migration["up"] };
    const fix = "Write export async function up(db) { … }.";
    throw new AwningError("AWN_MIGRATION_FAILED", "The migration exports no up function.", { file, fix });
  });
  return [...programs, ...scripts];
}
