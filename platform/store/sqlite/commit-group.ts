import { reasonOf } from "../../support/errors.js";
import { StoreUnavailable } from "../store.js";

/** More would keep the first of them, and other processes, waiting for little gain. */
const MOST_MEMBERS = 32;

/** Transactions that have ended, and now wait for one commit and so for one sync of the disk. */
export class CommitGroup {
  readonly #members: { resolve(): void; reject(error: unknown): void }[] = [];
  readonly #timer: NodeJS.Immediate;
  #isLate = false;

  /** `onDue` is called once this turn of the event loop has read all the requests that had arrived. */
  constructor(onDue: () => void) {
    this.#timer = setImmediate(() => {
      this.#isLate = true;
      onDue();
    });
  }

  get isDue(): boolean {
    return this.#isLate || this.#members.length >= MOST_MEMBERS;
  }

  /** Resolves when the commit is on the disk. */
  add(): Promise<void> {
    return new Promise((resolve, reject) => this.#members.push({ resolve, reject }));
  }

  succeed(): void {
    clearImmediate(this.#timer);
    for (const { resolve } of this.#members) resolve();
  }

  fail(error: unknown): void {
    clearImmediate(this.#timer);
    for (const { reject } of this.#members) reject(error);
  }

  /** A later transaction's failure has undone these too. They did nothing wrong, so they may be tried again. */
  lose(cause: unknown): void {
    this.fail(new StoreUnavailable(`SQLite rolled back a shared commit: ${reasonOf(cause)}`, { cause }));
  }
}
