import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { describeOnEachDatabase } from "../support/database.js";
import { fileOf, storeOpener, times } from "./stores.js";

const HOUR = 3_600_000;

describeOnEachDatabase("Rows that expire", (newDatabase) => {
  const open = storeOpener();
  let database, store;
  beforeEach(async () => {
    database = await newDatabase();
    store = await open(database);
  });

  it("let exactly the limit of attempts through a throttle, across nodes", async () => {
    const nodes = [store, await open(database)];
    const key = randomBytes(5000).toString("hex");
    const waits = await times(30, (index) => nodes[index % 2].throttles.hit(key, { limit: 5, window: HOUR }));
    assert.equal(waits.filter((wait) => wait === 0).length, 5);
    assert.equal(waits.filter((wait) => wait > HOUR / 2 && wait <= HOUR).length, 25);
    assert.equal(await store.throttles.hit("another", { limit: 5, window: HOUR }), 0);
  });

  it("tell a throttle's wait without counting", async () => {
    const rule = { limit: 2, window: HOUR };
    const waits = [];
    for (let hits = 0; hits < 3; hits++) {
      waits.push(await store.throttles.peek("peeked", rule), await store.throttles.peek("peeked", rule));
      await store.throttles.hit("peeked", rule);
    }
    assert.deepEqual(
      waits.map((wait) => wait > 0),
      [false, false, false, false, true, true],
    );
  });

  it("start a throttle again after its window, or a reset", async () => {
    const isRefused = async () => (await store.throttles.hit("key", { limit: 1, window: HOUR })) > 0;
    assert.deepEqual([await isRefused(), await isRefused()], [false, true]);
    await store.db
      .updateTable("awning_throttles")
      .set({ expires_at: Date.now() - 1 })
      .execute();
    assert.deepEqual([await isRefused(), await isRefused()], [false, true]);
    await store.throttles.reset("key");
    assert.equal(await isRefused(), false);
  });

  it("give a receipt until it expires", async () => {
    await store.receipts.put("key", { stale: true }, Date.now() - 1);
    assert.equal(await store.receipts.find("key"), undefined);
    await store.receipts.put("key", { id: 1n }, Date.now() + HOUR);
    assert.deepEqual(await store.receipts.find("key"), { id: 1n });
  });

  it("are swept once expired, in any number, and the others stay", async () => {
    const now = Date.now() + HOUR;
    for (const expiresAt of [now - 1, now + HOUR]) {
      const id = String(expiresAt);
      await store.sessions.save({ id, owner: id, user: null, createdAt: 0, expiresAt }, new Map());
      await store.receipts.put(id, 1, expiresAt);
      await store.throttles.hit(id, { limit: 1, window: expiresAt < now ? 1 : 2 * HOUR });
      await times(expiresAt < now ? 25 : 1, () => store.files.put(fileOf("text"), { expiresAt }));
    }
    await Promise.all([store.sweep(now), (await open(database)).sweep(now)]);
    for (const table of ["sessions", "receipts", "throttles", "files"]) {
      const rows = await store.db.selectFrom(`awning_${table}`).select("expires_at").execute();
      assert.deepEqual(
        rows.map((row) => row.expires_at > now),
        [true],
        table,
      );
    }
    assert.equal((await store.db.selectFrom("awning_file_chunks").selectAll().execute()).length, 1);
  });
});
