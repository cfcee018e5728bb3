import type { MaybePromise } from "../../support/maybe-promise.js";
import { abortedError, endedError, type Begun, type Result } from "../engine.js";
import type { Statement } from "../statement.js";
import type { SqliteConnection } from "./connection.js";

export interface Lender {
  keep(): MaybePromise<void>;
  /** `failure` is the error that made SQLite roll back by itself, if one did. */
  undo(failure: unknown): void;
  /** Called once, after either. */
  release(): void;
}

/** One transaction's use of the writing connection. */
export class Loan implements Begun {
  readonly isSynchronous = true;
  readonly #connection: SqliteConnection;
  readonly #lender: Lender;
  #failure: unknown;
  #ended = false;

  constructor(connection: SqliteConnection, lender: Lender) {
    this.#connection = connection;
    this.#lender = lender;
  }

  run(statement: Statement): Result {
    if (this.#ended) throw endedError();
    if (this.#failure) throw abortedError(this.#failure);
    try {
      return this.#connection.run(statement);
    } catch (error) {
      // Some errors, such as a full disk, end the transaction. Each later statement would then commit by itself.
      if (!this.#connection.inTransaction) this.#failure = error;
      throw error;
    }
  }

  commit(): MaybePromise<void> {
    let keeping: MaybePromise<void>;
    try {
      if (this.#failure) throw abortedError(this.#failure);
      keeping = this.#lender.keep();
    } catch (error) {
      this.rollback();
      throw error;
    }
    this.#ended = true;
    this.#lender.release();
    return keeping;
  }

  rollback(): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#lender.undo(this.#failure);
    this.#lender.release();
  }
}
