import { createHash } from "node:crypto";
import type { Call } from "./call.js";
import type { Resolution } from "./context.js";
import { Redirect } from "./resolutions/redirect.js";

const RECEIPT_LIFETIME = 24 * 60 * 60 * 1000;

/** Names one drawing of a form with one set of answers: going back, changing one and posting again is a new post. */
export function receiptKey(call: Call): string | undefined {
  if (!call.handler?.once || !call.input.text("_once")) return undefined;
  const post = JSON.stringify([call.action.name, call.event, [...call.input.params]]);
  return `once:${createHash("sha256").update(post).digest("base64url")}`;
}

/** The answer to an earlier, equal post. */
export async function findReceipt(call: Call, key: string): Promise<Resolution | undefined> {
  const location = await call.exchange.runtime.store.receipts.find(key);
  return typeof location === "string" ? new Redirect(() => location) : undefined;
}

export function writeReceipt(call: Call, key: string, location: string): Promise<void> {
  return call.exchange.runtime.store.receipts.put(key, location, Date.now() + RECEIPT_LIFETIME);
}
