import { AsyncLocalStorage } from "node:async_hooks";
import type { MaybePromise } from "../support/maybe-promise.js";
import type { Engine } from "./engine.js";
import { Transaction, type Scope, type TransactionOptions } from "./transaction.js";

interface Holder {
  readonly scope: Scope;
}

/** Knows which transaction each caller is in. */
export class Scopes {
  readonly #storage = new AsyncLocalStorage<Holder>();
  readonly #outside: Scope;
  /** How many holders may still be asked for. */
  #held = 0;
  /** What is left of failed work must be refused however late it comes: until no timer or promise has its holder. */
  readonly #failed = new FinalizationRegistry<undefined>(() => this.#release());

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

  async within<T>(holder: Holder, work: () => MaybePromise<T>): Promise<T> {
    this.#held++;
    try {
      const result = await this.#storage.run(holder, work);
      this.#release();
      return result;
    } catch (error) {
      this.#failed.register(holder, undefined);
      throw error;
    }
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

  /**
   * An enabled storage taxes every promise and timer of the process. A holder whose work has succeeded passes everything
   * to the outside anyway, so while there is no other the storage can rest. `run` wakes it.
   */
  #release(): void {
    if (--this.#held === 0) this.#storage.disable();
  }

  /** Node visits every enabled storage for each new promise, for as long as the process lives. */
  close(): void {
    this.#storage.disable();
  }
}
