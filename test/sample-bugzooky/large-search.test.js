import assert from "node:assert/strict";
import { sql } from "awning";
import { describeOnEachDatabase } from "../support/database.js";
import { asScooby, idsOf } from "./bugzooky.js";

const [FIRST, LAST] = [5, 24_000];
const IDS = Array.from({ length: LAST - FIRST + 1 }, (_, index) => FIRST + index);
const priorityOf = (id) => id % 6;
const isNew = (id) => id % 5 === 0;
// Moths are everywhere. Beetles are as common, but no blocker has one, so the start of that sort holds none.
const HAS = { moth: (id) => id % 7 !== 0, beetle: (id) => priorityOf(id) !== 0 };

async function fill({ app }) {
  const { db, dialect } = app.runtime.store;
  const words = sql`(case when id % 7 <> 0 then 'moth ' else '' end || case when id % 6 <> 0 then 'beetle' else '' end)`;
  const document = dialect === "postgres" ? sql`${words}::tsvector` : words;
  await sql`
    with recursive numbers (n) as (select ${sql.lit(FIRST)} union all select n + 1 from numbers where n < ${sql.lit(LAST)})
    insert into bugs select n, version, "openedOn", "shortDescription", "sortKey", "longDescription", "componentId",
      "componentKey", "ownerId", "ownerKey", n % 6, case when n % 5 = 0 then 0 else 1 end, "dueDate", "percentComplete"
      from numbers, bugs where id = 0`.execute(db);
  await sql`
    insert into bug_words (rowid, summary, everything)
    select id, ${document}, ${document} from bugs where id >= ${FIRST}`.execute(db);
}

describeOnEachDatabase("Bugzooky's search for words that most bugs have", (newDatabase) => {
  it("gives each page of the sort, wherever in it the matches lie", async () => {
    const client = await asScooby(await newDatabase());
    await fill(client);
    for (const [q, has] of Object.entries(HAS)) {
      for (const status of ["", "Assigned"]) {
        const matches = IDS.filter((id) => has(id) && !(status && isNew(id)));
        const asc = matches.toSorted((a, b) => priorityOf(a) - priorityOf(b) || a - b);
        for (const [direction, expected] of Object.entries({ asc, desc: asc.toReversed() })) {
          for (const page of [1, 2, 9]) {
            const query = new URLSearchParams({ q, status, sort: "priority", direction, page }).toString();
            assert.deepEqual(
              idsOf(await client.get(`/bugs?${query}`)),
              expected.slice(page * 50 - 50, page * 50),
              query,
            );
          }
        }
      }
    }
  });
});
