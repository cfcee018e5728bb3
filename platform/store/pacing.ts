import { setImmediate as nextTurn } from "node:timers/promises";
import { andThen, type MaybePromise } from "../support/maybe-promise.js";
import type { Result } from "./engine.js";
import type { Statement } from "./statement.js";
import type { Scope } from "./transaction.js";

const QUERIES_PER_TURN = 1000;

export type Run = (scope: Scope, statement: Statement) => MaybePromise<Result>;

/**
 * SQLite answers at once, so a loop of queries never reaches the event loop. It would hold up every request, and grow
 * by 1 kB a query, because libsql's results are freed only there. So now and then an answer waits for the next turn.
 */
export function pacedRun(): Run {
  let count = 0;
  return (scope, statement) => {
    const answer = scope.run(statement);
    return ++count % QUERIES_PER_TURN === 0 ? andThen(answer, (result) => nextTurn(result)) : answer;
  };
}
