import { endedError, type Begun } from "./engine.js";

/** Savepoints are strictly nested, so one name serves: both databases take the latest of that name. */
export async function beginSavepoint(outer: Begun, onEnd: () => void): Promise<Begun> {
  const send = (command: string): unknown => outer.run({ sql: `${command} awning`, parameters: [], reads: false });
  let ended = false;

  async function undo(): Promise<void> {
    await send("rollback to savepoint");
    await send("release savepoint");
  }

  async function keep(): Promise<void> {
    try {
      await send("release savepoint");
    } catch (error) {
      await undo();
      throw error;
    }
  }

  function end(how: () => Promise<void>): Promise<void> {
    ended = true;
    return how().finally(onEnd);
  }

  await send("savepoint");
  return {
    isSynchronous: outer.isSynchronous === true,
    run(statement) {
      if (ended) throw endedError();
      return outer.run(statement);
    },
    commit: () => end(keep),
    rollback: () => end(undo),
  };
}
