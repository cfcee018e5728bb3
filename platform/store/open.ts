import type { Config } from "../support/config.js";
import type { Log } from "../support/log.js";
import { AwningError } from "../support/errors.js";
import { createDb } from "./db.js";
import type { Engine } from "./engine.js";
import { createReceipts, createThrottles, sweep } from "./expiring.js";
import { createFiles } from "./files.js";
import { migrate } from "./migrate.js";
import { Scopes } from "./scopes.js";
import { createSessions } from "./sessions.js";
import type { Store, TransactionOptions } from "./store.js";

export interface StoreOptions {
  readonly database: Config["database"];
  readonly durability: Config["durability"];
  readonly log: Log;
}

/** Connects, and changes nothing that the database holds: `migrate` does that. */
export async function openStore(options: StoreOptions): Promise<Store> {
  const { log } = options;
  const engine = await openEngine(options);
  const { dialect } = engine;
  const scopes = new Scopes(engine);
  const db = createDb(dialect, scopes);
  let closing: Promise<void> | undefined;

  return {
    dialect,
    db,
    sessions: createSessions(db, scopes),
    files: createFiles(db, scopes),
    throttles: createThrottles(db),
    receipts: createReceipts(db),
    transaction: (work, settings?: TransactionOptions) => scopes.transaction(work, settings),
    outsideTransaction: (work) => scopes.outsideTransaction(work),
    caller: () => scopes.current.caller,
    run: (statement) => scopes.current.run(statement),
    lock: (key) => scopes.lock(key),
    migrate: (migrations) => migrate({ db, engine, scopes, log }, migrations),
    sweep: (now) => sweep(db, dialect, now),
    async ping() {
      const sql = dialect === "sqlite" ? "select 1 from sqlite_master limit 1" : "select 1";
      await engine.run({ sql, parameters: [], reads: true });
    },
    close: () => (closing ??= engine.close().finally(() => scopes.close())),
  };
}

/** Only the driver in use is loaded. */
async function openEngine({ database, durability, log }: StoreOptions): Promise<Engine> {
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(database)?.[1]?.toLowerCase();
  if (scheme === undefined) {
    const { openSqlite } = await import("./sqlite/engine.js");
    return openSqlite(database, durability);
  }
  if (scheme === "postgres" || scheme === "postgresql") {
    const { openPostgres } = await import("./postgres/engine.js");
    return openPostgres(database, log);
  }
  throw new AwningError("AWN_BAD_SETTING", `The database cannot be a ${scheme}:// URL.`, {
    fix: "Give a postgres:// URL or the path of an SQLite file.",
  });
}
