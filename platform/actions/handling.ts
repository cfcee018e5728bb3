import { andThen } from "../maybe-promise.js";
import { AwningError } from "../problems.js";
import type { Call } from "./call.js";
import { isResolution, type Resolution } from "./context.js";
import { findReceipt, receiptKey, writeReceipt } from "./once.js";
import { forward } from "./resolutions/forward.js";
import { Redirect } from "./resolutions/redirect.js";
import { offerAgain } from "./resolutions/source-page.js";
import { rememberForm } from "./session-form.js";
import { runStage, type StageResult } from "./stages.js";

/** The eventHandling stage. What it writes to the database and the session takes effect together, or not at all. */
export function handleEvent(call: Call): StageResult {
  const { handler, action } = call;
  const isWorthATransaction = handler ? handler.transaction || handler.once : action.chains.eventHandling.length > 0;
  if (isWorthATransaction) return handleInTransaction(call);
  return andThen(runStage(call, "eventHandling", runHandler), (resolution) => {
    rememberForm(call);
    return resolution;
  });
}

async function handleInTransaction(call: Call): Promise<Resolution | undefined> {
  const { runtime, session, flash } = call.exchange;
  const restoreSession = session.checkpoint();
  const { entries } = flash;
  try {
    const beginAt = call.input.isSafe ? "write" : "statement";
    return await runtime.store.transaction(() => handleAndRecord(call), { beginAt });
  } catch (error) {
    restoreSession();
    flash.entries = entries;
    throw error;
  }
}

async function handleAndRecord(call: Call): Promise<Resolution | undefined> {
  const { runtime, session } = call.exchange;
  const key = receiptKey(call);
  if (key) {
    await runtime.store.lock(key);
    const earlier = await findReceipt(call, key);
    if (earlier) return earlier;
  }
  const resolution = await runStage(call, "eventHandling", runHandler);
  rememberForm(call);
  if (resolution instanceof Redirect) {
    // Done here, so that nothing is left that could fail after the commit and invite a second post.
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
