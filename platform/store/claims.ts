// A claim keeps other requests, on any node, from doing the same work, while it holds no lock and no connection.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { type Store, StoreUnavailable } from "./store.js";

/** How long a claim outlives a node that died. A living one renews it. */
const LIFETIME = 6000;
const LONGEST_WAIT = 60_000;
const LONGEST_PAUSE = 250;

export interface Claim {
  /** Call it once the work has been committed or rolled back. It never fails, since a claim also ends by itself. */
  release(): Promise<void>;
}

/**
 * Claims `key`, or gives undefined when somebody else has it. `alongside` is committed with the claim. So is whatever
 * the caller's transaction has written until now.
 */
export function takeClaim(store: Store, key: string, alongside?: () => Promise<void>): Promise<Claim | undefined> {
  // A holder that froze for so long that another took over must not renew or end the other's claim.
  const holder = randomUUID();
  const expireAt = (time: number): Promise<void> => store.receipts.setExpiry(key, holder, time);
  const ignore = (): void => undefined;
  return store.outsideTransaction(async () => {
    const isTaken = await store.transaction(async () => {
      await store.lock(key);
      if (await isClaimed(store, key)) return false;
      await alongside?.();
      await store.receipts.put(key, holder, Date.now() + LIFETIME);
      return true;
    });
    if (!isTaken) return undefined;

    let renewal: Promise<void> | undefined;
    const timer = setInterval(() => {
      renewal ??= expireAt(Date.now() + LIFETIME)
        .catch(ignore)
        .finally(() => (renewal = undefined));
    }, LIFETIME / 3).unref();
    return {
      async release() {
        clearInterval(timer);
        await renewal;
        await store.outsideTransaction(() => expireAt(0)).catch(ignore);
      },
    };
  });
}

export async function isClaimed(store: Store, key: string): Promise<boolean> {
  return (await store.receipts.find(key)) !== undefined;
}

/** Waits, outside the caller's transaction, until nobody has `key`. */
export function waitForClaim(store: Store, key: string): Promise<void> {
  return store.outsideTransaction(async () => {
    let waited = 0;
    for (let pause = 5; await isClaimed(store, key); pause = Math.min(pause * 2, LONGEST_PAUSE)) {
      if (waited >= LONGEST_WAIT) throw new StoreUnavailable("An earlier request is still doing the same work.");
      await sleep(pause);
      waited += pause;
    }
  });
}
