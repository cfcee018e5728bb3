import type { Fields } from "../forms/field.js";
import { andThen, type MaybePromise } from "../maybe-promise.js";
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

/** Runs one stage's `work` inside its interceptors. */
export function runStage(call: Call, stage: Stage, work?: (call: Call) => StageResult): StageResult {
  call.stage = stage;
  const chain = call.action.chains[stage];
  if (!chain.length) return work?.(call);

  const runFrom = (index: number): StageResult => {
    const interceptor = chain[index];
    if (!interceptor) return work?.(call);
    let inner: Promise<Resolution | undefined> | undefined;
    // Proceeding twice must not handle an event twice.
    const proceed = (): Promise<Resolution | undefined> => (inner ??= begin(() => runFrom(index + 1)));
    return andThen(interceptor.intercept(call, proceed), (result) => {
      // An interceptor may have caught the inner failure, and answered for it.
      if (isResolution(result))
        return inner
          ? inner.then(
              () => result,
              () => result,
            )
          : result;
      if (inner || stage === "requestComplete") return inner;
      const what = `The interceptor "${interceptor.name}" neither called proceed nor returned a resolution.`;
      throw new AwningError("AWN_BAD_EXTENSION", what, { fix: "End it with: return proceed()." });
    });
  };
  return runFrom(0);
}

function begin(work: () => StageResult): Promise<Resolution | undefined> {
  const promise = new Promise<Resolution | undefined>((resolve) => resolve(work()));
  // The failure is passed on once the interceptor returns, which may be too late to count as handled.
  promise.catch(() => undefined);
  return promise;
}
