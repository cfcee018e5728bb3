import type { Log } from "../../support/log.js";
import { isPromise } from "../../support/maybe-promise.js";
import { AwningError } from "../../support/errors.js";
import type { Service } from "./service.js";

export interface Declared {
  readonly extension: Service;
  readonly file: string;
}

/** The instances of one scope. Each is created when it is first asked for. */
export class Instances {
  /** In the order in which they became ready, so each comes after those that it used. */
  readonly made = new Map<Declared, unknown>();
  readonly #making: Declared[] = [];

  constructor(private readonly create: (declared: Declared) => unknown) {}

  get(declared: Declared): unknown {
    if (this.made.has(declared)) return this.made.get(declared);
    this.#enter(declared);
    try {
      const instance = this.create(declared);
      if (isPromise(instance)) throw usedTooEarly(declared, this.#making.at(-2), instance);
      this.made.set(declared, instance);
      return instance;
    } finally {
      this.#making.pop();
    }
  }

  /** As `get`, but waits for a `create` that is async. */
  async settle(declared: Declared): Promise<void> {
    if (this.made.has(declared)) return;
    this.#enter(declared);
    this.made.set(declared, await this.create(declared));
    this.#making.pop();
  }

  async close(log: Log): Promise<void> {
    for (const [{ extension }, instance] of [...this.made].reverse()) {
      try {
        await extension.close?.(instance);
      } catch (error) {
        log.error({ service: extension.name, err: error }, "A service failed to close");
      }
    }
  }

  #enter(declared: Declared): void {
    refuseCycle(this.#making, declared);
    this.#making.push(declared);
  }
}

export function refuseCycle(trail: readonly Declared[], next: Declared): void {
  if (!trail.includes(next)) return;
  const circle = [...trail.slice(trail.indexOf(next)), next].map(({ extension }) => extension.name).join(" → ");
  throw new AwningError("AWN_SERVICE_CYCLE", `These services form a cycle: ${circle}.`, { file: next.file });
}

function usedTooEarly(used: Declared, user: Declared | undefined, pending: Promise<unknown>): AwningError {
  pending.catch(() => undefined);
  const { name, scope } = used.extension;
  const fix =
    scope === "request" ? "Make its create synchronous." : `Add needs: ["${name}"] to the service that uses it.`;
  const what = `The service "${name}" was used before its async create had ended.`;
  return new AwningError("AWN_SERVICE_FAILED", what, { file: (user ?? used).file, fix });
}
