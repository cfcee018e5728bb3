// Adds samples of what a release stores: node test/released/write-stored.js <a built checkout of it> <its version>
// Run it once for each release. A release's samples never change.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { DatabaseSync } from "@photostructure/sqlite";
import { newSqliteDatabase } from "../support/database.js";
import { postgresBinaries, startPostgres } from "../support/postgres.js";
import { atTime } from "./clock.js";
import { CHECKOUT, clientOf, RECORDED_AT } from "./recording.js";
import { leave, withReceiver } from "./stored.js";

const [checkout, version] = process.argv.slice(2);
if (!version) throw new Error("Give the folder of a built release, and its version.");
const folder = join(CHECKOUT, "test/released/fixtures/stored", version);
mkdirSync(folder);

function sqliteFile(path) {
  const db = new DatabaseSync(path);
  db.exec("pragma wal_checkpoint(truncate)");
  db.close();
  return readFileSync(path);
}

function postgresScript(url) {
  const dump = execFileSync(join(postgresBinaries, "pg_dump"), ["--inserts", "--no-owner", url], { encoding: "utf8" });
  return dump.replace(/^(--|\\|SET |SELECT pg_catalog.set_config).*\n/gm, "");
}

const postgres = await startPostgres();
const dialects = { sqlite: [newSqliteDatabase, sqliteFile], postgres: [postgres.createDatabase, postgresScript] };

for (const name of Object.keys(leave)) {
  for (const [dialect, [newDatabase, dump]] of Object.entries(dialects)) {
    const database = await newDatabase();
    const tabs = await withReceiver(503, (receiver) =>
      atTime(RECORDED_AT, async () => {
        const client = await clientOf(resolve(checkout), name, { config: { database } });
        return leave[name](client, receiver).finally(() => client.close());
      }),
    );
    writeFileSync(join(folder, `${name}.${dialect}.gz`), gzipSync(dump(database)));
    writeFileSync(join(folder, `${name}.${dialect}.json`), `${JSON.stringify(tabs)}\n`);
  }
}
