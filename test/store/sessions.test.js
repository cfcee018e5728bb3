import assert from "node:assert/strict";
import { describeOnEachDatabase } from "../support/database.js";
import { storeOpener, times } from "./stores.js";

const row = { id: "s1", owner: "o1", user: null, createdAt: 1_700_000_000_000, expiresAt: 1_700_000_900_000 };
const changes = (values) => new Map(Object.entries(values));

describeOnEachDatabase("Stored sessions", (newDatabase) => {
  const open = storeOpener();
  let sessions, nodes;
  beforeEach(async () => {
    const database = await newDatabase();
    nodes = [(await open(database)).sessions, (await open(database)).sessions];
    [sessions] = nodes;
  });

  it("keep their row and values", async () => {
    assert.equal(await sessions.find("s1"), undefined);
    const values = changes({ big: 2n ** 70n, at: new Date(5), $: "\0", ["__proto__"]: { a: 1 }, toJSON: null });
    assert.equal(await sessions.save(row, values), true);
    assert.deepEqual(await nodes[1].find("s1"), { ...row, ended: false, values });
  });

  it("change only the keys that are given, and the expiry", async () => {
    await sessions.save({ ...row, user: "ann" }, changes({ a: 1, b: 2, c: 3 }));
    await sessions.save(row, changes({ a: 4, b: undefined }));
    await sessions.save({ ...row, createdAt: 1, expiresAt: 2 }, new Map());
    const expected = { ...row, user: "ann", expiresAt: 2, ended: false, values: changes({ a: 4, c: 3 }) };
    assert.deepEqual(await sessions.find("s1"), expected);
  });

  it("keep every write of requests that run at once", async () => {
    await times(40, (index) => nodes[index % 2].save(row, changes({ [`key${index}`]: index })));
    assert.equal((await sessions.find("s1")).values.size, 40);
  });

  it("are never revived by a save, however it is timed against the end", async () => {
    await times(20, async (index) => {
      const own = { ...row, id: `s${index}` };
      if (index % 2) await sessions.save(own, changes({ a: 1 }));
      await Promise.all([
        nodes[0].save(own, changes({ b: 2 })),
        nodes[1].end(own),
        nodes[0].save(own, changes({ c: 3 })),
      ]);
      assert.equal(await sessions.save({ ...own, expiresAt: 1 }, changes({ d: 4 })), false);
      assert.equal(await sessions.save(own, new Map()), false);
      assert.deepEqual(await sessions.find(own.id), { ...own, ended: true, values: new Map() });
    });
  });

  it("stay marked as ended until the latest expiry that they were given", async () => {
    await sessions.save(row, new Map());
    await sessions.end({ ...row, expiresAt: 1 });
    assert.equal((await sessions.find("s1")).expiresAt, row.expiresAt);
    await sessions.end({ ...row, expiresAt: row.expiresAt + 1 });
    assert.equal((await sessions.find("s1")).expiresAt, row.expiresAt + 1);
  });

  it("end for one user, with or without an exception", async () => {
    const users = { a: "ann", b: "ann", c: "bob" };
    const ended = () => Promise.all(Object.keys(users).map(async (id) => (await sessions.find(id)).ended));
    for (const [id, user] of Object.entries(users)) await sessions.save({ ...row, id, user }, changes({ user }));
    await sessions.endOfUser("ann", "b");
    assert.deepEqual(await ended(), [true, false, false]);
    await sessions.endOfUser("ann");
    assert.deepEqual(await ended(), [true, true, false]);
    assert.equal((await sessions.find("b")).values.size, 0);
  });

  it("write nothing when a value cannot be stored", async () => {
    await assert.rejects(sessions.save(row, changes({ a: 1, greet() {} })), /greet: it is a function/);
    assert.equal(await sessions.find("s1"), undefined);
  });
});
