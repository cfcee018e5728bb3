import { andThen, type MaybePromise } from "../../support/maybe-promise.js";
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

const COLUMNS = `id, wizard, owner, user_id as "user", record, state, location, expires_at as "expiresAt", data`;

const select = query<RunRow>(`select ${COLUMNS} from awning_runs where id = ? limit 1`);
const selectOfRecord = query<RunRow>(`select ${COLUMNS} from awning_runs
  where wizard = ? and record = ? and state = 'open' and expires_at > ?
  and (user_id = ? or (user_id is null and owner = ?)) order by expires_at desc limit 1`);
const OF_OWNER = "from awning_runs where owner = ? and state = 'open' and wizard = ? and expires_at > ?";
const selectOfOwner = query<Pick<RunRow, "id" | "expiresAt">>(`select id, expires_at as "expiresAt" ${OF_OWNER}`);
const countOfOwner = query<{ total: number }>(`select count(*) as total ${OF_OWNER} limit 1`);
const selectExpired = query<Pick<RunRow, "id">>("select id from awning_runs where expires_at <= ? limit ?");
const insert = query(`insert into awning_runs (id, wizard, owner, user_id, record, state, location, expires_at, data)
  values (?, ?, ?, ?, ?, ?, ?, ?, ?)`);
const update = query(
  "update awning_runs set user_id = ?, state = ?, location = ?, expires_at = ?, data = ? where id = ?",
);
const updateData = query("update awning_runs set data = ? where id = ?");
const remove = query("delete from awning_runs where id = ?");

export const lockRun = (store: Store, id: string): Promise<void> => store.lock(`run:${id}`);

export function findRun(store: Store, id: string): MaybePromise<RunRow | undefined> {
  return andThen(select(store, id), ({ rows }) => rows[0]);
}

/** This person's open draft of one record. */
export async function findRunOfRecord(
  store: Store,
  { wizard, record, user, owner }: Pick<RunRow, "wizard" | "record" | "user" | "owner">,
): Promise<RunRow | undefined> {
  return (await selectOfRecord(store, wizard, record, Date.now(), user, owner)).rows[0];
}

export function countOpenRuns(store: Store, owner: string, wizard: string): MaybePromise<number> {
  return andThen(countOfOwner(store, owner, wizard, Date.now()), ({ rows }) => rows[0]?.total ?? 0);
}

export async function openRunsOf(
  store: Store,
  owner: string,
  wizard: string,
): Promise<Pick<RunRow, "id" | "expiresAt">[]> {
  return (await selectOfOwner(store, owner, wizard, Date.now())).rows;
}

export async function expiredRuns(store: Store, now: number, most: number): Promise<string[]> {
  return (await selectExpired(store, now, most)).rows.map(({ id }) => id);
}

export function runsOf(store: Store, wizard: string): AsyncIterable<Pick<RunRow, "state" | "expiresAt" | "data">> {
  const runs = store.db.selectFrom("awning_runs").select(["state", "expires_at as expiresAt", "data"]);
  return runs.where("wizard", "=", wizard).stream();
}

/** `earlier` is the row as it was read under the run's lock. */
export function writeRun(store: Store, row: RunRow, earlier: RunRow | undefined): MaybePromise<unknown> {
  const { id, wizard, owner, user, record, state, location, expiresAt, data } = row;
  if (!earlier) return insert(store, id, wizard, owner, user, record, state, location, expiresAt, data);
  // Most posts change only the data, and then no index needs writing.
  const isSameOtherwise = user === earlier.user && state === earlier.state && expiresAt === earlier.expiresAt;
  return isSameOtherwise ? updateData(store, data, id) : update(store, user, state, location, expiresAt, data, id);
}

export const deleteRun = (store: Store, id: string): MaybePromise<unknown> => remove(store, id);

/** The owner of a run's files in the store. */
export const filesOfRun = (id: string): string => `run:${id}`;
