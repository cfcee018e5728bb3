import { sql } from "kysely";
import { decodeValue, encodeValue } from "./encoding.js";
import type { Scopes } from "./scopes.js";
import { portable, type ResultRow, type StatementResult } from "./statement.js";
import type { Db, SessionRow, Sessions } from "./store.js";

type SessionChanges = ReadonlyMap<string, unknown>;

const TABLE = "awning_sessions";
const ENDED = { ended: 1, user_id: null, data: "{}" };

/** A session is one row, so that finding it is one look-up. */
export function createSessions(db: Db, scopes: Scopes): Sessions {
  const { sql: findSql } = db
    .selectFrom(TABLE)
    .select(["owner", "user_id", "created_at", "expires_at", "ended", "data"])
    .where("id", "=", "")
    .compile();

  const upsert = db
    .insertInto(TABLE)
    .values({ id: "", owner: "", user_id: "", created_at: 0, expires_at: 0, data: "" })
    .onConflict((conflict) =>
      conflict
        .column("id")
        .doUpdateSet({
          expires_at: sql`excluded.expires_at`,
          user_id: sql`coalesce(excluded.user_id, awning_sessions.user_id)`,
        })
        .where(sql<boolean>`awning_sessions.ended = 0`),
    );
  const { sql: touchSql } = upsert.compile();
  const { sql: lockSql } = upsert.returning("data").compile();

  /** Creates the row or moves its expiry. It changes nothing when the session has ended. */
  function write(sql: string, row: SessionRow, data: string): Promise<StatementResult> {
    const parameters = [row.id, row.owner, row.user, row.createdAt, row.expiresAt, data].map(portable);
    return scopes.current.run({ sql, parameters, reads: false });
  }

  async function change(row: SessionRow, changes: SessionChanges, fresh: string): Promise<boolean> {
    const stored = (await write(lockSql, row, fresh)).rows[0]?.data as string | undefined;
    if (stored === undefined) return false;
    const data = withChanges(stored, changes);
    if (data !== stored) await db.updateTable(TABLE).set({ data }).where("id", "=", row.id).execute();
    return true;
  }

  return {
    async find(id) {
      const { rows } = await scopes.current.run({ sql: findSql, parameters: [portable(id)], reads: true });
      return rows[0] && sessionOf(id, rows[0]);
    },

    async save(row, changes) {
      if (changes.size === 0) return (await write(touchSql, row, "{}")).numAffectedRows === 1n;
      const fresh = withChanges("{}", changes);
      return scopes.transaction(() => change(row, changes, fresh));
    },

    async end(row) {
      const later = sql`case when excluded.expires_at > awning_sessions.expires_at
        then excluded.expires_at else awning_sessions.expires_at end`;
      await db
        .insertInto(TABLE)
        .values({ ...columnsOf(row), ...ENDED })
        .onConflict((conflict) => conflict.column("id").doUpdateSet({ ...ENDED, expires_at: later }))
        .execute();
    },

    async endOfUser(user, exceptId = "") {
      await db.updateTable(TABLE).set(ENDED).where("user_id", "=", user).where("id", "!=", exceptId).execute();
    },
  };
}

function columnsOf({ id, owner, user, createdAt, expiresAt }: SessionRow): ResultRow {
  return { id, owner, user_id: user, created_at: createdAt, expires_at: expiresAt };
}

function sessionOf(id: string, row: ResultRow): SessionRow & { ended: boolean; values: Map<string, unknown> } {
  return {
    id,
    owner: row.owner as string,
    user: row.user_id as string | null,
    createdAt: row.created_at as number,
    expiresAt: row.expires_at as number,
    ended: row.ended === 1,
    values: valuesOf(row.data as string),
  };
}

function valuesOf(data: string): Map<string, unknown> {
  const values = new Map<string, unknown>();
  if (data === "{}") return values;
  const decoded = decodeValue(data) as ResultRow;
  for (const key of Object.keys(decoded)) values.set(key, decoded[key]);
  return values;
}

function withChanges(data: string, changes: SessionChanges): string {
  const values = valuesOf(data);
  for (const [key, value] of changes) {
    if (value === undefined) values.delete(key);
    else values.set(key, value);
  }
  return encodeValue(Object.fromEntries(values));
}
