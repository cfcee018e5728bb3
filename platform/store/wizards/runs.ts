import type { Store } from "../store.js";
import { query } from "./query.js";

export interface RunRow {
  readonly id: string;
  readonly wizard: string;
  /** The owner of the session that began it. */
  readonly owner: string;
  readonly user: string | null;
  readonly record: string | null;
  readonly state: "open" | "finished" | "cancelled";
  /** Where a finisher sent the person, in place of the confirmation. */
  readonly location: string | null;
  readonly expiresAt: number;
  /** An open run's progress. A closed run keeps only what the statistics count. */
  readonly data: string;
}

type UsersRun = Pick<RunRow, "id" | "wizard" | "record" | "expiresAt">;

const COLUMNS = `id, wizard, owner, user_id as "user", record, state, location, expires_at as "expiresAt", data`;

const select = query<RunRow>(`select ${COLUMNS} from awning_runs where id = ? limit 1`);
const selectOfRecord = query<RunRow>(`select ${COLUMNS} from awning_runs
  where wizard = ? and record = ? and state = 'open' and expires_at > ?
  and (user_id = ? or (user_id is null and owner = ?)) order by expires_at desc limit 1`);
const selectOfOwner = query<Pick<RunRow, "id" | "expiresAt">>(`select id, expires_at as "expiresAt" from awning_runs
  where owner = ? and state = 'open' and wizard = ? and expires_at > ?`);
const selectOfUser = query<UsersRun>(`select id, wizard, record, expires_at as "expiresAt" from awning_runs
  where user_id = ? and state = 'open' and expires_at > ? order by expires_at desc`);
const selectExpired = query<Pick<RunRow, "id">>("select id from awning_runs where expires_at <= ? limit ?");
const insert = query(`insert into awning_runs (id, wizard, owner, user_id, record, state, location, expires_at, data)
  values (?, ?, ?, ?, ?, ?, ?, ?, ?) on conflict (id) do nothing`);
const IF_UNCHANGED = "where id = ? and state = 'open' and data = ?";
const update = query(
  `update awning_runs set owner = ?, user_id = ?, state = ?, location = ?, expires_at = ?, data = ? ${IF_UNCHANGED}`,
);
const updateData = query(`update awning_runs set data = ? ${IF_UNCHANGED}`);
const addCount = query(`insert into awning_run_counts (wizard, fact, total) values (?, ?, ?)
  on conflict (wizard, fact) do update set total = awning_run_counts.total + excluded.total`);
const selectCounts = query<{ fact: string; total: number }>(
  "select fact, total from awning_run_counts where wizard = ?",
);
const remove = query("delete from awning_runs where id = ?");

export const lockRun = (store: Store, id: string): Promise<void> => store.lock(`run:${id}`);

export async function findRun(store: Store, id: string): Promise<RunRow | undefined> {
  return (await select(store, id)).rows[0];
}

/** This person's open draft of one record. */
export async function findRunOfRecord(
  store: Store,
  { wizard, record, user, owner }: Pick<RunRow, "wizard" | "record" | "user" | "owner">,
): Promise<RunRow | undefined> {
  return (await selectOfRecord(store, wizard, record, Date.now(), user, owner)).rows[0];
}

export async function openRunsOf(
  store: Store,
  owner: string,
  wizard: string,
): Promise<Pick<RunRow, "id" | "expiresAt">[]> {
  return (await selectOfOwner(store, owner, wizard, Date.now())).rows;
}

export async function openRunsOfUser(store: Store, user: string): Promise<UsersRun[]> {
  return (await selectOfUser(store, user, Date.now())).rows;
}

export async function expiredRuns(store: Store, now: number, most: number): Promise<string[]> {
  return (await selectExpired(store, now, most)).rows.map(({ id }) => id);
}

export function runsOf(store: Store, wizard: string): AsyncIterable<Pick<RunRow, "state" | "expiresAt" | "data">> {
  const runs = store.db.selectFrom("awning_runs").select(["state", "expires_at as expiresAt", "data"]);
  return runs.where("wizard", "=", wizard).stream();
}

/** Writes nothing, and gives false, unless the stored run is still `earlier`. */
export async function writeRun(store: Store, row: RunRow, earlier: RunRow | undefined): Promise<boolean> {
  const { id, wizard, owner, user, record, state, location, expiresAt, data } = row;
  // Most posts change only the data, and then no index needs writing.
  const isSameOtherwise = (["owner", "user", "state", "expiresAt"] as const).every(
    (key) => row[key] === earlier?.[key],
  );
  let written;
  if (!earlier) written = insert(store, id, wizard, owner, user, record, state, location, expiresAt, data);
  else if (isSameOtherwise) written = updateData(store, data, id, earlier.data);
  else written = update(store, owner, user, state, location, expiresAt, data, id, earlier.data);
  return Boolean((await written).numAffectedRows);
}

export const deleteRun = (store: Store, id: string): Promise<unknown> => remove(store, id);

/** The owner of a run's files in the store. */
export const filesOfRun = (id: string): string => `run:${id}`;

/** How often each fact held. A fact names a step and what happened there, never an answer or a person. */
export type Counts = Map<string, number>;

export async function addCounts(store: Store, wizard: string, counts: Counts): Promise<void> {
  // In one order on every node, so that two sweeps cannot deadlock.
  for (const fact of [...counts.keys()].sort()) await addCount(store, wizard, fact, counts.get(fact));
}

/** The counts of the runs that the sweep has removed. */
export async function readCounts(store: Store, wizard: string): Promise<Counts> {
  return new Map((await selectCounts(store, wizard)).rows.map(({ fact, total }) => [fact, total]));
}
