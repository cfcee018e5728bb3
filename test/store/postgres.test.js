import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { sql } from "kysely";
import pg from "pg";
import { PostgresConnection } from "#platform/store/postgres/connection.js";
import { command } from "#platform/store/statement.js";
import { describeOnPostgres } from "../support/database.js";
import { startPostgres } from "../support/postgres.js";
import { addNote, gate, notesIn, storeOpener, times } from "./stores.js";

const PASSWORD = "sesame";
const unavailable = { name: "StoreUnavailable" };
const withPassword = (url, password = PASSWORD) => url.replace("@", `:${password}@`);
const hidesPassword = (value) => !inspect(value, { depth: 10, showHidden: true }).includes(PASSWORD);

describeOnPostgres("Faults", () => {
  const open = storeOpener();
  let cluster, url, store, db;
  before(async () => (cluster = await startPostgres()));
  after(() => cluster?.remove());
  beforeEach(async () => {
    url = await cluster.createDatabase();
    store = await open(withPassword(url));
    db = store.db;
  });

  it("do not let a transaction seem to commit after a caught error", async () => {
    const work = store.transaction(async () => {
      await addNote(db, "a");
      await addNote(db, "a").catch(() => {});
    });
    await assert.rejects(work, (error) => /rolled back the whole/.test(error.message) && error.cause.code === "23505");
    assert.deepEqual(await notesIn(db), []);
  });

  it("stay inside the savepoint that caught them", async () => {
    await store.transaction(async () => {
      await addNote(db, "a");
      await assert.rejects(
        store.transaction(() => addNote(db, "a").catch(() => {})),
        /rolled back/,
      );
      await addNote(db, "b");
    });
    assert.deepEqual(await notesIn(db), ["a", "b"]);
  });

  for (const mode of ["fast", "immediate"]) {
    it(`pass once the server is back from a ${mode} shutdown`, async () => {
      await times(5, (index) => addNote(db, `${index}`));
      const [written, stopped] = [gate(), gate()];
      const work = store.transaction(() =>
        addNote(db, "lost")
          .then(written.open)
          .then(() => stopped),
      );
      await written;
      await cluster.stop(mode);
      try {
        stopped.open();
        await assert.rejects(work, unavailable);
        await times(20, () =>
          assert.rejects(
            store.transaction(() => addNote(db, "lost")),
            unavailable,
          ),
        );
        await assert.rejects(store.ping(), (error) => error.name === "StoreUnavailable" && hidesPassword(error));
        await assert.rejects(
          open(withPassword(url)),
          (error) => error.code === "AWN_DATABASE_UNAVAILABLE" && hidesPassword(error),
        );
      } finally {
        await cluster.start();
      }
      await store.transaction(() => addNote(db, "5"));
      assert.deepEqual(await notesIn(db), ["0", "1", "2", "3", "4", "5"]);
      assert.ok(store.logged.some(({ message }) => /idle connection/.test(message)));
      assert.ok(hidesPassword(store.logged));
    });
  }

  it("during a commit say that its outcome is unknown", async () => {
    await sql`
      create function hang_up() returns trigger language plpgsql
        as 'begin perform pg_terminate_backend(pg_backend_pid()); perform pg_sleep(5); return null; end';
      create constraint trigger hang_up after insert on notes initially deferred for each row execute function hang_up()
    `.execute(db);
    const unknown = { ...unavailable, message: /Whether the commit took effect is unknown/ };
    await assert.rejects(
      store.transaction(() => addNote(db, "a")),
      unknown,
    );
    await assert.rejects(addNote(db, "a"), unknown);
  });

  it("end one side of a deadlock as unavailable", async () => {
    const held = [gate(), gate()];
    const cross = (mine, theirs) =>
      store.transaction(async () => {
        await sql`set local deadlock_timeout = 20`.execute(db);
        await store.lock(`${mine}`).then(held[mine].open);
        await held[theirs].then(() => store.lock(`${theirs}`));
        return "committed";
      });
    const outcomes = await Promise.all([cross(0, 1), cross(1, 0)].map((work) => work.catch((error) => error.name)));
    assert.deepEqual(outcomes.sort(), ["StoreUnavailable", "committed"]);
  });

  it("include a read-only server, a timeout and too many connections", async () => {
    const under = (setting, work) => store.transaction(() => sql.raw(`set local ${setting}`).execute(db).then(work));
    await assert.rejects(
      under("transaction_read_only = on", () => addNote(db, "a")),
      unavailable,
    );
    await assert.rejects(
      under("statement_timeout = 50", () => sql`select pg_sleep(5)`.execute(db)),
      unavailable,
    );

    await sql`create role limited login connection limit 1`.execute(db);
    const limited = await open(url.replace("awning@", "limited@"), { migrations: null });
    const second = () => limited.lock("key").then(() => limited.ping());
    await assert.rejects(limited.transaction(second), { ...unavailable, message: /too many connections/ });
  });

  it("include a statement that runs too long, which the server itself ends", async () => {
    const { rows } = await store.transaction(() => sql`show statement_timeout`.execute(db));
    assert.deepEqual(rows, [{ statement_timeout: "1min" }]);
    assert.deepEqual((await sql`show statement_timeout`.execute(db)).rows, rows);
  });

  it("include a statement that passes the administrator's stricter limit", async () => {
    const strict = await open(`${url}?statement_timeout=200`, { migrations: null });
    await assert.rejects(sql`select pg_sleep(30)`.execute(strict.db), { ...unavailable, message: /statement timeout/ });
  });

  it("leave nothing running in the server when it is the client that gives up", async () => {
    const pool = new pg.Pool({ connectionString: url });
    const connection = new PostgresConnection(await pool.connect(), new Map());
    await assert.rejects(connection.send(command("select pg_sleep(600)"), { wait: 100 }), unavailable);
    connection.release();
    await pool.end();
    const sleepers = sql`select pid from pg_stat_activity where query = 'select pg_sleep(600)' and state = 'active'`;
    while ((await sleepers.execute(db)).rows.length > 0) await sleep(20);
  });

  it("drop a connection that cannot write, so that the next finds the new primary", async () => {
    await sql`set default_transaction_read_only = on`.execute(db);
    await assert.rejects(addNote(db, "a"), unavailable);
    await addNote(db, "b");
    assert.deepEqual(await notesIn(db), ["b"]);
  });

  it("in the database's encoding or date style stop start-up", async () => {
    await sql`create database latin encoding 'LATIN1' template template0`.execute(db);
    await assert.rejects(open(new URL("/latin", url).href), /AWN_BAD_SETTING.*LATIN1/);
    await sql`alter database ${sql.id(new URL(url).pathname.slice(1))} set datestyle = german`.execute(db);
    await assert.rejects(open(url), /AWN_BAD_SETTING.*German/);
  });

  it("do not come from a pooler that loses prepared statements", async () => {
    await store.receipts.put("key", 1, Date.now() + 60_000);
    assert.equal(await store.receipts.find("key"), 1);
    await sql`deallocate all`.execute(db);
    assert.equal(await store.receipts.find("key"), 1);
  });

  it("in the URL are reported without its password", async () => {
    for (const password of [`1/${PASSWORD}`, `${PASSWORD}#1`, `1?${PASSWORD}`]) {
      await assert.rejects(
        open(withPassword(url, password)),
        (error) => error.code === "AWN_BAD_SETTING" && hidesPassword(error),
      );
    }
    const badPort = withPassword(url).replace(`:${cluster.port}`, ":port");
    await assert.rejects(open(badPort), (error) => error.name === "AwningError" && hidesPassword(error));
    await assert.rejects(open(`${url}_missing`), /AWN_DATABASE_UNAVAILABLE.*_missing" does not exist/);
  });

  it("do not reach other users of pg, whose types stay as they were", async () => {
    const client = new pg.Client(url);
    await client.connect();
    const { rows } = await client.query("select 1::bigint as one").finally(() => client.end());
    assert.deepEqual(rows, [{ one: "1" }]);
  });
});
