import { createHmac } from "node:crypto";
import type { Log } from "../../support/log.js";
import { reasonOf } from "../../support/errors.js";
import type { Store } from "../../store/store.js";
import { claimDeliveries, deleteDelivery, type Delivery, postponeDelivery } from "../../store/wizards/outbox.js";

const SECOND = 1000;
const TIMEOUT = 15 * SECOND;
/** Longer than any attempt, so that only the claim of a node that died ever lapses. */
const CLAIM = 4 * TIMEOUT;
const LONGEST_PAUSE = 6 * 3600 * SECOND;
const AT_ONCE = 8;

/** Posts what is due. A message stays in the outbox until its receiver has answered with a 2xx. */
export async function deliverDue(store: Store, log: Log, stopping: AbortSignal): Promise<void> {
  while (!stopping.aborted) {
    const deliveries = await claimDeliveries(store, Date.now(), Date.now() + CLAIM, AT_ONCE);
    if (!deliveries.length) return;
    const failures = await Promise.all(deliveries.map((delivery) => attempt(delivery, stopping)));
    for (const [index, { id, attempts }] of deliveries.entries()) {
      const reason = failures[index];
      if (reason === undefined) await deleteDelivery(store, id);
      else {
        await postponeDelivery(store, id, Date.now() + pauseAfter(attempts));
        log.warn({ webhookId: id, attempts, reason }, "A webhook was not delivered, and will be tried again");
      }
    }
  }
}

/** About 1 s, 4 s, 16 s and so on, spread so that a receiver that comes back is not met by all of them at once. */
function pauseAfter(attempts: number): number {
  return Math.round(Math.min(SECOND * 4 ** (attempts - 1), LONGEST_PAUSE) * (0.8 + Math.random() * 0.4));
}

/** Gives the reason when it fails. */
async function attempt({ id, url, secretName, body }: Delivery, stopping: AbortSignal): Promise<string | undefined> {
  const secret = process.env[secretName];
  if (!secret) return `${secretName} is not set.`;
  const timestamp = String(Math.floor(Date.now() / SECOND));
  const key = Buffer.from(secret.replace(/^whsec_/, ""), "base64");
  const signature = createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64");
  const headers = {
    "content-type": "application/json",
    "webhook-id": id,
    "webhook-timestamp": timestamp,
    "webhook-signature": `v1,${signature}`,
  };
  // Node 20 can collect the signals inside AbortSignal.any before they fire.
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const timer = setTimeout(abort, TIMEOUT);
  stopping.addEventListener("abort", abort);
  try {
    const response = await fetch(url, { method: "POST", headers, body, redirect: "manual", signal: controller.signal });
    await response.body?.cancel();
    return response.ok ? undefined : `The receiver answered ${response.status}.`;
  } catch (error) {
    return reasonOf((error as Error).cause ?? error);
  } finally {
    clearTimeout(timer);
    stopping.removeEventListener("abort", abort);
  }
}
