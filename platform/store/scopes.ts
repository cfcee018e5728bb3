import { AsyncLocalStorage } from "node:async_hooks";
import type { MaybePromise } from "../maybe-promise.js";
import type { Engine } from "./engine.js";
import { Transaction, type Scope, type TransactionOptions } from "./transaction.js";

interface Holder {
  readonly scope: Scope;
}

const REST_AFTER = 1000;

/** Knows which transaction each caller is in. */
export class Scopes {
  readonly #storage = new AsyncLocalStorage<Holder>();
  readonly #outside: Scope;
  /** How many holders have not ended. */
  #held = 0;
  #rest: NodeJS.Timeout | undefined;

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
      return await this.#storage.run(holder, work);
    } finally {
      this.#release();
    }
  }

  async transaction<T>(work: () => MaybePromise<T>, options: TransactionOptions = {}): Promise<T> {
    const scope = new Transaction(this.current, options);
    this.#held++;
    try {
      const result = await this.#storage.run({ scope }, work);
      const committing = scope.commit();
      if (committing) await committing;
      return result;
    } catch (error) {
      await scope.rollback();
      throw error;
    } finally {
      this.#release();
    }
  }

  /**
   * An enabled storage taxes every promise and timer of the process. A holder that has ended passes everything to the
   * outside anyway, so while there is no other the storage can rest. `run` wakes it.
   */
  #release(): void {
    if (--this.#held > 0) return;
    if (this.#rest) this.#rest.refresh();
    else this.#rest = setTimeout(() => this.#held === 0 && this.#storage.disable(), REST_AFTER).unref();
  }

  /** Node visits every enabled storage for each new promise, for as long as the process lives. */
  close(): void {
    clearTimeout(this.#rest);
    this.#storage.disable();
  }
}
