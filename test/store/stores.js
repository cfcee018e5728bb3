import { Readable } from "node:stream";
import { openStore } from "#platform/store/open.js";

export const notesTable = {
  name: "001-notes",
  file: "migrations/001-notes.js",
  up: (db) =>
    db.schema
      .createTable("notes")
      .addColumn("text", "text", (column) => column.primaryKey())
      .execute(),
};

/** Call it in a suite. It gives a function that opens stores, which are closed after each test. */
export function storeOpener() {
  const opened = [];
  afterEach(() => Promise.all(opened.splice(0).map((store) => store.close())));

  /** With `migrations: null` the store is only opened. What it logs is kept in `logged`. */
  return async (database, { migrations = [notesTable], durability = "normal" } = {}) => {
    const logged = [];
    const write = (details, message) => logged.push({ ...details, message });
    const store = await openStore({
      database,
      durability,
      log: { debug: write, info: write, warn: write, error: write },
    });
    opened.push(store);
    if (migrations) await store.migrate(migrations);
    return { ...store, logged };
  };
}

export const addNote = (db, text) => db.insertInto("notes").values({ text }).execute();

export async function notesIn(db) {
  const rows = await db.selectFrom("notes").select("text").orderBy("text").execute();
  return rows.map(({ text }) => text);
}

/** A promise that the test resolves, with `open()`. */
export function gate() {
  let open;
  const promise = new Promise((resolve) => (open = resolve));
  return Object.assign(promise, { open });
}

export const times = (count, work) => Promise.all(Array.from({ length: count }, (_, index) => work(index)));

export const fileOf = (...pieces) => ({
  name: "map.pdf",
  type: "application/pdf",
  stream: () => Readable.from(pieces),
});
