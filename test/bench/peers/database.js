import { join } from "node:path";
import { DatabaseSync as Database } from "@photostructure/sqlite";
import { BUGS_SQL, PAGE_SIZE } from "../bugs.js";

export const SESSION_LIFE = 12 * 60 * 60 * 1000;

// The same driver, log mode and durability as Awning's defaults.
export const database = new Database(join(process.env.BENCH_DATA, "peer.sqlite"));
database.exec(`
  pragma journal_mode = wal; pragma synchronous = full; pragma fullfsync = true;
  pragma foreign_keys = on; pragma secure_delete = on;
  create table sessions (id text primary key, data text not null, expires_at integer not null);
  create table submissions (id integer primary key, answers text not null);
  ${BUGS_SQL}`);

const page = database.prepare("select id, title, status, priority, owner, opened from bugs order by id limit ?");
const find = database.prepare("select data from sessions where id = ? and expires_at > ?");
const save = database.prepare(
  "insert into sessions values (?, ?, ?) on conflict do update set data = excluded.data, expires_at = excluded.expires_at",
);
const remove = database.prepare("delete from sessions where id = ?");

export const listBugs = () => page.all(PAGE_SIZE);

export function findSession(id) {
  const row = find.get(id, Date.now());
  return row && JSON.parse(row.data);
}

export function saveSession(id, session) {
  save.run(id, JSON.stringify(session), Date.now() + SESSION_LIFE);
}

/**
 * The store that @fastify/session and express-session both take. It has no `touch`, which would cost express-session
 * a write on each request.
 */
export const sessionStore = {
  get: (id, done) => done(null, findSession(id)),
  set(id, session, done) {
    saveSession(id, session);
    done();
  },
  destroy(id, done) {
    remove.run(id);
    done();
  },
};
