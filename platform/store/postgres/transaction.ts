import { abortedError, MIGRATION_WAIT, STATEMENT_WAIT, WAIT, type BeginOptions, type Begun } from "../engine.js";
import type { PostgresConnection } from "./connection.js";

/** Takes over the connection. `onEnd` is called once it is back in the pool, even when beginning fails. */
export async function beginOn(
  connection: PostgresConnection,
  options: BeginOptions,
  onEnd: () => void,
): Promise<Begun> {
  const wait = options.migration ? MIGRATION_WAIT : STATEMENT_WAIT;
  // After an error PostgreSQL accepts only a rollback, and answers COMMIT by rolling back without complaint.
  let failure: unknown;

  async function end(sql: "commit" | "rollback"): Promise<void> {
    let reusable = false;
    try {
      await connection.send({ sql }, { commits: sql === "commit", wait });
      reusable = true;
    } finally {
      connection.release(reusable);
      onEnd();
    }
  }

  try {
    await connection.send({ sql: beginning(options) }, { wait: WAIT });
  } catch (error) {
    connection.release(false);
    onEnd();
    throw error;
  }

  return {
    async run(statement) {
      const sent = connection.send(statement, { wait });
      try {
        const result = await sent;
        failure = undefined;
        return result;
      } catch (error) {
        if (failure) throw abortedError(failure);
        failure = error;
        throw error;
      }
    },
    async commit() {
      if (!failure) return end("commit");
      await end("rollback").catch(() => {});
      throw abortedError(failure);
    },
    rollback: () => end("rollback"),
  };
}

/** The limits are local to the transaction, so they also hold behind a pooler, which shares sessions. */
function beginning({ isolationLevel = "read committed", accessMode, migration }: BeginOptions): string {
  const begin = `begin isolation level ${isolationLevel} ${accessMode ?? ""}`;
  if (migration) return `${begin}; set local lock_timeout = 0; set local statement_timeout = 0`;
  // A node that freezes or is cut off must not keep its locks. A reader may be as slow as its client.
  const idle = accessMode === "read only" ? 0 : STATEMENT_WAIT;
  // pg's own timeout only stops waiting: the statement would run on, and keep the transaction's locks.
  const limits = { lock_timeout: WAIT, statement_timeout: STATEMENT_WAIT, idle_in_transaction_session_timeout: idle };
  return [begin, ...Object.entries(limits).map(([name, value]) => `set local ${name} = ${value}`)].join("; ");
}
