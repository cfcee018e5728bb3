import { andFinally, andThen, orElse, type MaybePromise } from "../support/maybe-promise.js";
import { endedError, type Begun } from "./engine.js";
import { command } from "./statement.js";

// Savepoints are strictly nested, so one name serves: both databases take the latest of that name.
const BEGIN = command("savepoint awning");
const RELEASE = command("release savepoint awning");
const ROLL_BACK = command("rollback to savepoint awning");

export function beginSavepoint(outer: Begun, onEnd: () => void): MaybePromise<Begun> {
  let ended = false;
  const release = (): MaybePromise<void> => andThen(outer.run(RELEASE), () => undefined);
  const undo = (): MaybePromise<void> => andThen(outer.run(ROLL_BACK), release);
  const keep = (): MaybePromise<void> => orElse(release, (error) => andThen(undo(), () => Promise.reject(error)));

  function end(how: () => MaybePromise<void>): MaybePromise<void> {
    ended = true;
    return andFinally(how, onEnd);
  }

  return andThen(outer.run(BEGIN), () => ({
    isSynchronous: outer.isSynchronous === true,
    run(statement) {
      if (ended) throw endedError();
      return outer.run(statement);
    },
    commit: () => end(keep),
    rollback: () => end(undo),
  }));
}
