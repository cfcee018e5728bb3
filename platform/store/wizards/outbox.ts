import type { Store } from "../store.js";
import { query } from "./query.js";

export interface Delivery {
  readonly id: string;
  readonly url: string;
  /** The environment variable that holds the signing secret. */
  readonly secretName: string;
  /** How often it was tried, this time included. */
  readonly attempts: number;
  readonly body: string;
}

/** The due time of a message that has been given up. No node finds it due, whatever its release. */
const NEVER = Number.MAX_SAFE_INTEGER;

const insert = query(
  "insert into awning_outbox (id, url, secret_name, attempts, due_at, body) values (?, ?, ?, 0, ?, ?)",
);
const selectDue = query<{ id: string }>("select id from awning_outbox where due_at <= ? order by due_at limit ?");
const claim = query<Delivery>(`update awning_outbox set due_at = ?, attempts = attempts + 1 where id = ? and due_at <= ?
  returning id, url, secret_name as "secretName", attempts, body`);
const postpone = query("update awning_outbox set due_at = ? where id = ?");
const remove = query("delete from awning_outbox where id = ?");

export async function addDelivery(
  store: Store,
  { id, url, secretName, body }: Omit<Delivery, "attempts">,
): Promise<unknown> {
  return insert(store, id, url, secretName, Date.now(), body);
}

/** Takes due deliveries until `until`. Only one node's update finds a row still due, and a dead node's claim lapses. */
export async function claimDeliveries(store: Store, now: number, until: number, most: number): Promise<Delivery[]> {
  const claimed: Delivery[] = [];
  for (const { id } of (await selectDue(store, now, most)).rows) {
    claimed.push(...(await claim(store, until, id, now)).rows);
  }
  return claimed;
}

export const postponeDelivery = async (store: Store, id: string, dueAt: number): Promise<unknown> =>
  postpone(store, dueAt, id);

/** Stops trying, and keeps the message so that somebody can send it again. */
export const giveUpDelivery = (store: Store, id: string): Promise<unknown> => postponeDelivery(store, id, NEVER);

export const deleteDelivery = async (store: Store, id: string): Promise<unknown> => remove(store, id);
