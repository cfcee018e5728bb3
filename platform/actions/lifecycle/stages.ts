// Runs the interceptors and hooks around a stage of the lifecycle.
import type { Awaitable } from "../../support/awaitable.js";
import { AwningError } from "../../support/errors.js";
import { isResolution, type Resolution, type Stage } from "../declare/context.js";
import type { Interceptor } from "../declare/extensions.js";
import { isOn, type PreparedHook } from "../declare/prepare.js";
import type { Invocation } from "./invocation.js";

/** A resolution ends the lifecycle; undefined lets it go on. */
export type StageResult = Promise<Resolution | undefined>;

type StageWork = (invocation: Invocation) => Awaitable<Resolution | undefined>;

/** Runs `work` between the action's hooks, inside the interceptors. */
export function runStage(invocation: Invocation, stage: Stage, work?: StageWork): StageResult {
  const { interceptors, before, after } = invocation.action.stages[stage];
  return intercept(invocation, stage, interceptors, async () => {
    if (!before.length && !after.length) return work?.(invocation);
    const early = await runHooks(invocation, before);
    if (early) return early;
    const result = await work?.(invocation);
    return (await runHooks(invocation, after)) ?? result;
  });
}

/**
 * A page that is rendered without handling an event would slip past the guards around eventHandling, so this asks them
 * as a GET of the page would. It gives the resolution of one that refuses.
 */
export async function askHandlingGuards(invocation: Invocation, { hooksOnly = false } = {}): StageResult {
  if (invocation.hasReachedHandling) return undefined;
  invocation.hasReachedHandling = true;
  const { interceptors, before } = invocation.action.stages.eventHandling;
  const asked = hooksOnly ? [] : interceptors;
  if (!asked.length && !before.length) return undefined;

  const { event } = invocation;
  const allowed: Resolution = { execute: () => undefined };
  // The posted event is not going to run, and nothing should hear that it did.
  if (!invocation.input.isSafe) invocation.event = null;
  try {
    const runBefore = async (): StageResult => (await runHooks(invocation, before)) ?? allowed;
    const result = await intercept(invocation, "eventHandling", asked, runBefore);
    return result === allowed ? undefined : result;
  } finally {
    invocation.event = event;
  }
}

function intercept(
  invocation: Invocation,
  stage: Stage,
  interceptors: readonly Interceptor[],
  work: () => StageResult,
): StageResult {
  const runFrom = (index: number): StageResult => {
    invocation.stage = stage;
    const interceptor = interceptors[index];
    return interceptor ? runInterceptor(invocation, interceptor, () => runFrom(index + 1)) : work();
  };
  return runFrom(0);
}

async function runInterceptor(invocation: Invocation, interceptor: Interceptor, next: () => StageResult): StageResult {
  const { context, stage } = invocation;
  let inner: StageResult | undefined;
  let settled: Promise<unknown> | undefined;

  function proceed(): StageResult {
    // Proceeding twice must not handle an event twice.
    inner ??= next();
    // The interceptor may be slow to await a failure, which would then count as an unhandled rejection.
    settled ??= inner.catch(() => undefined);
    return inner;
  }

  const result = await interceptor.intercept(context, proceed);
  if (isResolution(result)) {
    // The interceptor may have caught the inner failure, and answered for it.
    await settled;
    return result;
  }
  if (inner || stage === "requestComplete") return inner;
  const what = `The interceptor "${interceptor.name}" neither called proceed nor returned a resolution.`;
  throw new AwningError("AWN_BAD_EXTENSION", what, { fix: "End it with: return proceed()." });
}

async function runHooks(invocation: Invocation, hooks: readonly PreparedHook[]): StageResult {
  for (const hook of hooks) {
    // Until the event is chosen, `on` cannot rule a hook out.
    if (invocation.event !== undefined && !isOn(hook.on, invocation.context.event)) continue;
    const result = await hook.run(invocation.context);
    if (isResolution(result)) return result;
  }
  return undefined;
}
