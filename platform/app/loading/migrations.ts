import { basename, join } from "node:path";
import { sql } from "kysely";
import type { Migration } from "../../store/store.js";
import { AwningError } from "../../support/errors.js";
import { shownPath } from "../../support/place-of-error.js";
import { readTextFile } from "../../support/text-file.js";
import { CODE, findFiles, importFiles } from "./files.js";
import type { AppFolder, Warn } from "./folders.js";

interface MigrationFile extends Migration {
  readonly source: string;
}

/** A table that is created in SQL, or through Kysely. `optional` is set when it may exist already. */
const CREATE_TABLE = [
  /\bcreate\s+table\s+(?<optional>if\s+not\s+exists\s+)?(?<table>[\w."`[\]]+)\s*\(/gi,
  /\bcreateTable\(\s*["'`](?<table>[\w.]+)["'`]\s*\)(?<optional>\s*\.ifNotExists)?/g,
];

/**
 * One sequence for each folder, in the order to run them. Packs go first, so that the application may build on their
 * tables. But an application may have taken a pack's migrations into its own, and then they must not run twice.
 */
export async function findMigrations(folders: readonly AppFolder[], warn: Warn): Promise<Migration[][]> {
  const [application, ...packs] = folders as [AppFolder, ...AppFolder[]];
  const own = await migrationsIn(application, application.path, warn);
  const ownTables = new Set(own.flatMap(tablesOf).map(({ table }) => table));
  const before: Migration[][] = [];
  const after: Migration[][] = [];
  for (const pack of packs) {
    const migrations = await migrationsIn(pack, application.path, warn);
    const copied = migrations.filter((migration) => own.some((each) => isCopy(each, migration, pack)));
    const clash = migrations
      .filter((migration) => !copied.includes(migration))
      .flatMap(tablesOf)
      .find(({ table, mayExist }) => !mayExist && ownTables.has(table));
    if (clash) {
      warn(
        `The migrations of ${pack.pack} are not run, because the application's own create its table "${clash.table}".`,
      );
      continue;
    }
    // A copied one is still recorded, so that the application can delete its copy later.
    const sequence = migrations.map((migration): Migration => ({
      name: `${pack.pack}:${migration.name}`,
      file: migration.file,
      up: copied.includes(migration) ? () => undefined : migration.up,
    }));
    (copied.length ? after : before).push(sequence);
  }
  return [...before.filter(({ length }) => length), own, ...after];
}

async function migrationsIn(folder: AppFolder, root: string, warn: Warn): Promise<MigrationFile[]> {
  const find = (ending: RegExp) =>
    findFiles(join(folder.path, "migrations"), ending).map(({ path, name }) => {
      const file = shownPath(root, path);
      return { path, name, file, source: readTextFile(path, file) };
    });
  const files = find(CODE);
  const modules = await importFiles(
    files.map(({ path }) => path),
    root,
  );
  const programs = files.flatMap((found, index): MigrationFile[] => {
    const exports = modules[index] ?? {};
    const up = exports.up ?? (exports.default as { up?: unknown } | undefined)?.up ?? exports.default;
    if (typeof up === "function") return [{ ...found, up: up as Migration["up"] }];
    const details = { file: found.file, fix: "Write export async function up(db) { … }." };
    const problem = new AwningError("AWN_MIGRATION_FAILED", "The migration exports no up function.", details);
    if (!folder.pack) throw problem;
    warn(problem.message);
    return [];
  });
  const scripts = find(/\.sql$/).map((found): MigrationFile => ({
    ...found,
    up: (db) => sql.raw(found.source).execute(db),
  }));
  return [...programs, ...scripts];
}

/** Whether the application's migration has the text of the pack's, or imports or reads its file. */
function isCopy(own: MigrationFile, migration: MigrationFile, pack: AppFolder): boolean {
  const words = ({ source }: MigrationFile): string => source.replace(/\s+/g, " ").trim();
  const path = `${basename(pack.path)}/migrations/${migration.name}`;
  const isNamed = own.source.split(path).some((rest, index) => index > 0 && /^(\.\w+)?["'`]/.test(rest));
  return own.up === migration.up || words(own) === words(migration) || isNamed;
}

function tablesOf({ source }: MigrationFile): { table: string; mayExist: boolean }[] {
  return CREATE_TABLE.flatMap((pattern) => [...source.matchAll(pattern)]).map(
    ({ groups: { table = "", optional } = {} }) => ({
      table: table
        .toLowerCase()
        .replace(/["`[\]]/g, "")
        .replace(/^(public|main)\./, ""),
      mayExist: optional !== undefined,
    }),
  );
}
