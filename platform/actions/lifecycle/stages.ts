import { andThen, isPromise, type MaybePromise } from "../../support/maybe-promise.js";
import { AwningError } from "../../support/errors.js";
import type { Call } from "./call.js";
import { isResolution, type Resolution, type Stage } from "../declare/context.js";
import type { Interceptor } from "../declare/extensions.js";

export type StageResult = MaybePromise<Resolution | undefined>;

type Work = (call: Call) => StageResult;

/** Runs one stage's `work` inside its interceptors. */
export function runStage(call: Call, stage: Stage, work?: Work): StageResult {
  return runChain(call, stage, call.action.chains[stage], work);
}

export function runChain(call: Call, stage: Stage, chain: readonly Interceptor[], work?: Work, index = 0): StageResult {
  call.stage = stage;
  const interceptor = chain[index];
  if (!interceptor) return work?.(call);
  let rest: StageResult;
  let inner: Promise<Resolution | undefined> | undefined;
  let hasReturned = false;

  function proceed(): Promise<Resolution | undefined> {
    // Proceeding twice must not handle an event twice.
    if (inner) return inner;
    try {
      rest = runChain(call, stage, chain, work, index + 1);
    } catch (error) {
      rest = Promise.reject(error);
    }
    inner = Promise.resolve(rest);
    if (hasReturned) markHandled(rest);
    return inner;
  }

  let outcome: ReturnType<Interceptor["intercept"]>;
  try {
    outcome = interceptor.intercept(call, proceed);
  } catch (error) {
    outcome = Promise.reject(error);
  }
  // After a plain `return proceed()`, work that was synchronous stays so.
  if (inner && outcome === inner) return rest;
  hasReturned = true;
  markHandled(rest);
  return andThen(outcome, (result) => {
    // An interceptor may have caught the inner failure, and answered for it.
    const answer = (): Resolution => result as Resolution;
    if (isResolution(result)) return isPromise(rest) ? rest.then(answer, answer) : result;
    if (inner || stage === "requestComplete") return rest;
    const what = `The interceptor "${interceptor.name}" neither called proceed nor returned a resolution.`;
    throw new AwningError("AWN_BAD_EXTENSION", what, { fix: "End it with: return proceed()." });
  });
}

/** A failure is passed on once the interceptor has ended, which may be too late to count as handled. */
function markHandled(result: StageResult): void {
  if (isPromise(result)) result.catch(() => undefined);
}
