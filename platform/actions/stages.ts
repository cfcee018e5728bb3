import type { Fields } from "../forms/field.js";
import { andThen, isPromise, type MaybePromise } from "../maybe-promise.js";
import { AwningError } from "../problems.js";
import type { Call } from "./call.js";
import { listOf } from "./check-definition.js";
import { type ActionInfo, type Context, isResolution, type Resolution, type Stage, STAGES } from "./context.js";
import type { ActionDefinition, Hook } from "./declare.js";
import type { Interceptor } from "./extension.js";

export type StageResult = MaybePromise<Resolution | undefined>;

/** Whether a list of events, or of `!event` exclusions, covers `event`. No list covers them all. */
export function isOn(on: string | readonly string[] | undefined, event: string | null): boolean {
  const entries = listOf(on);
  if (entries.includes(`!${event}`)) return false;
  return entries.every((entry) => entry.startsWith("!")) || (event !== null && entries.includes(event));
}

/** Each stage's interceptors, outermost first. An action's own hooks come last, so that guards run before them. */
export function chainsOf(
  action: ActionInfo,
  definition: ActionDefinition,
  interceptors: readonly Interceptor[],
): Record<Stage, Interceptor[]> {
  const applying = interceptors
    .filter((interceptor) => !interceptor.appliesTo || interceptor.appliesTo(action))
    .sort((a, b) => (a.order ?? 0) - (b.order ?? 0));
  const chainOf = (stage: Stage): Interceptor[] => [
    ...applying.filter(({ stages }) => stages.includes(stage)),
    ...hooksAround(stage, definition),
  ];
  return Object.fromEntries(STAGES.map((stage) => [stage, chainOf(stage)])) as Record<Stage, Interceptor[]>;
}

function hooksAround(stage: Stage, definition: ActionDefinition): Interceptor[] {
  const at = (hooks: ActionDefinition["before"]): Extract<Hook<Fields>, { run: unknown }>[] =>
    listOf(hooks)
      .map((hook) => (typeof hook === "function" ? { run: hook } : hook))
      .filter((hook) => listOf(hook.stages ?? "eventHandling").includes(stage));
  const [before, after] = [at(definition.before), at(definition.after)];
  if (!before.length && !after.length) return [];

  async function run(hooks: typeof before, context: Context): Promise<Resolution | undefined> {
    for (const hook of hooks) {
      const result = !(context as Call).isEventKnown || isOn(hook.on, context.event) ? await hook.run(context) : null;
      if (isResolution(result)) return result;
    }
    return undefined;
  }

  const intercept: Interceptor["intercept"] = async (context, proceed) => {
    const early = await run(before, context);
    if (early) return early;
    const result = await proceed();
    return (await run(after, context)) ?? result;
  };
  return [{ name: "hooks", stages: [stage], intercept }];
}

type Work = (call: Call) => StageResult;

/** Runs one stage's `work` inside its interceptors. */
export function runStage(call: Call, stage: Stage, work?: Work): StageResult {
  call.stage = stage;
  return runFrom(0, call, stage, work);
}

function runFrom(index: number, call: Call, stage: Stage, work: Work | undefined): StageResult {
  const interceptor = call.action.chains[stage][index];
  if (!interceptor) return work?.(call);
  let rest: StageResult;
  let inner: Promise<Resolution | undefined> | undefined;
  let hasReturned = false;

  function proceed(): Promise<Resolution | undefined> {
    // Proceeding twice must not handle an event twice.
    if (inner) return inner;
    try {
      rest = runFrom(index + 1, call, stage, work);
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
