import { type Db, type Dialect, sql } from "awning";

const SQLITE = sql`
  create virtual table bug_words using fts5 (
    summary, everything, detail = column, tokenize = 'ascii', prefix = '3 4 5 6 7 8 9 10'
  )`;

const POSTGRES = sql`
  create table bug_words (rowid integer primary key references bugs, summary tsvector, everything tsvector);
  create index bug_words_in_summary on bug_words using gin (summary);
  create index bug_words_in_everything on bug_words using gin (everything)`;

export async function up(db: Db, { dialect }: { dialect: Dialect }): Promise<void> {
  await (dialect === "postgres" ? POSTGRES : SQLITE).execute(db);
}
