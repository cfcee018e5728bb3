import { createHash } from "node:crypto";
import { UploadedFile } from "../../forms/input.js";
import type { Call } from "./call.js";
import type { Resolution } from "../declare/context.js";
import { Redirect } from "../resolutions/redirect.js";

const RECEIPT_LIFETIME = 24 * 60 * 60 * 1000;

/** Names one drawing of a form with one set of answers: going back, changing one and posting again is a new post. */
export function receiptKey(call: Call): Promise<string> | undefined {
  if (!call.handler?.once || !call.input.text("_once")) return undefined;
  return (call.receiptKey ??= digestOfPost(call));
}

async function digestOfPost({ action, event, input }: Call): Promise<string> {
  // Two clicks on an image button seldom land on one point.
  const params = [...input.params].filter(([name]) => name !== `${event}.x` && name !== `${event}.y`);
  const hash = createHash("sha256").update(JSON.stringify([action.name, event, params, input.json]));
  for (const param of params.flatMap(([, values]) => values)) {
    if (param instanceof UploadedFile) for await (const chunk of param.stream()) hash.update(chunk as Buffer);
  }
  return `once:${hash.digest("base64url")}`;
}

/** The answer to an earlier, equal post. */
export async function findReceipt(call: Call, key: string): Promise<Resolution | undefined> {
  const location = await call.exchange.runtime.store.receipts.find(key);
  return typeof location === "string" ? new Redirect(() => location) : undefined;
}

export function writeReceipt(call: Call, key: string, location: string): Promise<void> {
  return call.exchange.runtime.store.receipts.put(key, location, Date.now() + RECEIPT_LIFETIME);
}
