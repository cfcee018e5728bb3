// The stages that one action goes through, from actionResolution to eventHandling.
import { AwningError } from "../../support/errors.js";
import { isResolution, type Resolution } from "../declare/context.js";
import type { PreparedEvent } from "../declare/prepare.js";
import { sourcePage } from "../resolutions/forward.js";
import { loadAndBind, reportCutShort } from "./binding.js";
import { chooseEvent } from "./choose-event.js";
import { createInvocation, extendContext } from "./context.js";
import { handleEvent } from "./handling.js";
import type { Input } from "./input.js";
import type { Invocation } from "./invocation.js";
import { findReceipt } from "./once.js";
import { pressOwnRowButton } from "./rows.js";
import { askHandlingGuards, runStage, type StageResult } from "./stages.js";

const MAX_DEPTH = 10;

/** Runs the action. The first stage that gives a resolution ends it. */
export async function runAction(invocation: Invocation): StageResult {
  const early = await runUpToBinding(invocation);
  if (early) return early;
  if (invocation.input.body.cutShort) return reportCutShort(invocation);
  if (invocation.isLanguageSwitch || pressOwnRowButton(invocation)) return sourcePage({ status: 200 });
  if (invocation.event?.validate) {
    const diversion = await runStage(invocation, "customValidation", runChecks);
    if (diversion) return diversion;
  }
  if (hasBlockingErrors(invocation)) {
    const answer = await answerErrors(invocation);
    if (answer) return answer;
  }
  return handleEvent(invocation);
}

/** Runs the action's guards and binding, which is all that its page needs. No event is handled. */
export async function prepareToRender(invocation: Invocation): StageResult {
  return (await runUpToBinding(invocation)) ?? askHandlingGuards(invocation);
}

/** Starts another action within the same request. It goes through its own interceptors. */
export async function invokeNested(parent: Invocation, input: Input, event: PreparedEvent | null): Promise<Invocation> {
  if (parent.depth >= MAX_DEPTH) {
    const what = `More than ${MAX_DEPTH} actions forwarded to one another in one request.`;
    throw new AwningError("AWN_BAD_RESOLUTION", what, { file: parent.action.file, fix: "Break the circle." });
  }
  const invocation = createInvocation(parent.scope, parent.forwarder, input, parent);
  invocation.event = event;
  await extendContext(invocation);
  return invocation;
}

/** Executes a resolution, and any that it hands on to. */
export async function execute({ context }: Invocation, resolution: Resolution | undefined): Promise<undefined> {
  let next: unknown = resolution;
  while (isResolution(next)) next = await next.execute(context);
}

async function runUpToBinding(invocation: Invocation): StageResult {
  return (
    (await runStage(invocation, "actionResolution")) ??
    (await runStage(invocation, "handlerResolution", resolveEvent)) ??
    // A repeated post is answered before validation, which the first post's own effect could now fail.
    (await findReceipt(invocation)) ??
    (await runStage(invocation, "binding", loadAndBind))
  );
}

function resolveEvent(invocation: Invocation): undefined {
  // A nested action is given its event.
  if (invocation.event === undefined) invocation.event = chooseEvent(invocation);
}

async function runChecks({ event, errors, context }: Invocation): StageResult {
  for (const { always, run } of event?.checks ?? []) {
    if (errors.size && !always) continue;
    const result = await run(context);
    if (isResolution(result)) return result;
  }
  return undefined;
}

function hasBlockingErrors({ event, input, errors }: Invocation): boolean {
  if (!event || !errors.size) return false;
  // Even an event that does not validate must not go on as if a dropped file had never been sent.
  return event.validate || (event.bind && input.body.passedLimit !== undefined);
}

/** Undefined when `onErrors` has cleared them. */
async function answerErrors(invocation: Invocation): StageResult {
  // An equal post may have finished while this one was being checked.
  const earlier = await findReceipt(invocation);
  if (earlier) return earlier;
  const result = await invocation.action.definition.onErrors?.(invocation.context);
  if (isResolution(result)) return result;
  return invocation.errors.size ? sourcePage() : undefined;
}
