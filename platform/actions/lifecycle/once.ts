// Receipts, by which a `once` event answers a repeated post with the first one's redirect.
import { createHash } from "node:crypto";
import { UploadedFile } from "../../forms/input.js";
import { takeClaim, waitForClaim } from "../../store/claims.js";
import { redirectToLocation } from "../resolutions/redirect.js";
import type { Invocation } from "./invocation.js";
import type { StageResult } from "./stages.js";

const RECEIPT_LIFETIME = 24 * 60 * 60 * 1000;

/** Rolls back a post that an equal one has overtaken. */
class AlreadyHandled extends Error {}

/** The answer to an earlier, equal post. */
export async function findReceipt(invocation: Invocation): StageResult {
  if (!invocation.event?.once || !invocation.input.text("_once")) return undefined;
  invocation.receiptKey ??= await digestOfPost(invocation);
  const location = await invocation.scope.runtime.store.receipts.find(invocation.receiptKey);
  return typeof location === "string" ? redirectToLocation(location) : undefined;
}

/** Runs `handle` unless an equal post has been handled. Equal posts wait for their turn, with no lock held. */
export async function handleOnce(invocation: Invocation, handle: () => StageResult): StageResult {
  const { receiptKey, scope } = invocation;
  if (!receiptKey) return handle();
  const { store } = scope.runtime;
  const key = `claim:${receiptKey}`;
  let claim;
  while (!(claim = await takeClaim(store, key))) await waitForClaim(store, key);
  try {
    return (await findReceipt(invocation)) ?? (await handle());
  } catch (error) {
    if (error instanceof AlreadyHandled) return findReceipt(invocation);
    throw error;
  } finally {
    await claim.release();
  }
}

/** Call it inside the handler's transaction. */
export async function writeReceipt(invocation: Invocation, location: string): Promise<void> {
  const { receiptKey, scope } = invocation;
  if (!receiptKey) return;
  const { store } = scope.runtime;
  // A claim lapses when its node freezes, and another node may have handled the post meanwhile.
  await store.lock(receiptKey);
  if (await findReceipt(invocation)) throw new AlreadyHandled();
  await store.receipts.put(receiptKey, location, Date.now() + RECEIPT_LIFETIME);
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
