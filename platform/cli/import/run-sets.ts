/** A set of possible runs, such as those that reach a page. Equal sets are the same number. */
export type RunSet = number;

export const NO_RUNS: RunSet = 0;
export const ALL_RUNS: RunSet = 1;

interface Decision {
  readonly bit: number;
  readonly low: RunSet;
  readonly high: RunSet;
  readonly share: number;
}

/** A binary decision diagram. A form with 40 branches has too many runs to list, but their sets stay small. */
export class RunSets {
  readonly #nodes: Decision[] = [0, 1].map((share) => ({ bit: Infinity, low: share, high: share, share }));
  readonly #known = new Map<string, RunSet>();
  #bits = 0;

  /** Splits all runs into `count` parts, independently of every earlier split. */
  split(count: number): RunSet[] {
    if (count <= 1) return [ALL_RUNS];
    const bit = this.#node(this.#bits++, NO_RUNS, ALL_RUNS);
    const half = Math.ceil(count / 2);
    const within = (side: RunSet, parts: number): RunSet[] => this.split(parts).map((part) => this.and(side, part));
    return [...within(bit, half), ...within(this.not(bit), count - half)];
  }

  and(a: RunSet, b: RunSet): RunSet {
    return this.choose(a, b, NO_RUNS);
  }

  or(a: RunSet, b: RunSet): RunSet {
    return this.choose(a, ALL_RUNS, b);
  }

  not(a: RunSet): RunSet {
    return this.choose(a, NO_RUNS, ALL_RUNS);
  }

  without(a: RunSet, b: RunSet): RunSet {
    return this.choose(b, NO_RUNS, a);
  }

  /** `then` within `test`, and `otherwise` outside it. */
  choose(test: RunSet, then: RunSet, otherwise: RunSet): RunSet {
    if (test === ALL_RUNS || then === otherwise) return then;
    if (test === NO_RUNS) return otherwise;
    return this.#once(`${test}?${then}:${otherwise}`, () => {
      const sets = [test, then, otherwise];
      const bit = Math.min(...sets.map((set) => this.#at(set).bit));
      const side = (key: "low" | "high"): RunSet => {
        const parts = sets.map((set) => (this.#at(set).bit === bit ? this.#at(set)[key] : set));
        return this.choose(...(parts as [RunSet, RunSet, RunSet]));
      };
      return this.#node(bit, side("low"), side("high"));
    });
  }

  /** How large a set is, from 0 to 1. */
  share(set: RunSet): number {
    return this.#at(set).share;
  }

  /** The splits that decide whether a run is in the set. */
  bitsOf(set: RunSet): Set<number> {
    const inner = new Set([set]);
    for (const each of inner) inner.add(this.#at(each).low).add(this.#at(each).high);
    return new Set([...inner].map((each) => this.#at(each).bit).filter(Number.isFinite));
  }

  #at(set: RunSet): Decision {
    return this.#nodes[set] as Decision;
  }

  #node(bit: number, low: RunSet, high: RunSet): RunSet {
    if (low === high) return low;
    const share = (this.share(low) + this.share(high)) / 2;
    return this.#once(`${bit} ${low} ${high}`, () => this.#nodes.push({ bit, low, high, share }) - 1);
  }

  #once(key: string, make: () => RunSet): RunSet {
    const set = this.#known.get(key) ?? make();
    this.#known.set(key, set);
    return set;
  }
}
