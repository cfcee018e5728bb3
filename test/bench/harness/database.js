import { readdirSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync as Database } from "@photostructure/sqlite";

/** Runs `work` on a server's SQLite file, beside the server. */
export function inDatabase({ data }, work) {
  const file = readdirSync(data).find((name) => name.endsWith(".sqlite"));
  const database = new Database(join(data, file), { timeout: 10_000 });
  try {
    return work(database);
  } finally {
    database.close();
  }
}
