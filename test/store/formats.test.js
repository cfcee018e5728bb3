import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { sql } from "kysely";
import { FORMATS } from "#platform/store/formats.js";
import { describeOnEachDatabase } from "../support/database.js";
import { sample } from "./fixtures/sample.js";
import { notesIn, notesTable, storeOpener } from "./stores.js";

async function columnsIn(db) {
  const tables = await db.introspection.getTables();
  return tables
    .flatMap(({ name, columns }) => columns.map((column) => `${name}.${column.name} ${column.dataType}`))
    .sort();
}

describeOnEachDatabase("Stored formats", (newDatabase, dialect) => {
  const open = storeOpener();

  for (let format = 1; format <= FORMATS.length; format++) {
    it(`open a store that was written in format ${format}`, async () => {
      const store = await open(await newDatabase(), { migrations: null });
      const script = readFileSync(new URL(`fixtures/format-${format}.${dialect}.sql`, import.meta.url), "utf8");
      await sql.raw(script).execute(store.db);
      await store.migrate([notesTable]);

      assert.deepEqual(await notesIn(store.db), [sample.note]);
      assert.deepEqual(await store.sessions.find("session"), {
        ...sample.session,
        ended: false,
        values: sample.values,
      });
      assert.deepEqual(await store.receipts.find("receipt"), sample.values);
      const { id } = await store.db.selectFrom("awning_files").select("id").executeTakeFirst();
      assert.deepEqual(await buffer(store.files.read(id)), sample.bytes);

      const fresh = await open(await newDatabase());
      const advice = "A change to the tables needs a new format. Then run test/store/fixtures/write-samples.js.";
      assert.deepEqual(await columnsIn(store.db), await columnsIn(fresh.db), advice);
    });
  }
});
