import { uneval } from "devalue";
import type { Resolution } from "../declare/context.js";
import { invocationOf } from "../lifecycle/invocation.js";
import type { Reply } from "../transport.js";

interface DataOptions {
  readonly status?: number;
}

export function writeJson(reply: Reply, value: unknown): void {
  reply.headers["content-type"] = "application/json; charset=utf-8";
  reply.body = JSON.stringify(value ?? null, withoutLoss);
}

/** JSON.stringify would throw on the first of these, and write the others as `{}`. */
function withoutLoss(_key: string, value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  if (value instanceof Map) return Object.fromEntries(value);
  return value instanceof Set ? [...value] : value;
}

/** A `bigint` is written as a string of digits, which no JSON reader rounds. */
export function json(value: unknown, { status }: DataOptions = {}): Resolution {
  return {
    execute(context) {
      writeJson(invocationOf(context).scope.reply, value);
      if (status !== undefined) context.response.status = status;
    },
  };
}

/** One JavaScript expression that rebuilds `value`, with its cycles, dates and maps. Safe inside a script element. */
export function javascript(value: unknown, { status }: DataOptions = {}): Resolution {
  return {
    execute({ response }) {
      // The copy turns class instances into the plain objects that devalue takes.
      response.send("text/javascript; charset=utf-8", `(${uneval(structuredClone(value))})`);
      if (status !== undefined) response.status = status;
    },
  };
}
