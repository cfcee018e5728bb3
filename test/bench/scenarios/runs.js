import assert from "node:assert/strict";
import { inDatabase } from "../harness/database.js";
import { figure, rowsOf, target } from "../harness/report.js";
import { compare, cpuRatio } from "../harness/rounds.js";
import { awning } from "../harness/server.js";
import { Visitor } from "../harness/visitor.js";
import { answer, AWNING_WIZARD, openWizard, prepareJourney } from "./wizard.js";

const RANDOM = "lower(hex(randomblob(11)))";

/** Begins one run as a browser would, and copies its row, each copy for another person. */
async function openRuns(server, count) {
  const visitor = new Visitor(server.port);
  await answer(visitor, await openWizard(visitor, server.entry));
  visitor.close();
  inDatabase(server, (database) => {
    database.exec(`
      with recursive copies(number) as (select 2 union all select number + 1 from copies where number < ${count})
      insert into awning_runs (id, wizard, owner, state, expires_at, data)
      select substr(id, 1, 9) || ${RANDOM}, wizard, ${RANDOM}, state, expires_at + number, data from awning_runs, copies;
      pragma wal_checkpoint(truncate);`);
    assert.equal(database.prepare("select count(*) as count from awning_runs where state = 'open'").get().count, count);
  });
}

export default async function runs(options) {
  const contenders = [100_000, 100].map((count) => ({
    ...awning(`${figure(count)} open runs`),
    ...AWNING_WIZARD,
    setUp: (server) => openRuns(server, count),
  }));
  const results = await compare(contenders, prepareJourney, options);
  return {
    title: "Many open runs",
    rows: rowsOf(results, "journey"),
    targets: [target("100,000 open runs: CPU against 100", cpuRatio(...results), 1.2)],
  };
}
