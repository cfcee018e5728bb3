import { createHash } from "node:crypto";
import { command } from "./statement.js";
import type { Dialect } from "./store.js";
import type { Scope } from "./transaction.js";

const NOTHING = command("select 1");

export async function lock(scope: Scope, dialect: Dialect, key: string): Promise<void> {
  if (!scope.inTransaction) throw new Error("A lock lasts as long as a transaction, so take it inside one.");
  if (dialect === "sqlite") {
    // There is one writer at a time, so to begin the transaction is to hold every key.
    await scope.run(NOTHING);
  } else {
    const number = createHash("sha256").update(key).digest().readBigInt64BE();
    await scope.run({ sql: "select pg_advisory_xact_lock($1)", parameters: [number], reads: false });
  }
}
