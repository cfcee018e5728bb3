import type { IncomingMessage } from "node:http";
import { Refusal, type Body } from "../actions/transport.js";
import type { Params } from "../forms/input.js";
import type { Awaitable } from "../support/awaitable.js";
import type { Limits } from "../support/config.js";
import { refusal, tooLarge } from "./refusals.js";

// Kept beyond `limits.body` and `limits.fields`, so that one long answer does not cost a person those after it.
const SPARE_TEXT = 64 * 1024;
const SPARE_FIELDS = 1000;
// A browser shows no answer until it has sent everything, so a form is read this far past its limits.
const OVERRUN_MULTIPLE = 100;
const LEAST_OVERRUN = 256 * 1024 * 1024;
const LINGER = 5000;

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers["transfer-encoding"] !== undefined || Number(headers["content-length"]) > 0;
}

/**
 * A request's body. It throws a Refusal when the client is too slow or leaves. Node's own iterator cannot be given up
 * while it waits, except by destroying the connection on which the answer must go.
 */
export async function* chunksOf(req: IncomingMessage, limits: Limits): AsyncIterable<Buffer> {
  const deadline = performance.now() + limits.requestTimeout;
  let wake: ((hasTimedOut: boolean) => void) | undefined;
  const onChange = (): void => wake?.(false);
  const silence = setTimeout(() => wake?.(true), limits.idleTimeout).unref();
  req.on("readable", onChange).on("end", onChange).on("close", onChange).on("error", onChange);
  try {
    while (!req.readableEnded) {
      if (req.destroyed) throw refusal("incomplete");
      const chunk = req.read() as Buffer | null;
      if (chunk === null) {
        silence.refresh();
        if (await new Promise<boolean>((resolve) => (wake = resolve))) throw refusal("timeout");
      } else if (performance.now() > deadline) throw refusal("timeout");
      else yield chunk;
    }
  } finally {
    clearTimeout(silence);
    req.off("readable", onChange);
  }
}

/** A client may not read its answer until it has sent everything, so the rest is let in, for a while, and dropped. */
export function discardRest(req: IncomingMessage, longest = LINGER): void {
  if (req.readableEnded || req.destroyed || !hasBody(req)) return;
  const deadline = performance.now() + longest - LINGER;
  const timer = setTimeout(() => req.destroy(), LINGER).unref();
  req.on("data", () => performance.now() < deadline && timer.refresh());
  req.once("close", () => clearTimeout(timer)).resume();
}

/** Holds one form to the limits. Past one, it decides how much text is still kept for the person to correct. */
export class FormLimiter {
  /** Why the form cannot be accepted. */
  reason: Refusal | undefined;
  /** Once a field has been left out, so are all after it. */
  isFull = false;
  readonly shortened = new Set<string>();
  #fields = 0;
  #size = 0;
  #endOfField = 0;

  constructor(readonly limits: Limits) {}

  /**
   * Hands the body to `take`, and resolves to false if it did not get all of it. `tooLong` gives the reason for a body
   * that is too long even to be read to its end.
   */
  async read(req: IncomingMessage, tooLong: () => Refusal, take: (chunk: Buffer) => Awaitable<void>): Promise<boolean> {
    const { body, upload, idleTimeout } = this.limits;
    const longest = Math.max(upload * OVERRUN_MULTIPLE, LEAST_OVERRUN) + body;
    // Of a body that is known to be too long, only the start is read, and only as long as it keeps coming.
    const isTooLong = Number(req.headers["content-length"]) > longest;
    const limits = isTooLong ? { ...this.limits, idleTimeout: Math.min(idleTimeout, 1000) } : this.limits;
    let left = isTooLong ? body + SPARE_TEXT + upload : longest;
    try {
      for await (const chunk of chunksOf(req, limits)) {
        if (!this.isFull) await take(chunk);
        if ((left -= chunk.length) >= 0) continue;
        this.reason ??= tooLong();
        return false;
      }
      return !this.isFull;
    } catch (error) {
      if (!(error instanceof Refusal) || error.status !== 408) throw error;
      this.reason ??= isTooLong ? tooLong() : error;
      return false;
    }
  }

  /** Whether another field is kept. It may use what is left of `limits.body`, and half of the spare text. */
  startField(count = 1): boolean {
    const { body, fields } = this.limits;
    if ((this.#fields += count) > fields) this.reason ??= refusal("tooManyFields", fields);
    if (this.#fields > fields + SPARE_FIELDS) this.isFull = true;
    this.#endOfField = Math.floor((Math.max(this.#size, body) + body + SPARE_TEXT) / 2);
    return !this.isFull;
  }

  /** How many of these bytes of the current field are kept. */
  keep(size: number): number {
    const kept = Math.min(size, this.#endOfField - this.#size);
    this.count(kept);
    return kept;
  }

  count(size: number): void {
    const { body } = this.limits;
    this.#size += size;
    if (this.#size > body) this.reason ??= tooLarge("bodyTooLarge", body);
    if (this.#size >= body + SPARE_TEXT) this.isFull = true;
  }

  toBody(params: Params, droppedFiles: ReadonlySet<string> = new Set()): Body {
    const { reason, shortened } = this;
    if (reason === undefined) return { kind: "form", params };
    if (params.size === 0) throw reason;
    return { kind: "form", params, cutShort: { reason, shortened, droppedFiles } };
  }
}
