import type { Reply, RequestHead } from "../actions/transport.js";
import type { Log } from "../support/log.js";
import type { Metrics } from "./metrics.js";

export type Recorder = (head: RequestHead, status: number, reply: Reply | undefined, milliseconds: number) => void;

/** One line for each request. It has no path, query or cookie, because those hold run ids and answers. */
export function requestLog(log: Log, metrics: Metrics | undefined): Recorder {
  return ({ id, method }, status, reply, milliseconds) => {
    const action = reply?.action;
    const event = reply?.event ?? undefined;
    const duration = Math.round(milliseconds * 100) / 100;
    log[levelOf(status)]({ requestId: id, method, action, event, status, duration }, "request");
    metrics?.observe({ action: action ?? "", method, status }, milliseconds / 1000);
  };
}

function levelOf(status: number): keyof Log {
  // The cause has an error line of its own, under the same request id.
  if (status >= 500) return "warn";
  // A form that is drawn again with its errors is an ordinary page.
  return status >= 400 && status !== 422 ? "info" : "debug";
}
