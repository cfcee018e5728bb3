import { andThen, isPromise, orElse, type MaybePromise } from "../support/maybe-promise.js";
import { MIGRATION_WAIT, STATEMENT_WAIT, type BeginOptions, type Begun, type Result, type Runner } from "./engine.js";
import { beginSavepoint } from "./savepoint.js";
import type { Statement } from "./statement.js";
import { Turns } from "./turns.js";

export interface TransactionOptions extends BeginOptions {
  readonly beginAt?: "statement" | "write";
}

/** What a caller is inside: a transaction, or the bare database. */
export interface Scope extends Runner {
  readonly inTransaction: boolean;
}

/**
 * A transaction that begins with its first statement. Once it has ended it passes everything to the scope around it,
 * so work that outlives it never touches a connection that somebody else now has.
 */
export class Transaction implements Scope {
  readonly #outer: Scope;
  readonly #options: TransactionOptions;
  /** Held by one statement or one savepoint at a time, so that undoing a savepoint undoes nobody else's work. */
  #turns: Turns | undefined;
  #begun: MaybePromise<Begun> | undefined;
  /** What `#begun` gave, once no earlier statement can still be waiting for it. */
  #open: Begun | undefined;
  /** How many statements and savepoints wait for a turn or have one. */
  #queued = 0;
  #hasSavepoint = false;
  #ended = false;
  #rolledBack = false;

  constructor(outer: Scope, options: TransactionOptions) {
    this.#outer = outer;
    this.#options = options;
  }

  get inTransaction(): boolean {
    return !this.#ended || this.#outer.inTransaction;
  }

  run(statement: Statement): MaybePromise<Result> {
    if (!statement.reads) this.#refuseAfterRollback();
    if (this.#passesOn(statement)) return this.#outer.run(statement);
    const beginning = this.#begin();
    if (this.#direct) return this.#direct.run(statement);
    // The savepoint's work may be waiting for this very read.
    if (statement.reads && this.#hasSavepoint) return andThen(beginning, (begun) => begun.run(statement));
    return this.#runInTurn(statement);
  }

  async *stream(statement: Statement, chunkSize: number): AsyncIterableIterator<Result> {
    if (this.#passesOn(statement)) yield* this.#outer.stream(statement, chunkSize);
    // A cursor would die with the transaction, which the reader may outlive.
    else yield await this.run(statement);
  }

  begin(options: BeginOptions): MaybePromise<Begun> {
    this.#refuseAfterRollback();
    if (this.#ended) return this.#outer.begin(options);
    const release = (): void => {
      this.#hasSavepoint = false;
      this.#endTurn();
    };
    const fail = (error: unknown): never => {
      release();
      throw error;
    };
    return andThen(this.#takeTurn(), (begun) => {
      this.#hasSavepoint = true;
      return orElse(() => beginSavepoint(begun, release), fail);
    });
  }

  commit(): MaybePromise<void> {
    this.#ended = true;
    if (!this.#begun) return;
    return this.#direct ? this.#direct.commit() : this.#end("commit");
  }

  /** Never fails: the error that led here is the one to report, and a lost transaction is rolled back anyway. */
  async rollback(): Promise<void> {
    if (this.#ended) return;
    this.#ended = this.#rolledBack = true;
    if (this.#begun) await this.#end("rollback").catch(() => {});
  }

  /** The begun transaction, while a statement can go to it with no turn to wait for. */
  get #direct(): Begun | undefined {
    return this.#queued === 0 && this.#open?.isSynchronous ? this.#open : undefined;
  }

  /** The other half of work that failed, still under way beside it, must not take effect by itself. */
  #refuseAfterRollback(): void {
    if (this.#rolledBack) throw new Error("This work belongs to a transaction that has been rolled back.");
  }

  #passesOn({ reads }: Statement): boolean {
    return this.#ended || (reads && !this.#begun && this.#options.beginAt === "write");
  }

  /** A failure to begin is kept, so that every later statement and the commit fail too. */
  #begin(): MaybePromise<Begun> {
    if (this.#begun) return this.#begun;
    const begun = orElse(
      () => this.#outer.begin(this.#options),
      (error) => Promise.reject(error),
    );
    if (!isPromise(begun)) this.#open = begun;
    return (this.#begun = begun);
  }

  #takeTurn(): MaybePromise<Begun> {
    // With nobody ahead there is no order to keep, and so no promise to wait for.
    const beginning = (this.#queued++ === 0 && this.#open) || this.#begin();
    return andThen(beginning, (begun) => {
      this.#turns ??= new Turns(1, "other work in the same transaction, such as a nested one that has not ended");
      const waiting = this.#turns.take(this.#options.migration ? MIGRATION_WAIT : STATEMENT_WAIT);
      return andThen(waiting, () => (this.#open = begun));
    });
  }

  #endTurn(): void {
    this.#queued--;
    this.#turns?.release();
  }

  async #runInTurn(statement: Statement): Promise<Result> {
    const begun = await this.#takeTurn();
    try {
      return await begun.run(statement);
    } finally {
      this.#endTurn();
    }
  }

  /** Statements that were sent before the end, awaited or not, go first. */
  async #end(how: "commit" | "rollback"): Promise<void> {
    const begun = await Promise.resolve(this.#takeTurn()).catch(async (error: unknown) => {
      await (await this.#begin()).rollback();
      throw error;
    });
    await begun[how]();
  }
}
