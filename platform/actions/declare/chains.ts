import { type Stage, STAGES } from "./context.js";
import type { ActionDefinition } from "./action.js";
import type { Interceptor } from "./extensions.js";
import { hooksAround } from "./hooks.js";

/** Each stage's interceptors, outermost first. An action's own hooks come last, so that guards run before them. */
export type StageChains = Readonly<Record<Stage, readonly Interceptor[]>>;

/** Gives actions with the same interceptors the same chains, which then stay in the processor's cache. */
export class Chains {
  readonly #shared = new Map<string, StageChains>();

  of(definition: ActionDefinition, applying: readonly Interceptor[]): StageChains {
    if (definition.before || definition.after) return chainsOf(definition, applying);
    const key = JSON.stringify(applying.map(({ name }) => name));
    if (!this.#shared.has(key)) this.#shared.set(key, chainsOf(definition, applying));
    return this.#shared.get(key) as StageChains;
  }
}

function chainsOf(definition: ActionDefinition, applying: readonly Interceptor[]): StageChains {
  const chainOf = (stage: Stage): Interceptor[] => [
    ...applying.filter(({ stages }) => stages.includes(stage)),
    ...hooksAround(stage, definition),
  ];
  return Object.fromEntries(STAGES.map((stage) => [stage, chainOf(stage)])) as Record<Stage, Interceptor[]>;
}
