import { type Context, type Emitter, LiquidError, type Template, type Token, toValueSync } from "liquidjs";
import { AwningError, reasonOf } from "../../support/errors.js";
import { printRaw } from "../text.js";
import { lineOf } from "./syntax.js";

/** An error that already names the innermost template, and passes through the outer ones unchanged. */
class PlacedError extends AwningError {}

function originalOf(error: unknown): unknown {
  return error instanceof LiquidError && error.originalError ? originalOf(error.originalError) : error;
}

/** Whatever was thrown, as an error at this place in a template. An AwningError keeps its code and its fix. */
export function failureIn(thrown: unknown, file: string | undefined, line?: number): AwningError {
  const cause = originalOf(thrown);
  if (cause instanceof PlacedError) return cause;
  if (cause instanceof AwningError && cause.file === undefined) {
    return new PlacedError(cause.code, cause.what, { file, line, fix: cause.fix, cause });
  }
  const reason = reasonOf(cause).replace(/(, file:.*)?, line:\d+, col:\d+\.$/, ".");
  return new PlacedError("AWN_BAD_TEMPLATE", reason, { file, line, cause });
}

export function failureAt(thrown: unknown, token: Token): AwningError {
  return failureIn(thrown, token.file, lineOf(token));
}

class TextEmitter implements Emitter {
  buffer = "";

  write(value: unknown): void {
    this.buffer += printRaw(value);
  }
}

/** Stands in for liquidjs's loop over nodes, whose errors lose the file when a getter throws. */
export function* renderNodes(
  nodes: readonly Template[],
  context: Context,
  output: Emitter = new TextEmitter(),
): Generator<unknown, string> {
  for (const node of nodes) {
    try {
      const result: unknown = yield node.render(context, output);
      if (result instanceof Promise) throw asynchronous(result);
      if (result) output.write(result);
    } catch (error) {
      // A whole partial has no token, and a quoted file name has no file. The tag around them is named instead.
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
