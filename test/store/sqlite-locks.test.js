import assert from "node:assert/strict";
import { join } from "node:path";
import { SqliteConnection } from "#platform/store/sqlite/connection.js";
import { isBusy } from "#platform/store/sqlite/errors.js";
import { statementOf } from "#platform/store/statement.js";
import { folderWith } from "../support/folder.js";

const run = (connection, sql, ...parameters) => connection.run(statementOf({ sql, parameters })).rows;
const stream = (connection, sql, ...parameters) => [...connection.rows(statementOf({ sql, parameters }))];

// A new file has no write-ahead log yet, so nodes that start together lock each other's readers out.
describe("An SQLite connection that has met a lock", () => {
  let ours, theirs;
  beforeEach(() => {
    const path = join(folderWith(), "plain.db");
    [ours, theirs] = [new SqliteConnection(path), new SqliteConnection(path)];
    theirs.exec("create table notes (text); insert into notes values ('a')");
    run(ours, "select text from notes");
  });
  afterEach(() => {
    for (const connection of [ours, theirs]) connection.close();
  });

  function whileLocked(attempt) {
    theirs.exec("begin exclusive");
    assert.throws(attempt, isBusy);
    theirs.exec("commit");
  }

  for (const [what, attempt] of Object.entries({
    "a query": () => run(ours, "select text from notes where text > ?", ""),
    "a query for one row": () => run(ours, "select text from notes where text > ? limit 1", ""),
    "a stream": () => stream(ours, "select text from notes where text > ?", ""),
    "a pragma": () => run(ours, "pragma user_version = 3"),
    "a vacuum": () => run(ours, "vacuum"),
  })) {
    it(`in ${what} keeps no snapshot, and can still commit`, () => {
      whileLocked(attempt);
      assert.deepEqual(run(ours, "pragma user_version"), [{ user_version: 0 }]);
      attempt();
      theirs.exec("insert into notes values ('b')");
      ours.exec("begin immediate; insert into notes values ('c'); commit");
      assert.deepEqual(run(ours, "select group_concat(text) as texts from notes"), [{ texts: "a,b,c" }]);
    });
  }

  for (const [what, read] of Object.entries({ "a query": run, "a stream": stream })) {
    it(`in ${what} of a new table says that it is locked, not that the table is missing`, () => {
      theirs.exec("create table later (n); insert into later values (1)");
      whileLocked(() => read(ours, "select n from later"));
      assert.deepEqual(read(ours, "select n from later"), [{ n: 1 }]);
      assert.throws(() => read(ours, "select n from never"), /no such table: never/);
    });
  }
});
