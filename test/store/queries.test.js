import assert from "node:assert/strict";
import { CamelCasePlugin, sql } from "kysely";
import { appWith } from "../support/app.js";
import { describeOnEachDatabase } from "../support/database.js";
import { givenToServices } from "./services.js";
import { addNote, gate, notesIn, times } from "./stores.js";

describeOnEachDatabase("Queries", (newDatabase, dialect) => {
  let database, store, db;
  beforeEach(async () => {
    database = await newDatabase();
    ({ store, db } = await givenToServices(database));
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
      ["double precision", 1e-20],
      ["double precision", 5e-324],
      ["double precision", -1 + 2 ** -53],
      ["double precision", 1e300],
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

  it("works with the errors and helpers that an application imports from Kysely", async () => {
    const files = {
      "extensions/db.js": `import { service } from "awning";
        export default service({ name: "db", create: ({ db }) => ({ db }) });`,
      "actions/notes.js": `import { action, json } from "awning";
        import { NoResultError } from "kysely";
        import { jsonArrayFrom } from "kysely/helpers/${dialect}";
        export default action({ url: "/notes", events: { show: { method: "GET", async handle({ services: { db: { db } } }) {
          const notes = db.selectFrom("notes").select("text");
          const error = await notes.where("text", "=", "").executeTakeFirstOrThrow().catch((error) => error);
          const { all } = await db.selectNoFrom(jsonArrayFrom(notes).as("all")).executeTakeFirst();
          return json([error instanceof NoResultError, typeof all === "string" ? JSON.parse(all) : all]);
        } } } });`,
    };
    await addNote(db, "a");
    const client = await appWith(files, { config: { database } });
    assert.deepEqual(JSON.parse((await client.get("/notes")).html), [true, [{ text: "a" }]]);
  });

  it("finds nothing in an empty list", async () => {
    await addNote(db, "a");
    const notes = db.withoutPlugins().selectFrom("notes").select("text");
    assert.deepEqual(await notes.where("text", "in", []).execute(), []);
    assert.deepEqual(await notes.where("text", "not in", []).execute(), [{ text: "a" }]);
    assert.deepEqual(await notes.where((eb) => eb.not(eb("text", "in", []))).execute(), [{ text: "a" }]);
    assert.deepEqual(await notes.where((eb) => eb(eb.refTuple("text", "text"), "in", [])).execute(), []);
    assert.equal((await db.deleteFrom("notes").where("text", "in", []).executeTakeFirst()).numDeletedRows, 0n);
  });

  it("compares a column with an integer that is too large for it", async () => {
    await sql`create table things (id integer, small smallint, big bigint, code text);
      insert into things values (1, 1, 1, '3000000000')`.execute(db);
    const things = db.selectFrom("things").select("id");
    async function compare() {
      for (const column of ["id", "small", "big"]) {
        for (const value of [40_000, 2 ** 31, "3000000000", 2n ** 62n, 1e20, "99999999999999999999"]) {
          assert.deepEqual(await things.where(column, "=", value).execute(), []);
          assert.deepEqual(await things.where(column, "<", value).execute(), [{ id: 1 }]);
          assert.deepEqual(await things.where(column, "in", [value, 1]).execute(), [{ id: 1 }]);
        }
      }
      const mixed = things
        .where("code", "=", 3e9)
        .where(sql`'$2' <> ''`)
        .where("id", ">", -3e9);
      assert.deepEqual(await mixed.execute(), [{ id: 1 }]);
      assert.deepEqual((await mixed.stream().next()).value, { id: 1 });
      assert.equal((await db.deleteFrom("things").where("id", "=", 3e9).executeTakeFirst()).numDeletedRows, 0n);
    }
    await store.transaction(compare);
    await assert.rejects(things.where("missing", "=", 3e9).execute(), /missing/);
    assert.deepEqual(await things.where("id", "=", 3e9).execute(), []);
    for await (const row of things.where("id", "<", 3e9).stream()) assert.deepEqual(row, { id: 1 });
  });

  describe("in db.connection()", () => {
    async function useTemporaryTable(connection, number) {
      await sql`create temporary table mine (number integer)`.execute(connection);
      await connection.insertInto("mine").values({ number }).execute();
      const reads = await times(4, () => connection.selectFrom("mine").selectAll().execute());
      assert.deepEqual(reads, Array(4).fill([{ number }]));
    }

    it("keep to one connection, which nobody else shares or inherits", async () => {
      const derived = [db, db.withPlugin(new CamelCasePlugin()), db.withoutPlugins().withTables()];
      await times(21, (number) => derived[number % 3].connection().execute((own) => useTemporaryTable(own, number)));
      await db.connection().execute((own) => assert.rejects(own.selectFrom("mine").selectAll().execute(), /mine/));
      await times(5, () => assert.rejects(db.selectFrom("mine").selectAll().execute(), /mine/));
    });

    it("commit one by one, and block no other writer in between", async () => {
      const [written, finish] = [gate(), gate()];
      const work = db.connection().execute(async (connection) => {
        await addNote(connection, "pinned").then(written.open);
        await finish;
        throw new Error("Planned.");
      });
      await written;
      await addNote(db, "other");
      finish.open();
      await assert.rejects(work, /Planned/);
      assert.deepEqual(await notesIn(db), ["other", "pinned"]);
    });

    it("can begin transactions on that connection, and go on after one fails", async () => {
      await db.connection().execute(async (connection) => {
        await useTemporaryTable(connection, 1);
        const failing = connection.transaction().execute(async (trx) => {
          await trx.deleteFrom("mine").execute();
          await addNote(db, "lost");
          throw new Error("Planned.");
        });
        await assert.rejects(failing, /Planned/);
        await store.transaction(() => addNote(connection, "kept"));
        assert.equal((await connection.deleteFrom("mine").executeTakeFirst()).numDeletedRows, 1n);
      });
      assert.deepEqual(await notesIn(db), ["kept"]);
    });

    it("stay in the transaction around them", async () => {
      const work = async () => {
        await db.connection().execute(async (connection) => {
          if (dialect === "postgres") {
            const ids = await times(4, () => sql`select pg_backend_pid() as id`.execute(connection));
            assert.equal(new Set(ids.map(({ rows }) => rows[0].id)).size, 1);
          }
          await useTemporaryTable(connection, 1);
          await addNote(connection, "lost");
        });
        throw new Error("Planned.");
      };
      await assert.rejects(store.transaction(work, { beginAt: "write" }), /Planned/);
      assert.deepEqual(await notesIn(db), []);
    });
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
    const other = await givenToServices(database);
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
