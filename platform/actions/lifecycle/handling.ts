import { andThen } from "../../support/maybe-promise.js";
import { AwningError } from "../../support/errors.js";
import type { Call } from "./call.js";
import { noteBoundValues } from "./changed-values.js";
import { isResolution, type Resolution } from "../declare/context.js";
import { findReceipt, receiptKey, writeReceipt } from "./once.js";
import { Forward, forward } from "../resolutions/forward.js";
import { Redirect } from "../resolutions/redirect.js";
import { offerAgain } from "../resolutions/source-page.js";
import { rememberForm } from "../session/session-form.js";
import { runStage, type StageResult } from "./stages.js";

/** The eventHandling stage. What it writes to the database and the session takes effect together, or not at all. */
export function handleEvent(call: Call): StageResult {
  const { handler, action } = call;
  call.hasReachedHandling = true;
  noteBoundValues(call);
  const isWorthATransaction = handler ? handler.transaction || handler.once : action.chains.eventHandling.length > 0;
  return isWorthATransaction ? atomically(call, handleAndRecord) : handle(call, runHandler);
}

function handle(call: Call, work: (call: Call) => StageResult): StageResult {
  const handling = runStage(call, "eventHandling", work);
  if (call.action.definition.scope !== "session") return handling;
  return andThen(handling, (resolution) => rememberForm(call).then(() => resolution));
}

/** Runs `work` in a transaction or savepoint. When it throws, the session and the messages are put back too. */
export async function atomically(call: Call, work: (call: Call) => StageResult): Promise<Resolution | undefined> {
  const { runtime, session, flash } = call.exchange;
  const restoreSession = session.checkpoint();
  const { entries } = flash;
  try {
    const beginAt = call.input.isSafe ? "write" : "statement";
    return await runtime.store.transaction(() => work(call), {
      beginAt,
      sharesCommit: call.action.sharesCommit?.(call),
    });
  } catch (error) {
    restoreSession();
    flash.entries = entries;
    throw error;
  }
}

async function handleAndRecord(call: Call): Promise<Resolution | undefined> {
  const { runtime, session } = call.exchange;
  const key = call.handler?.once ? await receiptKey(call) : undefined;
  if (key) {
    await runtime.store.lock(key);
    const earlier = await findReceipt(call, key);
    if (earlier) return earlier;
  }
  // An interceptor may catch the handler's error and answer for it. The handler's own work is still undone.
  const isWrapped = call.handler && call.action.interceptorsOfHandling.length > 0;
  const resolution = await handle(call, isWrapped ? () => atomically(call, runHandler) : runHandler);
  // What can be done before the commit is, since a failure after it would invite a second post.
  if (resolution instanceof Forward) resolution.check(call);
  if (resolution instanceof Redirect) {
    const location = resolution.prepare(call);
    if (key) await writeReceipt(call, key, location);
  }
  if (session.hasChanges) await session.flush();
  return resolution;
}

function runHandler(call: Call): StageResult {
  const { handler, action } = call;
  if (call.isHeld) return offerAgain;
  if (!handler) return action.definition.view === undefined ? undefined : forward(action.definition.view);
  return andThen(handler.handle(call), (resolution) => {
    if (isResolution(resolution)) return resolution;
    const what = `The event "${handler.name}" returned no resolution, so nothing that it did was kept.`;
    throw new AwningError("AWN_BAD_RESOLUTION", what, { file: action.file });
  });
}
