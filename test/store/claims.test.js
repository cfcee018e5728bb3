import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { isClaimed, takeClaim, waitForClaim } from "#platform/store/claims.js";
import { describeOnEachDatabase } from "../support/database.js";
import { addNote, notesIn, storeOpener, times } from "./stores.js";

describeOnEachDatabase("A claim", (newDatabase) => {
  const open = storeOpener();
  let ours, theirs;
  beforeEach(async () => {
    const database = await newDatabase();
    [ours, theirs] = [await open(database), await open(database)];
  });

  const expiry = async () => (await ours.db.selectFrom("awning_receipts").selectAll().executeTakeFirst()).expires_at;

  it("goes to one of many nodes and requests, blocks no writer, and is free again once released", async () => {
    const take = (store, index) => takeClaim(store, "key", () => addNote(store.db, `winner ${index}`));
    const claims = await times(20, (index) => take(index % 2 ? ours : theirs, index));
    assert.deepEqual(await notesIn(ours.db), [`winner ${claims.findIndex(Boolean)}`]);
    await addNote(theirs.db, "meanwhile");
    const next = waitForClaim(theirs, "key").then(() => takeClaim(theirs, "key"));
    await claims.find(Boolean).release();
    await (await next).release();
    assert.equal(await isClaimed(ours, "key"), false);
  });

  it("is renewed while it is held", async () => {
    const claim = await takeClaim(ours, "key");
    const first = await expiry();
    while ((await expiry()) === first) await sleep(100);
    assert.ok((await expiry()) > first);
    await claim.release();
  });

  it("passes to another when it lapses, and its first holder cannot end it then", async () => {
    const lapsed = await takeClaim(ours, "key");
    await ours.db.updateTable("awning_receipts").set({ expires_at: 0 }).execute();
    const claim = await takeClaim(theirs, "key");
    await lapsed.release();
    assert.equal(await isClaimed(ours, "key"), true);
    await claim.release();
  });
});
