import { sql } from "../kysely.js";
import type { Db, Dialect } from "../store.js";

export async function createWizardTables(db: Db, dialect: Dialect): Promise<void> {
  const keyed = dialect === "sqlite" ? "without rowid" : "";
  const script = `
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
