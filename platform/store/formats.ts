import { sql } from "kysely";
import type { Db, Dialect } from "./store.js";

/**
 * Each step takes the platform's tables to the next format version. A released step never changes: add another, and
 * a sample of its output under test/store/fixtures.
 */
export const FORMATS: readonly ((db: Db, dialect: Dialect) => Promise<void>)[] = [createFormat1];

async function createFormat1(db: Db, dialect: Dialect): Promise<void> {
  const keyed = dialect === "sqlite" ? "without rowid" : "";
  const script = `
    create table awning_format (version integer not null);
    insert into awning_format values (0);
    create table awning_migrations (name text primary key, applied_at bigint not null);

    create table awning_sessions (
      id text primary key,
      owner text not null,
      user_id text,
      created_at bigint not null,
      expires_at bigint not null,
      ended integer not null default 0,
      data text not null
    ) ${keyed};
    create index awning_sessions_user on awning_sessions (user_id) where user_id is not null;
    create index awning_sessions_expiry on awning_sessions (expires_at);

    create table awning_files (
      id text primary key,
      name text not null,
      type text not null,
      size bigint not null,
      owner text,
      expires_at bigint
    );
    create index awning_files_owner on awning_files (owner);
    create index awning_files_expiry on awning_files (expires_at) where expires_at is not null;
    create table awning_file_chunks (
      file_id text not null references awning_files (id) on delete cascade deferrable initially deferred,
      position integer not null,
      bytes ${dialect === "sqlite" ? "blob" : "bytea"} not null,
      primary key (file_id, position)
    );

    create table awning_throttles (id text primary key, hits bigint not null, expires_at bigint not null) ${keyed};
    create index awning_throttles_expiry on awning_throttles (expires_at);

    create table awning_receipts (id text primary key, data text not null, expires_at bigint not null) ${keyed};
    create index awning_receipts_expiry on awning_receipts (expires_at);

    create table awning_runs (
      id text primary key,
      wizard text not null,
      owner text not null,
      user_id text,
      record text,
      state text not null,
      location text,
      expires_at bigint not null,
      data text not null
    );
    create index awning_runs_owner on awning_runs (owner) where state = 'open';
    create index awning_runs_record on awning_runs (wizard, record) where record is not null;
    create index awning_runs_expiry on awning_runs (expires_at);

    create table awning_run_counts (
      wizard text not null,
      fact text not null,
      total bigint not null,
      primary key (wizard, fact)
    ) ${keyed};

    create table awning_submissions (
      id text primary key,
      wizard text not null,
      finished_at bigint not null,
      answers text not null
    );
    create index awning_submissions_order on awning_submissions (wizard, finished_at, id);

    create table awning_outbox (
      id text primary key,
      url text not null,
      secret_name text not null,
      attempts integer not null,
      due_at bigint not null,
      body text not null
    );
    create index awning_outbox_due on awning_outbox (due_at);`;
  await sql.raw(script).execute(db);
}
