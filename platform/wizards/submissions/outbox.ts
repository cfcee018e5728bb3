import { createHmac } from "node:crypto";
import type { Log } from "../../support/log.js";
import { reasonOf } from "../../support/errors.js";
import type { Store } from "../../store/store.js";
import {
  claimDeliveries,
  deleteDelivery,
  type Delivery,
  giveUpDelivery,
  postponeDelivery,
} from "../../store/wizards/outbox.js";

const SECOND = 1000;
const HOUR = 3600 * SECOND;
const DAY = 24 * HOUR;
const TIMEOUT = 15 * SECOND;
/** Longer than any attempt, so that only the claim of a node that died ever lapses. */
const CLAIM = 4 * TIMEOUT;
const LONGEST_PAUSE = 6 * HOUR;
const LONGEST_RETRY_AFTER = 7 * DAY;
const GIVE_UP_AFTER = 5 * DAY;
/** Half a day's worth, so that a message which waited while the application was down still gets a fair chance. */
const FEWEST_ATTEMPTS = 10;
const AT_ONCE = 8;

interface DeliveryFailure {
  readonly reason: string;
  /** The receiver answered 410: it wants no more. */
  readonly isGone?: boolean;
  /** The milliseconds that the receiver asked for. */
  readonly retryAfter?: number;
}

/** Posts what is due. A message stays in the outbox until its receiver has answered with a 2xx. */
export async function deliverDue(store: Store, log: Log, stopping: AbortSignal): Promise<void> {
  while (!stopping.aborted) {
    const deliveries = await claimDeliveries(store, Date.now(), Date.now() + CLAIM, AT_ONCE);
    if (!deliveries.length) return;
    const failures = await Promise.all(deliveries.map((delivery) => attempt(delivery, stopping)));
    for (const [index, delivery] of deliveries.entries()) {
      const { id, attempts } = delivery;
      const failure = failures[index];
      const details = { webhookId: id, attempts, reason: failure?.reason };
      if (!failure) {
        await deleteDelivery(store, id);
      } else if (failure.isGone || (isOverdue(delivery) && !stopping.aborted)) {
        await giveUpDelivery(store, id);
        log.error(details, "A webhook was given up. It stays in the outbox, and will not be tried again");
      } else {
        await postponeDelivery(store, id, Date.now() + Math.max(pauseAfter(attempts), failure.retryAfter ?? 0));
        log.warn(details, "A webhook was not delivered, and will be tried again");
      }
    }
  }
}

/** The outbox has no column for a message's age, but the message has a timestamp. */
function isOverdue({ attempts, body }: Delivery): boolean {
  if (attempts < FEWEST_ATTEMPTS) return false;
  const { timestamp } = JSON.parse(body) as { timestamp: string };
  return Date.now() - Date.parse(timestamp) >= GIVE_UP_AFTER;
}

/** `Retry-After` is seconds or an HTTP date. Anything else asks for no wait. */
function retryAfterOf(headers: Headers): number {
  const text = headers.get("retry-after") ?? "";
  // Date.parse would take "-7200" for a year. One of HTTP's three formats leaves out the zone, which is GMT in all.
  const date = /\d:\d\d/.test(text) ? Date.parse(text.replace(/(:\d\d \d{4})$/, "$1 GMT")) : NaN;
  const wait = /^\d+$/.test(text) ? Number(text) * SECOND : date - Date.now();
  return Math.min(wait, LONGEST_RETRY_AFTER) || 0;
}

/** About 1 s, 4 s, 16 s and so on, spread so that a receiver that comes back is not met by all of them at once. */
function pauseAfter(attempts: number): number {
  return Math.round(Math.min(SECOND * 4 ** (attempts - 1), LONGEST_PAUSE) * (0.8 + Math.random() * 0.4));
}

async function attempt(
  { id, url, secretName, body }: Delivery,
  stopping: AbortSignal,
): Promise<DeliveryFailure | undefined> {
  const secret = process.env[secretName];
  if (!secret) return { reason: `${secretName} is not set.` };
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
    if (response.ok) return undefined;
    const { status } = response;
    return {
      reason: `The receiver answered ${status}.`,
      isGone: status === 410,
      retryAfter: retryAfterOf(response.headers),
    };
  } catch (error) {
    return { reason: reasonOf((error as Error).cause ?? error) };
  } finally {
    clearTimeout(timer);
    stopping.removeEventListener("abort", abort);
  }
}
