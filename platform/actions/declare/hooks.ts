import type { Fields } from "../../forms/field.js";
import type { Call } from "../lifecycle/call.js";
import { listOf } from "./check-definition.js";
import { type Context, isResolution, type Resolution, type Stage } from "./context.js";
import type { ActionDefinition, Hook } from "./action.js";
import type { Interceptor } from "./extensions.js";

type FullHook = Extract<Hook<Fields>, { run: unknown }>;

/** Whether a list of events, or of `!event` exclusions, covers `event`. No list covers them all. */
export function isOn(on: string | readonly string[] | undefined, event: string | null): boolean {
  const entries = listOf(on);
  if (entries.includes(`!${event}`)) return false;
  return entries.every((entry) => entry.startsWith("!")) || (event !== null && entries.includes(event));
}

export function hooksAt(stage: Stage, hooks: ActionDefinition["before"]): FullHook[] {
  return listOf(hooks).flatMap((hook) => {
    if (typeof hook === "function") return stage === "eventHandling" ? [{ run: hook }] : [];
    if (hook.run) return listOf(hook.stages ?? "eventHandling").includes(stage) ? [hook] : [];
    return hook[stage] ? [{ run: hook[stage] }] : [];
  });
}

export async function runHooks(hooks: readonly FullHook[], context: Context): Promise<Resolution | undefined> {
  for (const hook of hooks) {
    const result = !(context as Call).isEventKnown || isOn(hook.on, context.event) ? await hook.run(context) : null;
    if (isResolution(result)) return result;
  }
  return undefined;
}

/** An action's `before` and `after` for one stage, as an interceptor, if it has any. */
export function hooksAround(stage: Stage, definition: ActionDefinition): Interceptor[] {
  const [before, after] = [hooksAt(stage, definition.before), hooksAt(stage, definition.after)];
  if (!before.length && !after.length) return [];
  const intercept: Interceptor["intercept"] = async (context, proceed) => {
    const early = await runHooks(before, context);
    if (early) return early;
    const result = await proceed();
    return (await runHooks(after, context)) ?? result;
  };
  return [{ name: "hooks", stages: [stage], intercept }];
}
