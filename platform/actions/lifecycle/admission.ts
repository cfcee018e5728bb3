import type { Call } from "./call.js";
import type { Resolution } from "../declare/context.js";
import { hooksAt, runHooks } from "../declare/hooks.js";
import { runChain, type StageResult } from "./stages.js";

const ADMITTED: Resolution = { execute: () => undefined };

/**
 * A page that is drawn without handling an event would slip past the guards around eventHandling, so they are asked
 * as they would be for a GET of it. Gives the resolution of one that refuses.
 */
export function admit(call: Call, options: { readonly askInterceptors: boolean }): StageResult {
  const { definition, interceptorsOfHandling } = call.action;
  const interceptors = options.askInterceptors ? interceptorsOfHandling : [];
  if (call.hasReachedHandling || !(interceptors.length || definition.before)) return undefined;
  call.hasReachedHandling = true;

  async function ask(): Promise<Resolution | undefined> {
    const { handler } = call;
    // The posted event is not going to run, and nothing should hear that it did.
    if (!call.input.isSafe) call.handler = null;
    try {
      const hooks = hooksAt("eventHandling", definition.before);
      const result = await runChain(
        call,
        "eventHandling",
        interceptors,
        async () => (await runHooks(hooks, call)) ?? ADMITTED,
      );
      return result === ADMITTED ? undefined : result;
    } finally {
      call.handler = handler;
    }
  }
  return ask();
}
