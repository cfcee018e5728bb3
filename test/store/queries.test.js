import assert from "node:assert/strict";
import { sql } from "kysely";
import { describeOnEachDatabase } from "../support/database.js";
import { addNote, notesIn, storeOpener, times } from "./stores.js";

describeOnEachDatabase("Queries", (newDatabase, dialect) => {
  const open = storeOpener();
  let database, store, db;
  beforeEach(async () => {
    database = await newDatabase();
    store = await open(database);
    db = store.db;
  });

  async function stored(type, value) {
    await sql.raw(`drop table if exists cell; create table cell (value ${type})`).execute(db);
    await db
      .insertInto("cell")
      .values({ value: sql.val(value) })
      .execute();
    return (await db.selectFrom("cell").selectAll().executeTakeFirst()).value;
  }

  it("loses no digit when a query that gave small integers meets a large one", async () => {
    for (const value of [7, 2 ** 53 - 1, 2n ** 53n + 1n, -(2n ** 63n), 8]) {
      assert.equal(await stored("bigint", value), value);
      assert.deepEqual((await sql`select value from cell limit 1`.execute(db)).rows, [{ value }]);
    }
  });

  it("takes any text as a column's name", async () => {
    const name = '"]: process.exit(), \\ ${1}\n`';
    assert.deepEqual((await sql`select 1 as ${sql.id(name)}`.execute(db)).rows, [{ [name]: 1 }]);
  });

  it("gives each type of value back alike", async () => {
    const bytes = dialect === "sqlite" ? "blob" : "bytea";
    for (const [type, value, expected = value] of [
      ["boolean", true],
      ["boolean", false],
      ["boolean", null],
      ["bigint", Number.MAX_SAFE_INTEGER],
      ["bigint", 5n, 5],
      ["bigint", 2n ** 53n + 1n],
      ["bigint", -(2n ** 63n)],
      ["double precision", 0.1 + 0.2],
      ["date", "2026-03-01"],
      ["text", 12, "12"],
      ["text", new Date(0), "1970-01-01T00:00:00.000Z"],
      ["text", "'; ? $1 😀"],
      ["text", "a\0b\ud800", "a\uFFFDb\uFFFD"],
      [bytes, new Uint8Array([9, 0, 255]).subarray(1), Buffer.from([0, 255])],
      [bytes, Buffer.alloc(0)],
    ]) {
      assert.deepEqual(await stored(type, value), expected, `${type} ${value}`);
    }
  });

  it("refuses a parameter that cannot be stored, and carries on", async () => {
    for (const value of [new Date(NaN), Symbol("s"), { big: 1n }])
      await assert.rejects(stored("text", value), TypeError);
    await assert.rejects(sql.raw("select '\0'").execute(db), /NUL/);
    assert.equal(await stored("text", "fine"), "fine");
  });

  it("counts the rows that a statement changed", async () => {
    const insert = db
      .insertInto("notes")
      .values([{ text: "a" }, { text: "b" }])
      .onConflict((conflict) => conflict.doNothing());
    assert.equal((await insert.executeTakeFirst()).numInsertedOrUpdatedRows, 2n);
    assert.equal((await insert.executeTakeFirst()).numInsertedOrUpdatedRows, 0n);
    const update = db
      .with("one", (query) => query.selectFrom("notes").select(sql`min(text)`.as("text")))
      .updateTable("notes");
    const updated = await update
      .set({ text: "c" })
      .where("text", "in", sql`(select text from one)`)
      .executeTakeFirst();
    assert.equal(updated.numUpdatedRows, 1n);
    assert.deepEqual(await db.selectFrom("notes").select(db.fn.countAll().as("count")).execute(), [{ count: 2 }]);
    const deleted = await sql`delete from notes where text = ${"c"} returning text`.execute(db);
    assert.deepEqual(deleted, { rows: [{ text: "c" }], numAffectedRows: 1n });
  });

  it("runs a statement again after it has failed", async () => {
    const add = (text) => db.insertInto("notes").values({ text }).returning("text").executeTakeFirst();
    await add("a");
    await assert.rejects(add("a"), (error) => /unique/i.test(error.message) && error.name !== "StoreUnavailable");
    assert.deepEqual(await add("b"), { text: "b" });
  });

  it("enforces foreign keys", async () => {
    await sql`create table tags (note text references notes (text))`.execute(db);
    await assert.rejects(db.insertInto("tags").values({ note: "missing" }).execute(), /foreign key/i);
  });

  it("never runs only the first of several statements", async () => {
    await sql`insert into notes values ('a;b'); -- it's a comment
      insert into notes values ('c');`.execute(db);
    await assert.rejects(
      sql`insert into notes values (${"d"}); delete from notes`.execute(db),
      /one statement|multiple/,
    );
    assert.deepEqual(await notesIn(db), ["a;b", "c"]);
  });

  it("follows another node's change to a table that a prepared statement reads", async () => {
    await sql`create table pair (id integer, old text); insert into pair values (1, 'old')`.execute(db);
    const read = () => db.selectFrom("pair").selectAll().where("id", "=", 1).execute();
    assert.deepEqual(await read(), [{ id: 1, old: "old" }]);
    const other = await open(database);
    await sql`alter table pair drop column old; alter table pair add column fresh integer default 2`.execute(other.db);
    assert.deepEqual(await read(), [{ id: 1, fresh: 2 }]);
  });

  it("runs more different statements than it keeps prepared", async () => {
    for (let number = 0; number < 700; number++) {
      const { rows } = await sql`select ${sql.lit(number % 350)} + ${1} as sum`.execute(db);
      assert.deepEqual(rows, [{ sum: (number % 350) + 1 }]);
    }
  });

  describe("streamed", () => {
    const texts = Array.from({ length: 250 }, (_, index) => String(1000 + index));
    const stream = () => db.selectFrom("notes").select("text").where("text", "!=", "").orderBy("text").stream(50);
    beforeEach(() =>
      db
        .insertInto("notes")
        .values(texts.map((text) => ({ text })))
        .execute(),
    );

    it("give one snapshot while other statements see new rows", async () => {
      const seen = [];
      for await (const { text } of stream()) {
        if (seen.push(text) > 1) continue;
        await addNote(db, "new");
        assert.equal((await notesIn(db)).at(-1), "new");
      }
      assert.deepEqual(seen, texts);
    });

    it("let go of their snapshot and connection when the reader stops early", async () => {
      await times(20, async () => {
        const rows = stream();
        await rows.next();
        await rows.return();
      });
      await addNote(db, "0");
      const rows = stream();
      assert.deepEqual((await rows.next()).value, { text: "0" });
      await rows.return();
    });

    it("can be read on after their transaction has ended", async () => {
      const rows = await store.transaction(async () => {
        await addNote(db, "0");
        const begun = stream();
        assert.deepEqual((await begun.next()).value, { text: "0" });
        return begun;
      });
      const rest = [];
      for await (const { text } of rows) rest.push(text);
      assert.deepEqual(rest, texts);
    });
  });
});
