import { setImmediate as nextTurn } from "node:timers/promises";
import type { Store } from "../store/store.js";
import { addCounts, type Counts, deleteRun, expiredRuns, filesOfRun, findRun, lockRun } from "../store/wizards/runs.js";
import { addFacts } from "./analysis/stats.js";

/** Few enough that requests get the write lock in between. */
const BATCH = 50;

/** Removes the expired runs and their files. Only their counts stay. */
export async function sweepRuns(store: Store, now: number): Promise<void> {
  for (;;) {
    const ids = await expiredRuns(store, now, BATCH);
    if (!ids.length) return;
    await store.transaction(() => remove(store, ids.sort(), now));
    await nextTurn();
  }
}

async function remove(store: Store, ids: readonly string[], now: number): Promise<void> {
  const byWizard = new Map<string, Counts>();
  for (const id of ids) {
    await lockRun(store, id);
    const row = await findRun(store, id);
    // Another node has swept it, or a post has just renewed it.
    if (!row || row.expiresAt > now) continue;
    if (!byWizard.has(row.wizard)) byWizard.set(row.wizard, new Map());
    addFacts(byWizard.get(row.wizard) as Counts, row, now);
    await store.files.deleteOwned(filesOfRun(id));
    await deleteRun(store, id);
  }
  for (const wizard of [...byWizard.keys()].sort()) await addCounts(store, wizard, byWizard.get(wizard) as Counts);
}
