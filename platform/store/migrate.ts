import { sql } from "kysely";
import type { Log } from "../support/log.js";
import { AwningError, reasonOf } from "../support/errors.js";
import type { Engine } from "./engine.js";
import { FORMATS } from "./formats.js";
import type { Scopes } from "./scopes.js";
import { StoreUnavailable, type Db, type Migration } from "./store.js";

interface MigrationTarget {
  readonly db: Db;
  readonly engine: Engine;
  readonly scopes: Scopes;
  readonly log: Log;
}

export async function migrate(target: MigrationTarget, migrations: readonly Migration[]): Promise<void> {
  const ordered = inOrder(migrations);
  try {
    const format = await readFormat(target);
    await target.engine.adopt();
    if (format < FORMATS.length) await alone(target, () => upgrade(target));

    const applied = await appliedNames(target.db);
    for (const migration of ordered) {
      if (!applied.has(migration.name)) await apply(target, migration);
    }
  } catch (cause) {
    if (cause instanceof AwningError) throw cause;
    throw new AwningError("AWN_DATABASE_UNAVAILABLE", `The database cannot be migrated: ${reasonOf(cause)}`, { cause });
  }
}

function inOrder(migrations: readonly Migration[]): Migration[] {
  const ordered = migrations.toSorted((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
  for (const [index, { name, file }] of ordered.entries()) {
    const previous = ordered[index - 1];
    if (previous?.name !== name) continue;
    const what = `${previous.file} has the same name, "${name}".`;
    throw new AwningError("AWN_MIGRATION_FAILED", what, { file, fix: "Rename one of them." });
  }
  return ordered;
}

/** Another node may have done the work while this one waited, so `work` must look again. */
function alone<T>({ scopes }: MigrationTarget, work: () => Promise<T>): Promise<T> {
  const locked = (): Promise<T> => scopes.lock("awning:migrate").then(work);
  return scopes.transaction(locked, { migration: true });
}

async function readFormat({ db, engine }: MigrationTarget): Promise<number> {
  const table =
    engine.dialect === "sqlite"
      ? sql`select 1 from sqlite_master where name = 'awning_format'`
      : sql`select 1 from pg_tables where tablename = 'awning_format' and schemaname = any (current_schemas(false))`;
  if ((await table.execute(db)).rows.length === 0) return 0;

  const { version } = await db.selectFrom("awning_format").select("version").executeTakeFirstOrThrow();
  if (version <= FORMATS.length) return version;
  const what = `The database is in format ${version}, and this release knows formats up to ${FORMATS.length}.`;
  throw new AwningError("AWN_NEWER_DATABASE", `${what} It was left as it is.`);
}

async function upgrade(target: MigrationTarget): Promise<void> {
  const { db, engine } = target;
  for (const step of FORMATS.slice(await readFormat(target))) await step(db, engine.dialect);
  await db.updateTable("awning_format").set({ version: FORMATS.length }).execute();
}

async function appliedNames(db: Db): Promise<Set<string>> {
  const rows = await db.selectFrom("awning_migrations").select("name").execute();
  return new Set(rows.map(({ name }) => name));
}

async function apply(target: MigrationTarget, migration: Migration): Promise<void> {
  const { db, engine, log } = target;
  const { name, file } = migration;
  try {
    const didApply = await alone(target, async () => {
      if ((await appliedNames(db)).has(name)) return false;
      await migration.up(db, { dialect: engine.dialect });
      await db.insertInto("awning_migrations").values({ name, applied_at: Date.now() }).execute();
      return true;
    });
    if (didApply) log.info({ migration: name }, "Applied a migration.");
  } catch (cause) {
    if (cause instanceof StoreUnavailable) throw cause;
    throw new AwningError("AWN_MIGRATION_FAILED", `The migration failed: ${reasonOf(cause)}`, { file, cause });
  }
}
