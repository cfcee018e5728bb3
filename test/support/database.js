import { join } from "node:path";
import { folderWith } from "./folder.js";
import { postgresBinaries, startPostgres } from "./postgres.js";

let shared;

export async function newSqliteDatabase() {
  return join(folderWith(), "awning.db");
}

async function newPostgresDatabase() {
  shared ??= startPostgres();
  return (await shared).createDatabase();
}

/** A suite that needs PostgreSQL. Its `newDatabase()` uses a shared cluster: to stop one, use `startPostgres`. */
export function describeOnPostgres(title, define) {
  const suite = postgresBinaries ? describe : describe.skip;
  const reason = postgresBinaries ? "" : " (skipped: no initdb on PATH or under /usr/lib/postgresql)";
  suite(`${title}, on PostgreSQL${reason}`, function () {
    define.call(this, newPostgresDatabase, "postgres");
  });
}

/** Defines the suite twice. `await newDatabase()` gives a fresh value for the `database` setting. */
export function describeOnEachDatabase(title, define) {
  describe(`${title}, on SQLite`, function () {
    define.call(this, newSqliteDatabase, "sqlite");
  });
  describeOnPostgres(title, define);
}
