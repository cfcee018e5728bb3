import { inspect } from "node:util";
import { AwningError, reasonOf } from "../support/errors.js";

/** What went wrong, on one line. `AWNING_DEBUG` adds the stack and the causes. */
export function failureLine(error: unknown): string {
  if (process.env.AWNING_DEBUG) return inspect(error);
  const text = error instanceof AwningError ? error.message : `${reasonOf(error)} Set AWNING_DEBUG=1 to see the stack.`;
  return text.replace(/\s*[\r\n]+\s*/g, " ");
}
