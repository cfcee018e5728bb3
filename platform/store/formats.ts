import { sql } from "kysely";
import type { Db, Dialect } from "./store.js";

/**
 * Each step takes the platform's tables to the next format version. A released step never changes: add another, and
 * a sample of its output under test/store/fixtures.
 */
export const FORMATS: readonly ((db: Db, dialect: Dialect) => Promise<void>)[] = [createFormat1, createFormat2];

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

/**
 * Jobs, and what an inbox needs of submissions. It only adds, so nodes that still run format 1 carry on through a
 * rolling restart. Their outbox stays for that reason, and `adoptOutbox` empties it.
 */
async function createFormat2(db: Db, dialect: Dialect): Promise<void> {
  const keyed = dialect === "sqlite" ? "without rowid" : "";
  const script = `
    create table awning_jobs (
      id text primary key,
      name text not null,
      submission text,
      tick bigint,
      attempts integer not null,
      created_at bigint not null,
      due_at bigint,
      claim text,
      error text,
      data text not null
    );
    create index awning_jobs_due on awning_jobs (due_at) where due_at is not null;
    create index awning_jobs_submission on awning_jobs (submission) where submission is not null;
    create table awning_schedules (name text primary key, rule text not null, last_tick bigint not null) ${keyed};

    alter table awning_submissions add column version text;
    alter table awning_submissions add column locale text;
    alter table awning_submissions add column user_id text;
    alter table awning_submissions add column record text;
    alter table awning_submissions add column status text not null default '';
    alter table awning_submissions add column assignee text not null default '';
    alter table awning_submissions add column words text;
    alter table awning_submissions add column review text;
    create index awning_submissions_status on awning_submissions (wizard, status, finished_at, id);
    create index awning_submissions_assignee on awning_submissions (wizard, assignee, finished_at, id);
    create index awning_submissions_user on awning_submissions (user_id, finished_at, id) where user_id is not null;
    create index awning_submissions_unindexed on awning_submissions (wizard, id) where words is null;
    create table awning_submission_words (
      wizard text not null,
      word text ${dialect === "sqlite" ? "" : 'collate "C"'} not null,
      finished_at bigint not null,
      id text not null,
      primary key (wizard, word, finished_at, id)
    ) ${keyed};

    create index awning_runs_user on awning_runs (user_id) where user_id is not null and state = 'open';`;
  await sql.raw(script).execute(db);
}
