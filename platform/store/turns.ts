import { StoreUnavailable } from "./store.js";

/** Lets a fixed number of callers in at once, first come first served. Nobody waits without end. */
export class Turns {
  readonly #waiting = new Set<() => void>();
  readonly #what: string;
  #free: number;

  /** `what` ends the sentence "Waited 10 s for …". */
  constructor(count: number, what: string) {
    this.#free = count;
    this.#what = what;
  }

  /** Gives a promise only when the caller has to wait. */
  take(wait: number): Promise<void> | undefined {
    if (this.#free > 0) {
      this.#free--;
      return undefined;
    }
    return new Promise((resolve, reject) => {
      const admit = (): void => {
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(() => {
        this.#waiting.delete(admit);
        reject(new StoreUnavailable(`Waited ${wait / 1000} s for ${this.#what}.`));
      }, wait);
      this.#waiting.add(admit);
    });
  }

  release(): void {
    const [next] = this.#waiting;
    if (next) {
      this.#waiting.delete(next);
      next();
    } else {
      this.#free++;
    }
  }
}
