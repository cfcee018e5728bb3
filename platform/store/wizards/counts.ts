import type { Store } from "../store.js";
import { query } from "./query.js";

/** How often each fact held. A fact names a step and what happened there, never an answer or a person. */
export type Counts = Map<string, number>;

const add = query(`insert into awning_run_counts (wizard, fact, total) values (?, ?, ?)
  on conflict (wizard, fact) do update set total = awning_run_counts.total + excluded.total`);
const select = query<{ fact: string; total: number }>("select fact, total from awning_run_counts where wizard = ?");

export async function addCounts(store: Store, wizard: string, counts: Counts): Promise<void> {
  // In one order on every node, so that two sweeps cannot deadlock.
  for (const fact of [...counts.keys()].sort()) await add(store, wizard, fact, counts.get(fact));
}

/** The counts of the runs that the sweep has removed. */
export async function readCounts(store: Store, wizard: string): Promise<Counts> {
  return new Map((await select(store, wizard)).rows.map(({ fact, total }) => [fact, total]));
}
