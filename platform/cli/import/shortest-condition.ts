import { NO_RUNS, type RunSet, type RunSets } from "./run-sets.js";

/** A Liquid condition, and the runs in which it holds. */
export interface Clause {
  readonly text: string;
  /** The text to write after an opening parenthesis, where Liquid does not allow `not`. */
  readonly inParentheses?: string;
  readonly runs: RunSet;
  readonly joiner?: "and" | "or";
  /** How many comparisons it has, if more than one. */
  readonly size?: number;
}

/** Down to this depth, both "and" and "or" are tried. Below it, the search is greedy. */
const SEARCH_DEPTH = 4;

/**
 * Joins as few of `clauses` as it can, so that the result holds in all of `wanted` and none of `unwanted`.
 * In any other run it may go either way, which is what keeps it short. Of equally good clauses, the first wins.
 */
export function shortestCondition(
  sets: RunSets,
  clauses: Clause[],
  wanted: RunSet,
  unwanted: RunSet,
  depth = 0,
): Clause {
  const rest = (yes: RunSet, no: RunSet): Clause => shortestCondition(sets, clauses, yes, no, depth + 1);
  const rated = clauses
    .map((clause) => {
      const [hits, misses] = [sets.and(wanted, clause.runs), sets.and(unwanted, clause.runs)];
      const merit = sets.share(hits) / sets.share(wanted) - sets.share(misses) / sets.share(unwanted);
      return { clause, hits, misses, merit };
    })
    .sort((a, b) => b.merit - a.merit);
  const exact = rated.find(({ hits, misses }) => hits === wanted && misses === NO_RUNS);
  if (exact) return exact.clause;

  const both = (first: Clause): Clause => {
    const other = rest(wanted, sets.and(unwanted, first.runs));
    return sets.and(other.runs, unwanted) === NO_RUNS ? other : join(sets, "and", first, other);
  };
  const either = (first: Clause): Clause => {
    const left = sets.without(wanted, first.runs);
    if (left === NO_RUNS) return first;
    const other = rest(left, unwanted);
    return sets.without(wanted, other.runs) === NO_RUNS ? other : join(sets, "or", first, other);
  };
  const necessary = rated.find(({ hits, misses }) => hits === wanted && misses !== unwanted);
  const partial = rated.filter(({ hits }) => hits !== NO_RUNS && hits !== wanted);
  const sufficient = partial.find(({ misses }) => misses === NO_RUNS);
  if (necessary && sufficient && depth < SEARCH_DEPTH) {
    const [conjunction, disjunction] = [both(necessary.clause), either(sufficient.clause)];
    return (disjunction.size ?? 1) <= (conjunction.size ?? 1) ? disjunction : conjunction;
  }
  if (sufficient) return either(sufficient.clause);
  if (necessary) return both(necessary.clause);
  if (!partial[0]) throw new Error("The answers before this page do not decide whether it is shown.");
  return either(rest(partial[0].hits, unwanted));
}

function join(sets: RunSets, joiner: "and" | "or", first: Clause, second: Clause): Clause {
  // Liquid gives "and" no precedence over "or".
  const isGroup = ({ joiner: own = joiner }: Clause): boolean => own !== joiner;
  const textOf = (part: Clause): string => (isGroup(part) ? `(${part.inParentheses ?? part.text})` : part.text);
  const opening = isGroup(first) ? textOf(first) : (first.inParentheses ?? first.text);
  return {
    text: `${textOf(first)} ${joiner} ${textOf(second)}`,
    inParentheses: `${opening} ${joiner} ${textOf(second)}`,
    runs: sets[joiner](first.runs, second.runs),
    joiner,
    size: (first.size ?? 1) + (second.size ?? 1),
  };
}
