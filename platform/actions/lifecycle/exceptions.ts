import { isResolution } from "../declare/context.js";
import type { ExceptionHandler } from "../declare/extensions.js";
import { clearBody, writeFailure } from "../rendering/error-page.js";
import { Refusal } from "../transport.js";
import type { Invocation } from "./invocation.js";
import { execute } from "./lifecycle.js";

const MAX_CAUSES = 10;

/** Answers for an exception: by its handler, or else by the default page. It never throws. */
export async function answerException(invocation: Invocation, error: unknown): Promise<void> {
  const { runtime, head, reply } = invocation.scope;
  const found = error instanceof Refusal ? undefined : findHandler(runtime.exceptionHandlers, error);
  if (found) {
    try {
      clearBody(reply);
      invocation.hasFailed = true;
      const resolution = await found.handler.handle(found.error, invocation.context);
      if (isResolution(resolution)) return await execute(invocation, resolution);
    } catch (second) {
      runtime.log.error({ requestId: head.id, err: second }, "An exception handler failed");
    }
  }
  writeFailure(invocation, error);
}

/** The nearest class of the error or of one of its causes. A handler for every Error comes last, so it hides none. */
export function findHandler(
  handlers: ReadonlyMap<unknown, ExceptionHandler>,
  thrown: unknown,
): { handler: ExceptionHandler; error: unknown } | undefined {
  let error = thrown;
  for (let depth = 0; depth < MAX_CAUSES && typeof error === "object" && error !== null; depth++) {
    let prototype: object | null = Object.getPrototypeOf(error);
    for (; prototype && prototype !== Error.prototype; prototype = Object.getPrototypeOf(prototype)) {
      const handler = handlers.get(prototype.constructor);
      if (handler) return { handler, error };
    }
    error = (error as Error).cause;
  }
  const handler = handlers.get(Error);
  return handler && { handler, error: thrown instanceof Error ? thrown : new Error(String(thrown), { cause: thrown }) };
}
