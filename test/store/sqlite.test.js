import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gunzipSync } from "node:zlib";
import { CompiledQuery, sql } from "kysely";
import { DatabaseSync as Database } from "@photostructure/sqlite";
import { Semaphore } from "#platform/store/engine.js";
import { backUp } from "#platform/store/sqlite/backup.js";
import { retryWhileBusy } from "#platform/store/sqlite/engine.js";
import { hasWalResetFix, SqliteConnection } from "#platform/store/sqlite/connection.js";
import { folderWith } from "../support/folder.js";
import { addNote, fileOf, gate, notesIn, notesTable, storeOpener, times } from "./stores.js";

const modeOf = (path) => statSync(path).mode & 0o777;

describe("SQLite", () => {
  const open = storeOpener();
  let folder, path;
  beforeEach(() => {
    folder = folderWith();
    path = join(folder, "data", "awning.db");
  });

  it("never answers a query with the parameters of one that failed before it", () => {
    const connection = new SqliteConnection(join(folder, "plain.db"));
    const ask = (json) =>
      connection.run({ sql: "select json_extract(?, '$.who') as who", parameters: [json], reads: true });
    assert.throws(() => ask("{not json"), /malformed/);
    assert.deepEqual(ask('{"who":"second"}').rows, [{ who: "second" }]);
    connection.close();
  });

  it("leaves nothing of a deleted row in its files once it has closed", async () => {
    const store = await open(path);
    for (const text of ["kept answer", "erased answer", "erased answer ".repeat(5000)]) await addNote(store.db, text);
    await store.db.deleteFrom("notes").where("text", "like", "erased%").execute();
    await store.close();
    const bytes = Buffer.concat(
      readdirSync(join(folder, "data")).map((name) => readFileSync(join(folder, "data", name))),
    );
    assert.ok(bytes.includes("kept answer"));
    assert.ok(!bytes.includes("erased answer"));
  });

  it("makes its folder, and files that only their user can read", async () => {
    await open(path);
    assert.deepEqual([path, `${path}-wal`, `${path}-shm`].map(modeOf), [0o600, 0o600, 0o600]);
  });

  it("syncs as the durability setting says", async () => {
    for (const [durability, synchronous] of Object.entries({ full: 2, normal: 1 })) {
      const { db } = await open(path, { durability });
      assert.deepEqual((await sql`pragma synchronous`.execute(db)).rows, [{ synchronous }]);
      assert.deepEqual((await sql`pragma journal_mode`.execute(db)).rows, [{ journal_mode: "wal" }]);
    }
  });

  it("says why a database cannot be opened", async () => {
    const root = folderWith({ "notes.txt": "This is not a database. ".repeat(100) });
    for (const database of [root, join(root, "notes.txt"), join(root, "notes.txt", "awning.db")]) {
      await assert.rejects(
        open(database),
        (error) => error.code === "AWN_DATABASE_UNAVAILABLE" && error.message.includes(database),
      );
    }
    for (const database of [":memory:", "mysql://127.0.0.1/db"])
      await assert.rejects(open(database), { code: "AWN_BAD_SETTING" });
  });

  for (const journal of ["wal", "delete"]) {
    it(`changes no byte of a newer release's file in ${journal} mode`, async () => {
      const file = join(folder, "newer.db");
      const newer = new Database(file);
      newer.exec(`pragma journal_mode = ${journal}; create table awning_format as select 999 as version`);
      newer.close();
      const before = readFileSync(file);
      const store = await open(file, { migrations: null });
      await assert.rejects(store.migrate([notesTable]), { code: "AWN_NEWER_DATABASE" });
      await store.close();
      assert.ok(before.equals(readFileSync(file)));
    });
  }

  it("holds everything in the one file after closing", async () => {
    const store = await open(path);
    await addNote(store.db, "a");
    await store.close();
    copyFileSync(path, join(folder, "copy.db"));
    assert.deepEqual(await notesIn((await open(join(folder, "copy.db"))).db), ["a"]);
  });

  it("knows which versions can lose a commit", () => {
    const versions = ["3.9.9", "3.45.1", "3.51.2", "3.51.3", "3.51.10", "3.53.0", "3.100.0", "4.0.0"];
    assert.deepEqual(versions.filter(hasWalResetFix), versions.slice(3));
  });

  it("refuses such a version, and writes nothing", async () => {
    const real = Database.prototype;
    const prepare = function (text) {
      return real.prepare.call(this, text.replace("sqlite_version()", "'3.51.2'"));
    };
    Database.prototype = Object.create(real, { prepare: { value: prepare } });
    try {
      await assert.rejects(open(path), /AWN_DATABASE_UNAVAILABLE.*SQLite 3.51.2 can lose committed writes/);
    } finally {
      Database.prototype = real;
    }
    assert.equal(statSync(path).size, 0);
  });

  it("opens a file of the first release with its own tables unchanged, and goes on using its full-text index", async () => {
    const file = join(folder, "released.db");
    const released = new URL("../released/fixtures/stored/0.1.0/bugzooky.sqlite.gz", import.meta.url);
    const bytes = gunzipSync(readFileSync(released));
    writeFileSync(file, bytes);
    const search = async (db, word) => (await sql`select rowid from bug_words(${word})`.execute(db)).rows;
    const ownTables = () => {
      const raw = new Database(file);
      const tables = raw
        .prepare("select name, sql from sqlite_schema where type = 'table' and name not like 'awning%'")
        .all();
      const contents = tables.map(({ name, sql }) => [sql, raw.prepare(`select * from "${name}"`).all()]);
      raw.close();
      return contents;
    };
    const before = ownTables();
    assert.ok(before.some(([, rows]) => rows.length > 1));
    const store = await open(file, { migrations: [] });
    assert.equal((await search(store.db, "glasses")).length, 1);
    await store.close();
    assert.deepEqual(ownTables(), before);

    const { db } = await open(file, { migrations: [] });
    await db.updateTable("bug_words").set({ summary: "xylophone" }).where("rowid", "=", 1).execute();
    assert.deepEqual(await search(db, "xylophone"), [{ rowid: 1 }]);
    assert.deepEqual((await sql`pragma integrity_check`.execute(db)).rows, [{ integrity_check: "ok" }]);
  });

  it("reads text that is not UTF-8, such as half an emoji in JSON", async () => {
    const { db } = await open(path);
    await addNote(db, JSON.stringify({ title: "Party 🎉".slice(0, -1) }));
    const titles = db.selectFrom("notes").select(sql`text ->> '$.title'`.as("title"));
    assert.match((await titles.executeTakeFirst()).title, /^Party \uFFFD+$/);
    assert.match((await titles.stream().next()).value.title, /^Party \uFFFD+$/);
    assert.deepEqual((await sql`select cast(x'61ff' as text) as text`.execute(db)).rows, [{ text: "a\uFFFD" }]);
  });

  it("names the constraint that failed, with or without `returning`, and keeps the transaction as it was", async () => {
    const store = await open(path);
    await sql`create table people (id integer primary key, email text not null unique check (email != ''),
      note text references notes (text));
      create trigger refuse before insert on people when new.id = 13 begin select raise(abort, 'Unlucky'); end;
      insert into people values (1, 'a', null)`.execute(store.db);
    for (const [kind, row] of Object.entries({
      PRIMARYKEY: { id: 1, email: "b" },
      UNIQUE: { email: "a" },
      NOTNULL: { email: null },
      CHECK: { email: "" },
      FOREIGNKEY: { email: "b", note: "missing" },
      TRIGGER: { id: 13, email: "b" },
    })) {
      const insert = store.db.insertInto("people").values([
        { id: 2, email: "z" },
        { id: 3, ...row },
      ]);
      const error = { name: "SqliteError", code: `SQLITE_CONSTRAINT_${kind}` };
      for (const query of [insert, insert.returning("id")]) {
        await assert.rejects(query.execute(), error);
        await store.transaction(() => assert.rejects(query.execute(), error));
      }
    }
    assert.deepEqual(await store.db.selectFrom("people").select("id").execute(), [{ id: 1 }]);
  });

  it("binds a list of parameters to placeholders of every style", async () => {
    const { db } = await open(path);
    const text = "select :x as a, '?:x' as b, ? as c, $y as d, :x as e, ?2 as f";
    const { rows } = await db.executeQuery(CompiledQuery.raw(text, ["x", 1e-20, "y"]));
    assert.deepEqual(rows, [{ a: "x", b: "?:x", c: 1e-20, d: "y", e: "x", f: 1e-20 }]);
  });

  it("has regexp and uuid(), for queries and for a table's checks and defaults", async () => {
    const { db } = await open(path);
    await sql`create table codes (id text default (uuid()), code text check (code regexp '^[A-Z]{2}$'))`.execute(db);
    const add = (code) => db.insertInto("codes").values({ code }).returning("id").executeTakeFirst();
    assert.match((await add("GB")).id, /^[\da-f-]{36}$/);
    await add(null);
    await assert.rejects(add("gb"), /CHECK/);
    assert.deepEqual(await db.selectFrom("codes").select("code").where("code", "regexp", "B").execute(), [
      { code: "GB" },
    ]);
  });

  it("gives the id of an inserted row, and none for an ignored one", async () => {
    const { db } = await open(path);
    const insert = db
      .insertInto("notes")
      .values({ text: "a" })
      .onConflict((conflict) => conflict.doNothing());
    assert.equal((await insert.executeTakeFirst()).insertId, 1n);
    assert.equal((await insert.executeTakeFirst()).insertId, undefined);
  });

  it("turns parameters that it cannot store into ordinary errors", async () => {
    const { db } = await open(path);
    for (const value of [{}, [1], NaN, 2n ** 63n, new Float32Array(1), new ArrayBuffer(1), Symbol("s")]) {
      await assert.rejects(sql`select ${1}, ${sql.val(value)}`.execute(db), /Parameter 2 of the query is/);
    }
  });

  it("keeps the rows that refer to a table which a migration rebuilds", async () => {
    const script = (name, text) => ({ name, file: name, up: (db) => sql.raw(text).execute(db) });
    const store = await open(path);
    await store.migrate([
      script(
        "002",
        `create table tags (note text references notes (text) on delete cascade);
        insert into notes values ('a'); insert into tags values ('a')`,
      ),
      script(
        "003",
        `create table wider (text text primary key, more text); insert into wider select text, '' from notes;
        drop table notes; alter table wider rename to notes`,
      ),
    ]);
    assert.deepEqual(await store.db.selectFrom("tags").selectAll().execute(), [{ note: "a" }]);
    await assert.rejects(store.migrate([script("004", "delete from notes")]), /A row of tags refers to a row of notes/);
    await store.db.deleteFrom("notes").execute();
    assert.deepEqual(await store.db.selectFrom("tags").selectAll().execute(), []);
  });

  it("writes no part of a transaction when the disk fills, even if the error is caught", async () => {
    const store = await open(path);
    await sql`pragma max_page_count = 100`.execute(store.db);
    const full = { name: "StoreUnavailable", message: /full/ };
    await assert.rejects(store.files.put(fileOf(Buffer.alloc(2_000_000))), full);
    await assert.rejects(sql`insert into notes values (${"x".repeat(2_000_000)}) returning 1`.execute(store.db), full);
    const work = store.transaction(async () => {
      await addNote(store.db, "before");
      await assert.rejects(addNote(store.db, "x".repeat(2_000_000)), full);
      await addNote(store.db, "after").catch(() => {});
    });
    await assert.rejects(work, full);
    assert.deepEqual(await notesIn(store.db), []);
    assert.deepEqual(await store.db.selectFrom("awning_file_chunks").select("position").execute(), []);
    await addNote(store.db, "small");
  });

  it("is unavailable for writes, and still reads, when it is read-only", async () => {
    const { db } = await open(path);
    await sql`pragma query_only = on`.execute(db);
    await assert.rejects(addNote(db, "a"), { name: "StoreUnavailable", message: /readonly/ });
    assert.deepEqual(await notesIn(db), []);
  });

  it("keeps the event loop running while another connection holds the lock", async () => {
    const { db } = await open(path);
    const other = new Database(path);
    other.exec("begin immediate");
    const waiting = addNote(db, "a");
    await sleep(20);
    assert.deepEqual(await notesIn(db), []);
    other.exec("commit");
    await waiting;
    assert.deepEqual(await notesIn(db), ["a"]);
    other.close();
  });

  it("lets the event loop turn during a long loop of queries", async () => {
    const { db } = await open(path);
    let turned = false;
    setImmediate(() => (turned = true));
    for (let count = 0; count < 1000; count++) await notesIn(db);
    assert.ok(turned);
  });

  it("stops waiting for a lock at its deadline", async () => {
    await open(path);
    const [holder, waiter] = [new SqliteConnection(path), new SqliteConnection(path)];
    holder.exec("begin immediate");
    await assert.rejects(
      retryWhileBusy(() => waiter.exec("begin immediate"), performance.now() + 5),
      { name: "StoreUnavailable" },
    );
    for (const connection of [holder, waiter]) connection.close();

    const lock = new Semaphore(1, "the lock");
    await lock.acquire(5);
    await assert.rejects(lock.acquire(5), { name: "StoreUnavailable", message: "Waited 0.005 s for the lock." });
    lock.release();
    await lock.acquire(5);
  });

  it("loses no update among processes that start together on a new file", async () => {
    const counter = fileURLToPath(new URL("fixtures/count.js", import.meta.url));
    await times(3, () => promisify(execFile)(process.execPath, [counter, path, "200"]));
    const { db } = await open(path);
    assert.deepEqual(await db.selectFrom("counter").selectAll().execute(), [{ count: 600 }]);
  });

  it("backs up what is committed while a transaction is under way", async () => {
    const store = await open(path);
    await addNote(store.db, "committed");
    const [written, finish] = [gate(), gate()];
    const work = store.transaction(() =>
      addNote(store.db, "pending")
        .then(written.open)
        .then(() => finish),
    );
    await written;
    const target = join(folder, "backups", "it's monday.db");
    await backUp(path, target).finally(finish.open);
    await work;
    assert.deepEqual(readdirSync(join(folder, "backups")), ["it's monday.db"]);
    assert.equal(modeOf(target), 0o600);
    assert.deepEqual(await notesIn((await open(target)).db), ["committed"]);
    await assert.rejects(backUp(path, target), /already exists/);
    await assert.rejects(backUp(path, join(target, "inside.db")), { code: "AWN_DATABASE_UNAVAILABLE" });
  });
});
