import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { describeOnEachDatabase } from "../support/database.js";
import { givenToServices } from "./services.js";
import { fileOf } from "./stores.js";

const CHUNK = 256 * 1024;
const content = randomBytes(CHUNK * 4 + 17);

describeOnEachDatabase("Stored files", (newDatabase) => {
  let db, store, files;
  beforeEach(async () => {
    ({ db, store } = await givenToServices(await newDatabase()));
    files = store.files;
  });

  async function assertNoRows() {
    for (const table of ["awning_files", "awning_file_chunks"]) {
      assert.equal((await db.selectFrom(table).selectAll().execute()).length, 0, table);
    }
  }

  it("come back whole, whatever their size and however their stream was cut up", async () => {
    for (const size of [0, 1, CHUNK - 1, CHUNK, CHUNK + 1, content.length]) {
      const bytes = content.subarray(0, size);
      const stored = await files.put(fileOf(bytes.subarray(0, 7), bytes.subarray(7)), { owner: "run" });
      const expected = { id: stored.id, name: "map.pdf", type: "application/pdf", size };
      assert.deepEqual(stored, expected);
      assert.deepEqual(await files.find(stored.id), { ...expected, owner: "run" });
      assert.ok(bytes.equals(await buffer(files.read(stored.id))), `${size} bytes`);
    }
  });

  it("give any range", async () => {
    const { id } = await files.put(fileOf(content));
    for (const [start, end] of [
      [0, 0],
      [5, CHUNK - 1],
      [CHUNK - 1, CHUNK],
      [CHUNK, CHUNK * 3 + 2],
      [CHUNK * 4, CHUNK * 9],
    ]) {
      assert.ok(
        content.subarray(start, end + 1).equals(await buffer(files.read(id, { start, end }))),
        `${start}-${end}`,
      );
    }
    assert.throws(() => files.read(id, { start: -1, end: 3 }), RangeError);
  });

  it("leave nothing when their stream fails, even in a transaction that commits", async () => {
    async function* cutOff() {
      yield content;
      throw new Error("Cut off.");
    }
    const put = () => assert.rejects(files.put({ ...fileOf(), stream: () => Readable.from(cutOff()) }), /Cut off/);
    await put();
    await store.transaction(put);
    await assertNoRows();
  });

  it("fail, and do not end short, when they vanish", async () => {
    const { id } = await files.put(fileOf(content));
    const reading = files.read(id)[Symbol.asyncIterator]();
    await reading.next();
    await files.delete(id);
    await assert.rejects(buffer(reading), /deleted while/);
    await assert.rejects(buffer(files.read(id)), /does not exist/);
    await assert.rejects(files.move(id, "other"), /does not exist/);
    await assertNoRows();
  });

  it("can be read inside the transaction that put them, and after it", async () => {
    const later = await store.transaction(async () => {
      const { id } = await files.put(fileOf(content));
      assert.ok(content.equals(await buffer(files.read(id))));
      return files.read(id);
    });
    assert.ok(content.equals(await buffer(later)));
  });

  it("escape their first owner's deletion and their expiry by moving", async () => {
    const put = () => files.put(fileOf("text"), { owner: "run", expiresAt: Date.now() + 60_000 });
    const [moved, left] = [await put(), await put()];
    await files.move(moved.id, "submission");
    await files.deleteOwned("run");
    assert.equal(await files.find(left.id), undefined);
    await store.sweep(Date.now() + 120_000);
    assert.equal((await files.find(moved.id)).owner, "submission");
    await files.deleteOwned("submission");
    await assertNoRows();
  });
});
