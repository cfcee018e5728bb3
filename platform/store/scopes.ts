import { AsyncLocalStorage } from "node:async_hooks";
import type { MaybePromise } from "../maybe-promise.js";
import type { Engine } from "./engine.js";
import { Transaction, type Scope, type TransactionOptions } from "./transaction.js";

interface Holder {
  readonly scope: Scope;
}

/** Knows which transaction each caller is in. */
export class Scopes {
  readonly #storage = new AsyncLocalStorage<Holder>();
  readonly #outside: Scope;

  constructor(engine: Engine) {
    this.#outside = {
      inTransaction: false,
      run: (statement) => engine.run(statement),
      stream: (statement, chunkSize) => engine.stream(statement, chunkSize),
      begin: (options) => engine.begin(options),
    };
  }

  get current(): Scope {
    return this.#storage.getStore()?.scope ?? this.#outside;
  }

  within<T>(holder: Holder, work: () => T): T {
    return this.#storage.run(holder, work);
  }

  async transaction<T>(work: () => MaybePromise<T>, options: TransactionOptions = {}): Promise<T> {
    const scope = new Transaction(this.current, options);
    try {
      const result = await this.within({ scope }, work);
      const committing = scope.commit();
      if (committing) await committing;
      return result;
    } catch (error) {
      await scope.rollback();
      throw error;
    }
  }

  /** Node visits every enabled storage for each new promise, for as long as the process lives. */
  close(): void {
    this.#storage.disable();
  }
}
