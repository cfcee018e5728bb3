import type { IncomingMessage } from "node:http";
import type { Limits } from "../support/config.js";
import { isPromise, type MaybePromise } from "../support/maybe-promise.js";
import { refusal } from "./refusals.js";

const LINGER = 5000;

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers["transfer-encoding"] !== undefined || Number(headers["content-length"]) > 0;
}

/**
 * Hands a request's body to `take`, and reads no more while `take` is busy. It rejects when the client is too slow or
 * leaves, but never while `take` is busy, so the caller can clean up at once.
 */
export function readChunks(
  req: IncomingMessage,
  limits: Limits,
  take: (chunk: Buffer) => MaybePromise<void>,
): Promise<void> {
  return new Promise((resolve, reject) => {
    if (req.destroyed) return reject(refusal("incomplete"));
    const deadline = performance.now() + limits.requestTimeout;
    let busy: Promise<void> | undefined;
    let stopped = false;

    const stop = (error?: unknown): void => {
      if (stopped) return;
      stopped = true;
      clearTimeout(silence);
      req.off("data", onData);
      const settle = error === undefined ? resolve : () => reject(error);
      if (busy) busy.then(settle, reject);
      else settle();
    };
    const goOn = (): void => {
      busy = undefined;
      if (stopped) return;
      silence.refresh();
      req.resume();
    };
    const onData = (chunk: Buffer): void => {
      try {
        if (performance.now() > deadline) throw refusal("timeout");
        const taken = take(chunk);
        if (!isPromise(taken)) return void silence.refresh();
        req.pause();
        busy = taken;
        taken.then(goOn, stop);
      } catch (error) {
        stop(error);
      }
    };
    const onCut = (): void => {
      if (!stopped) stop(refusal("incomplete"));
    };
    // A slow disk is not the client's silence. Without `unref`, Node would rebuild its list of timers for each body.
    const silence = setTimeout(() => busy ?? stop(refusal("timeout")), limits.idleTimeout).unref();

    req.on("data", onData).on("error", onCut).on("close", onCut);
    req.on("end", () => stop()).resume();
  });
}

/** A client may not read its answer until it has sent everything, so the rest is let in, for a while, and dropped. */
export function discardRest(req: IncomingMessage): void {
  if (req.readableEnded || req.destroyed || !hasBody(req)) return;
  const timer = setTimeout(() => req.destroy(), LINGER).unref();
  req.once("end", () => clearTimeout(timer)).resume();
}
