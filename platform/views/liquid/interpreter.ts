import { type Context, type Emitter, type Template, toValueSync } from "liquidjs";
import { printRaw } from "../text.js";
import { failureAt } from "./failure.js";

class Output implements Emitter {
  buffer = "";

  write(value: unknown): void {
    this.buffer += printRaw(value);
  }
}

/** Stands in for liquidjs's loop over nodes, whose errors lose the file when a getter throws. */
export function* renderNodes(
  nodes: readonly Template[],
  context: Context,
  output: Emitter = new Output(),
): Generator<unknown, string> {
  for (const node of nodes) {
    try {
      const result: unknown = yield node.render(context, output);
      if (result instanceof Promise) throw asynchronous(result);
      if (result) output.write(result);
    } catch (error) {
      // A whole partial has no token, and a quoted file name has no file. The tag around them takes the blame.
      throw node.token?.file ? failureAt(error, node.token) : error;
    }
    if (context.breakCalled || context.continueCalled) break;
  }
  return output.buffer;
}

/** The error for a tag or filter that answered with a promise. */
export function asynchronous(result: Promise<unknown>): Error {
  // Nothing will wait for it, and a rejection that nobody handles would end the process.
  result.catch(() => undefined);
  return new Error("A tag or filter returned a promise, but views do no I/O: load the data in the action's model");
}

export function interpret(nodes: readonly Template[], context: Context): string {
  return toValueSync(renderNodes(nodes, context));
}
