import { AsyncLocalStorage } from "node:async_hooks";
import { hash } from "node:crypto";
import type { Awaitable } from "../support/awaitable.js";
import type { Engine } from "./engine.js";
import { command } from "./statement.js";
import type { Dialect } from "./store.js";
import { type ScopeOptions, Transaction, type TransactionScope } from "./transaction.js";

/** Its scope may change: Kysely takes a connection first, and begins a transaction on it afterwards. */
interface ScopeHolder {
  readonly scope: TransactionScope;
}

/** Knows which transaction each caller is in. */
export class Scopes {
  readonly #storage = new AsyncLocalStorage<ScopeHolder>();
  readonly #dialect: Dialect;
  readonly #outside: TransactionScope;

  constructor(engine: Engine) {
    this.#dialect = engine.dialect;
    this.#outside = {
      inTransaction: false,
      pin: () => false,
      run: (statement) => engine.run(statement),
      stream: (statement, chunkSize) => engine.stream(statement, chunkSize),
      begin: (options) => engine.begin(options),
    };
  }

  get current(): TransactionScope {
    return this.#storage.getStore()?.scope ?? this.#outside;
  }

  within<T>(holder: ScopeHolder, work: () => T): T {
    return this.#storage.run(holder, work);
  }

  async transaction<T>(work: () => Awaitable<T>, options: ScopeOptions = {}): Promise<T> {
    const scope = new Transaction(this.current, options);
    try {
      const result = await this.within({ scope }, work);
      await scope.commit();
      return result;
    } catch (error) {
      await scope.rollback();
      throw error;
    }
  }

  /** Runs every statement of `work` on one connection: that of `outer`, if it has one. */
  async pinned<T>(outer: TransactionScope, work: (scope: TransactionScope) => Promise<T>): Promise<T> {
    // On SQLite, pinning a transaction's reads would take the write lock. There is no need: whatever gives a connection
    // a state of its own counts as a write, and the reads after a write follow it.
    const hasConnection = (this.#dialect === "sqlite" && outer.inTransaction) || outer.pin();
    if (hasConnection) return this.within({ scope: outer }, () => work(outer));

    const scope = new Transaction(outer, { autocommit: true });
    try {
      return await this.within({ scope }, () => work(scope));
    } finally {
      // This only closes the connection. If there never was one, the statement that needed it has said so.
      await scope.commit().catch(() => {});
    }
  }

  async outsideTransaction<T>(work: () => Awaitable<T>): Promise<T> {
    let scope = this.current;
    for (; scope instanceof Transaction && !scope.isPinnedConnection; scope = scope.outer) await scope.commitSoFar();
    return this.within({ scope }, work);
  }

  async lock(key: string): Promise<void> {
    const scope = this.current;
    if (!scope.inTransaction) throw new Error("A lock lasts as long as a transaction, so take it inside one.");
    if (this.#dialect === "sqlite") {
      // There is one writer at a time, so to begin the transaction is to hold every key.
      await scope.run(command("select 1"));
    } else {
      const number = hash("sha256", key, "buffer").readBigInt64BE();
      await scope.run({ sql: "select pg_advisory_xact_lock($1)", parameters: [number], reads: false });
    }
  }

  /** Before Node 24, every enabled storage is visited for each new promise, for as long as the process lives. */
  close(): void {
    this.#storage.disable();
  }
}
