// Receipts, by which a `once` event answers a repeated post with the first one's redirect.
import { createHash } from "node:crypto";
import { UploadedFile } from "../../forms/input.js";
import { redirectToLocation } from "../resolutions/redirect.js";
import type { Invocation } from "./invocation.js";
import type { StageResult } from "./stages.js";

const RECEIPT_LIFETIME = 24 * 60 * 60 * 1000;

/** The answer to an earlier, equal post. With `lock`, equal posts wait until this one's transaction ends. */
export async function findReceipt(invocation: Invocation, { lock = false } = {}): StageResult {
  if (!invocation.event?.once || !invocation.input.text("_once")) return undefined;
  const { store } = invocation.scope.runtime;
  const key = (invocation.receiptKey ??= await digestOfPost(invocation));
  if (lock) await store.lock(key);
  const location = await store.receipts.find(key);
  return typeof location === "string" ? redirectToLocation(location) : undefined;
}

export async function writeReceipt({ receiptKey, scope }: Invocation, location: string): Promise<void> {
  if (receiptKey) await scope.runtime.store.receipts.put(receiptKey, location, Date.now() + RECEIPT_LIFETIME);
}

/** Covers the form's id and its answers: going back, changing an answer and posting again is a new post. */
async function digestOfPost({ action, context: { event }, input }: Invocation): Promise<string> {
  // Two clicks on an image button seldom land on one point.
  const params = [...input.params].filter(([name]) => name !== `${event}.x` && name !== `${event}.y`);
  const hash = createHash("sha256").update(JSON.stringify([action.name, event, params, input.json]));
  for (const param of params.flatMap(([, values]) => values)) {
    if (param instanceof UploadedFile) for await (const chunk of param.stream()) hash.update(chunk as Buffer);
  }
  return `once:${hash.digest("base64url")}`;
}
