import assert from "node:assert/strict";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import { sql } from "kysely";
import { StoreUnavailable } from "#platform/store/store.js";
import { folderWith } from "../support/folder.js";
import { addNote, gate, notesIn, storeOpener, times } from "./stores.js";

const statusesOf = async (promises) => (await Promise.allSettled(promises)).map(({ status }) => status);

describe("Transactions that share a commit on SQLite", () => {
  const open = storeOpener();
  let path, store, db, otherNode;
  beforeEach(async () => {
    path = join(folderWith(), "awning.db");
    store = await open(path);
    db = store.db;
    otherNode = await open(path);
  });

  const sharing = (work) => store.transaction(work, { sharesCommit: true });
  const note = (text) => sharing(() => addNote(db, text));
  const committed = () => notesIn(otherNode.db);

  it("are committed together, and none returns before that", async () => {
    const seenOnReturn = await Promise.all([
      note("a").then(committed),
      note("b").then(committed),
      sharing(async () => {
        await addNote(db, "c");
        assert.deepEqual([await notesIn(db), await committed()], [["a", "b", "c"], []]);
      }).then(committed),
    ]);
    assert.deepEqual(seenOnReturn, Array(3).fill(["a", "b", "c"]));
  });

  it("fail alone, whether first or later, and with savepoints of their own", async () => {
    const failing = (text) =>
      sharing(async () => {
        await store.transaction(() => addNote(db, text));
        throw new Error("Planned.");
      });
    const statuses = await statusesOf([failing("x"), note("a"), failing("y"), note("a"), note("b")]);
    assert.deepEqual(statuses, ["rejected", "fulfilled", "rejected", "rejected", "fulfilled"]);
    assert.deepEqual(await committed(), ["a", "b"]);
  });

  it("are committed before any other transaction begins, and so never wait for one", async () => {
    const finish = gate();
    const first = note("a");
    const slow = store.transaction(() => addNote(db, "slow").then(() => finish));
    await first;
    assert.deepEqual(await committed(), ["a"]);
    finish.open();
    await slow;
  });

  it("are committed as soon as a member that outlasts the turn has ended", async () => {
    await Promise.all([note("a"), sharing(() => addNote(db, "b").then(nextTurn).then(nextTurn))]);
    assert.deepEqual(await committed(), ["a", "b"]);
  });

  it("do not all wait for the last of a long queue", async () => {
    const all = times(100, (index) => sharing(() => addNote(db, `n${index}`).then(committed)));
    assert.ok((await all).at(-1).length > 50);
    assert.equal((await committed()).length, 100);
  });

  it("are all refused, as worth another try, when SQLite rolls back for a later one", async () => {
    const results = await Promise.allSettled([
      note("a"),
      sharing(() => sql`insert or rollback into notes values ('a')`.execute(db)),
      note("b"),
    ]);
    assert.ok(results[0].reason instanceof StoreUnavailable);
    assert.match(results[1].reason.message, /UNIQUE/);
    assert.deepEqual(await committed(), ["b"]);
  });

  it("are all refused when the commit fails, and the next goes through", async () => {
    const orphan = { file_id: "none", position: 0, bytes: Buffer.of(1) };
    const breaking = () => db.insertInto("awning_file_chunks").values(orphan).execute();
    assert.deepEqual(await statusesOf([note("a"), sharing(breaking)]), ["rejected", "rejected"]);
    await note("b");
    assert.deepEqual(await committed(), ["b"]);
  });

  it("are committed before the store closes", async () => {
    const written = gate();
    const work = sharing(() => addNote(db, "a").then(written.open));
    await written;
    await Promise.all([store.close(), work]);
    assert.deepEqual(await committed(), ["a"]);
  });

  it("store exactly what they report, in any mix with other transactions and another node", async () => {
    const job = fc.record({
      shares: fc.boolean(),
      isElsewhere: fc.oneof({ arbitrary: fc.constant(false), weight: 6 }, fc.constant(true)),
      startsAfter: fc.nat(2),
      lasts: fc.nat(1),
      ending: fc.constantFrom("commit", "commit", "commit", "throw", "lose the transaction"),
    });
    async function perform({ shares, isElsewhere, startsAfter, lasts, ending }, text) {
      const node = isElsewhere ? otherNode : store;
      for (let turn = 0; turn < startsAfter; turn++) await nextTurn();
      async function work() {
        await addNote(node.db, text);
        if (lasts) await nextTurn();
        if (ending === "throw") throw new Error("Planned.");
        if (ending !== "commit") await sql`insert or rollback into notes values (${text})`.execute(node.db);
      }
      await node.transaction(work, { sharesCommit: shares });
      assert.ok((await notesIn((isElsewhere ? store : otherNode).db)).includes(text));
      return text;
    }
    const property = fc.asyncProperty(fc.array(job, { maxLength: 10, size: "max" }), async (jobs) => {
      await db.deleteFrom("notes").execute();
      const results = await Promise.allSettled(jobs.map((each, index) => perform(each, `n${index}`)));
      assert.deepEqual(
        await committed(),
        results.flatMap(({ value }) => value ?? []),
      );
      const mayLose = jobs.some(({ shares, ending }) => shares && ending === "lose the transaction");
      jobs.forEach(({ shares, ending }, index) => {
        const { reason } = results[index];
        if (ending === "commit" && reason) assert.ok(shares && mayLose && reason instanceof StoreUnavailable, reason);
      });
    });
    await fc.assert(property, { seed: 7, numRuns: 150 });
  });
});
