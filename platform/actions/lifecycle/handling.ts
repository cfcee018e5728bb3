import { AwningError } from "../../support/errors.js";
import { isResolution } from "../declare/context.js";
import { noteBoundValues } from "../rendering/action-form.js";
import { Forward, forward, heldPostPage } from "../resolutions/forward.js";
import { Redirect } from "../resolutions/redirect.js";
import { rememberForm } from "../session/session-form.js";
import type { Invocation } from "./invocation.js";
import { handleOnce, writeReceipt } from "./once.js";
import { runStage, type StageResult } from "./stages.js";

/** The eventHandling stage. What it writes to the database and the session takes effect together, or not at all. */
export async function handleEvent(invocation: Invocation): StageResult {
  const { event, action } = invocation;
  const { interceptors, before, after } = action.stages.eventHandling;
  invocation.hasReachedHandling = true;
  noteBoundValues(invocation);

  const needsTransaction = event
    ? event.transaction || event.once
    : interceptors.length + before.length + after.length > 0;
  if (!needsTransaction) return runHandlingStage(invocation, runHandler);
  return handleOnce(invocation, () => atomically(invocation, () => handleAndSave(invocation)));
}

async function handleAndSave(invocation: Invocation): StageResult {
  const { event, action, scope } = invocation;
  // An interceptor may catch the handler's error and answer for it. A savepoint still undoes the handler's work.
  const needsSavepoint = event && action.stages.eventHandling.interceptors.length > 0;
  const runInSavepoint = (): StageResult => atomically(invocation, () => runHandler(invocation));
  const resolution = await runHandlingStage(invocation, needsSavepoint ? runInSavepoint : runHandler);
  // A resolution that fails after the commit would invite a second post, so it is tried before.
  if (resolution instanceof Forward) resolution.check(invocation);
  if (resolution instanceof Redirect) await writeReceipt(invocation, resolution.prepare(invocation));
  if (scope.session.hasChanges) await scope.session.flush();
  return resolution;
}

/** Runs `work` in a transaction or savepoint. When it throws, the session and the messages are put back too. */
export async function atomically<T>({ scope, input }: Invocation, work: () => Promise<T>): Promise<T> {
  const restore = scope.checkpoint();
  try {
    const caller = { locale: scope.locale, site: scope.head.origin + scope.head.base };
    return await scope.runtime.store.transaction(work, { beginAt: input.isSafe ? "write" : "statement", caller });
  } catch (error) {
    restore();
    throw error;
  }
}

async function runHandlingStage(invocation: Invocation, handler: typeof runHandler): StageResult {
  const resolution = await runStage(invocation, "eventHandling", handler);
  if (invocation.action.definition.scope === "session") await rememberForm(invocation);
  return resolution;
}

async function runHandler({ event, action, context, isHeld }: Invocation): StageResult {
  const { view } = action.definition;
  if (isHeld) return heldPostPage;
  if (!event) return view === undefined ? undefined : forward(view);
  const resolution = await event.handle(context);
  if (isResolution(resolution)) return resolution;
  const what = `The event "${event.name}" returned no resolution, so nothing that it did was kept.`;
  throw new AwningError("AWN_BAD_RESOLUTION", what, { file: action.file });
}
