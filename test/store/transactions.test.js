import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import { CamelCasePlugin, sql } from "kysely";
import { describeOnEachDatabase } from "../support/database.js";
import { addNote, gate, notesIn, storeOpener, times } from "./stores.js";

describeOnEachDatabase("Transactions", (newDatabase) => {
  const open = storeOpener();
  let database, store, db;
  beforeEach(async () => {
    database = await newDatabase();
    store = await open(database);
    db = store.db;
  });

  const failing = (work, options) =>
    assert.rejects(
      store.transaction(async () => {
        await work();
        throw new Error("Planned.");
      }, options),
      /Planned/,
    );

  it("holds queries that run after a pause, when no transaction has been open for a while", async () => {
    await store.transaction(() => addNote(db, "first"));
    await sleep(10);
    const failing = store.transaction(async () => {
      await sleep(50);
      await addNote(db, "undone");
      throw new Error("Changed my mind.");
    });
    await addNote(db, "outside");
    await assert.rejects(failing, /Changed my mind/);
    assert.deepEqual(await notesIn(db), ["first", "outside"]);
  });

  it("commits when the work ends and rolls back when it throws", async () => {
    assert.equal(await store.transaction(() => addNote(db, "kept").then(() => 7)), 7);
    await failing(() => addNote(db, "lost"));
    await failing(() => addNote(db.withPlugin(new CamelCasePlugin()), "lost with a plugin"));
    assert.deepEqual(await notesIn(db), ["kept"]);
  });

  it("shows its rows to itself and to nobody else until it commits", async () => {
    const [written, finish] = [gate(), gate()];
    const work = store.transaction(async () => {
      await addNote(db, "a");
      written.open(await notesIn(db));
      await finish;
    });
    assert.deepEqual(await written, ["a"]);
    assert.deepEqual(await notesIn(db), []);
    finish.open();
    await work;
    assert.deepEqual(await notesIn(db), ["a"]);
  });

  it("does not join the transaction of another store", async () => {
    const other = await open(await newDatabase());
    await failing(() => addNote(other.db, "a"));
    assert.deepEqual(await notesIn(other.db), ["a"]);
  });

  it("makes db.transaction() a savepoint, which db joins too", async () => {
    await store.transaction(async () => {
      await addNote(db, "before");
      const inner = db.transaction().execute(async (trx) => {
        await addNote(trx, "through trx");
        await addNote(db, "through db");
        await addNote(db, "before");
      });
      await assert.rejects(inner, /unique/i);
      await addNote(db, "after");
    });
    assert.deepEqual(await notesIn(db), ["after", "before"]);
  });

  it("undoes a finished savepoint with the transaction around it", async () => {
    await failing(() => db.transaction().execute((trx) => addNote(trx, "a")), { beginAt: "write" });
    assert.deepEqual(await notesIn(db), []);
  });

  it("supports Kysely's controlled transactions", async () => {
    const trx = await db.startTransaction().execute();
    await addNote(trx, "kept");
    const marked = await trx.savepoint("mark").execute();
    await addNote(marked, "lost");
    await marked.rollbackToSavepoint("mark").execute();
    await trx.commit().execute();
    assert.deepEqual(await notesIn(db), ["kept"]);
  });

  it("keeps parallel statements and savepoints from undoing each other", async () => {
    const slowly = (text) => addNote(db, text).then(() => nextTurn());
    await store.transaction(() =>
      Promise.all([
        failing(() => slowly("x")),
        slowly("a"),
        store.transaction(() => slowly("b")),
        failing(() => slowly("y")),
        slowly("c"),
      ]),
    );
    assert.deepEqual(await notesIn(db), ["a", "b", "c"]);
  });

  it("lets a savepoint wait for a read of the transaction around it", async () => {
    await store.transaction(async () => {
      const asked = gate();
      const read = asked.then(() => notesIn(db));
      await store.transaction(async () => {
        await addNote(db, "a");
        asked.open();
        assert.deepEqual(await read, ["a"]);
      });
    });
  });

  it("includes statements that were sent but not awaited", async () => {
    await failing(() => void addNote(db, "lost"));
    await store.transaction(() => void addNote(db, "kept"));
    assert.deepEqual(await notesIn(db), ["kept"]);
  });

  it("runs work that outlives it outside, and not in the next transaction", async () => {
    const later = gate();
    let forgotten;
    await store.transaction(async () => {
      await addNote(db, "a");
      forgotten = later.then(() => addNote(db, "late"));
    });
    await failing(async () => {
      await addNote(db, "lost");
      later.open();
      await nextTurn();
    });
    await forgotten;
    assert.deepEqual(await notesIn(db), ["a", "late"]);
  });

  it("takes no lock for reads before the first write, when asked", async () => {
    const [held, finish] = [gate(), gate()];
    const holder = store.transaction(() =>
      store
        .lock("key")
        .then(held.open)
        .then(() => finish),
    );
    await held;
    assert.deepEqual(await store.transaction(() => notesIn(db), { beginAt: "write" }), []);
    finish.open();
    await holder;
    await failing(
      async () => {
        await addNote(db, "a");
        assert.deepEqual(await notesIn(db), ["a"]);
      },
      { beginAt: "write" },
    );
    assert.deepEqual(await notesIn(db), []);
  });

  it("holds no lock and no connection before its first statement, however deeply it is nested", async () => {
    const finish = gate();
    const slow = times(30, (index) =>
      store.transaction(() => db.transaction().execute(() => finish.then(() => addNote(db, `slow ${index}`)))),
    );
    await store.transaction(() => addNote(db, "quick"));
    assert.deepEqual(await notesIn(db), ["quick"]);
    finish.open();
    await slow;
    assert.equal((await notesIn(db)).length, 31);
  });

  it("commits what it has for work outside it, and begins anew afterwards", async () => {
    const other = await open(database);
    await failing(async () => {
      await store.lock("key");
      await addNote(db, "before");
      await db.transaction().execute(async (trx) => {
        await addNote(trx, "before, nested");
        await store.outsideTransaction(async () => {
          await other.transaction(() => other.lock("key").then(() => addNote(other.db, "other node")));
          await assert.rejects(store.lock("key"), /inside one/);
          await addNote(db, "outside");
        });
        await addNote(trx, "after, nested");
      });
      await addNote(db, "after");
    });
    assert.deepEqual(await notesIn(db), ["before", "before, nested", "other node", "outside"]);
  });

  it("does no work outside it, and cannot go on, when what it has fails to commit", async () => {
    const orphan = { file_id: "none", position: 0, bytes: Buffer.of(1) };
    const work = store.transaction(async () => {
      await db.insertInto("awning_file_chunks").values(orphan).execute();
      await assert.rejects(
        store.outsideTransaction(() => addNote(db, "outside")),
        /foreign key/i,
      );
      await assert.rejects(addNote(db, "after"), /foreign key/i);
    });
    await assert.rejects(work, /foreign key/i);
    assert.deepEqual(await notesIn(db), []);
  });

  it("lets one holder of a key in at a time, across nodes", async () => {
    const nodes = [store, await open(database)];
    await times(30, (index) => {
      const node = nodes[index % 2];
      const count = async () => {
        await node.lock("count");
        await addNote(node.db, `note ${(await notesIn(node.db)).length}`);
      };
      return node.transaction(count, { beginAt: "write" });
    });
    assert.equal((await notesIn(db)).length, 30);
  });

  it("serves a read that more transactions wait for than there are connections", async () => {
    const asked = gate();
    const shared = asked.then(() => nextTurn()).then(() => notesIn(db));
    await times(30, (index) =>
      store.transaction(() =>
        addNote(db, `${index}`)
          .then(asked.open)
          .then(() => shared),
      ),
    );
    assert.equal((await notesIn(db)).length, 30);
  });

  it("refuses a lock outside a transaction, and transactions begun in SQL", async () => {
    await assert.rejects(store.lock("key"), /inside one/);
    await assert.rejects(sql`begin`.execute(db), /db\.transaction\(\)/);
  });

  it("refuses the writes of work that is still under way when it has been rolled back", async () => {
    const later = gate();
    let transfer;
    await failing(async () => {
      await addNote(db, "debit");
      transfer = later.then(() => addNote(db, "credit"));
    });
    later.open();
    await assert.rejects(transfer, /rolled back/);
    assert.deepEqual(await notesIn(db), []);
  });

  it("refuses them however late they come, and whatever has been committed since", async () => {
    const lateWrite = () => sleep(1200).then(() => addNote(db, "credit"));
    const transfers = [];
    const work = async () => {
      transfers.push(assert.rejects(lateWrite(), /rolled back/));
      throw new Error("Planned.");
    };
    await failing(work);
    await assert.rejects(db.transaction().execute(work), /Planned/);
    await store.transaction(() => addNote(db, "other"));
    await Promise.all(transfers);
    assert.deepEqual(await notesIn(db), ["other"]);
  });

  it("finishes a transaction under way before it closes, and refuses later work", async () => {
    const written = gate();
    const work = store.transaction(() =>
      addNote(db, "a")
        .then(written.open)
        .then(() => nextTurn())
        .then(() => addNote(db, "b")),
    );
    await written;
    await Promise.all([store.close(), work]);
    for (const late of [() => store.ping(), () => addNote(db, "c")])
      await assert.rejects(late, { name: "StoreUnavailable" });
    assert.deepEqual(await notesIn((await open(database)).db), ["a", "b"]);
  });
});
