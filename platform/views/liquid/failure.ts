import { LiquidError, type Token } from "liquidjs";
import { AwningError, reasonOf } from "../../support/errors.js";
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
