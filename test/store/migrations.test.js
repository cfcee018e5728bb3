import assert from "node:assert/strict";
import { sql } from "kysely";
import { describeOnEachDatabase } from "../support/database.js";
import { addNote, notesIn, notesTable, storeOpener, times } from "./stores.js";

const migration = (name, up) => ({ name, file: `migrations/${name}.js`, up });
const tablesIn = async (db) => (await db.introspection.getTables()).map(({ name }) => name);

describeOnEachDatabase("Migrations", (newDatabase, dialect) => {
  const open = storeOpener();
  let database;
  beforeEach(async () => (database = await newDatabase()));

  it("make the platform's tables, which opening does not", async () => {
    const store = await open(database, { migrations: null });
    await store.ping();
    assert.deepEqual(await tablesIn(store.db), []);
    await store.migrate([]);
    const tables = await tablesIn(store.db);
    assert.ok(tables.includes("awning_sessions"));
    assert.deepEqual(
      tables.filter((name) => !name.startsWith("awning_")),
      [],
    );
  });

  it("run once each, in the order of their names, when nodes start together", async () => {
    const ran = [];
    const migrations = ["003", "002"].map((name) =>
      migration(name, (db, context) => addNote(db, name).then(() => ran.push(`${name} on ${context.dialect}`))),
    );
    await times(4, () => open(database, { migrations: [...migrations, notesTable] }));
    assert.deepEqual(ran, [`002 on ${dialect}`, `003 on ${dialect}`]);
  });

  it("leave nothing of one that fails, and name its file", async () => {
    const broken = migration("002", async (db) => {
      await sql`create table half (id integer)`.execute(db);
      await addNote(db, "half");
      await sql`select * from missing`.execute(db);
    });
    const expected = { code: "AWN_MIGRATION_FAILED", file: "migrations/002.js", message: /missing/ };
    await assert.rejects(open(database, { migrations: [notesTable, broken] }), expected);
    const { db } = await open(database, { migrations: [migration("002", (db) => addNote(db, "mended"))] });
    assert.deepEqual(await notesIn(db), ["mended"]);
    assert.ok(!(await tablesIn(db)).includes("half"));
  });

  it("let a node start that lacks the newest of them", async () => {
    await open(database, { migrations: [notesTable, migration("002", (db) => addNote(db, "newer"))] });
    assert.deepEqual(await notesIn((await open(database)).db), ["newer"]);
  });

  it("refuse two of one name", async () => {
    const migrations = [notesTable, { ...notesTable, file: "migrations/001-notes.ts" }];
    await assert.rejects(open(database, { migrations }), /001-notes\.ts: migrations\/001-notes\.js has the same name/);
  });

  it("refuse a database from a newer release", async () => {
    const { db } = await open(database);
    await db.updateTable("awning_format").set({ version: 999 }).execute();
    const migrations = [migration("002", (db) => addNote(db, "a"))];
    await assert.rejects(open(database, { migrations }), { code: "AWN_NEWER_DATABASE", message: /format 999/ });
    assert.deepEqual(await notesIn(db), []);
  });
});
