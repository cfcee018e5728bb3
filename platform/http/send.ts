import { once } from "node:events";
import type { OutgoingHttpHeaders, ServerResponse } from "node:http";
import { Socket } from "node:net";
import type { Readable } from "node:stream";

// A smaller body fits in the system's buffers, so no client can keep it in memory by not reading.
const BUFFERED = 64 * 1024;

export interface Outgoing {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;
  /** How long the client may go without reading. */
  readonly idleTimeout: number;
}

export function carriesBody(status: number): boolean {
  return status !== 204 && status !== 304;
}

export function sendWhole(res: ServerResponse, outgoing: Outgoing, body: string | Uint8Array | null): void {
  const { status, headers } = outgoing;
  const isHead = res.req.method === "HEAD";
  const length = body === null ? 0 : Buffer.byteLength(body);
  if (!carriesBody(status)) delete headers["content-length"];
  else if (body !== null || !isHead) headers["content-length"] = String(length);
  if (length > BUFFERED) dropIfStalled(res, outgoing);
  res.writeHead(status, headers);
  if (body === null || isHead || !carriesBody(status)) res.end();
  // Text of one byte a character is ASCII, which needs no encoding.
  else res.end(body, length === body.length ? "latin1" : "utf8");
}

/**
 * Resolves when the body is sent or the client has gone, and rejects when the source fails. The headers wait for the
 * first chunk, so that a source which fails at once can still be answered with an error page.
 */
export async function sendStream(res: ServerResponse, outgoing: Outgoing, source: Readable): Promise<void> {
  const { socket } = res.req;
  const gone = new AbortController();
  const leave = (): void => {
    gone.abort();
    source.destroy();
  };
  // A response that waits its turn behind another hears nothing of its socket.
  socket.once("close", leave);
  res.once("close", leave);
  if (socket.destroyed) leave();
  dropIfStalled(res, outgoing);
  try {
    await pump(res, outgoing, source, gone.signal);
  } catch (error) {
    if (!gone.signal.aborted) throw error;
  } finally {
    socket.off("close", leave);
  }
}

async function pump(res: ServerResponse, outgoing: Outgoing, source: Readable, signal: AbortSignal): Promise<void> {
  // A source that is longer or shorter than it promised would corrupt the next response on the connection.
  res.strictContentLength = true;
  for await (const chunk of source) {
    if (!res.headersSent) res.writeHead(outgoing.status, outgoing.headers);
    if (!res.write(chunk)) await once(res, "drain", { signal });
  }
  if (!res.headersSent) res.writeHead(outgoing.status, outgoing.headers);
  res.end();
}

function dropIfStalled(res: ServerResponse, { idleTimeout }: Outgoing): void {
  // The test client has no socket, and its stand-in for this timer would keep the process alive.
  if (!(res.socket instanceof Socket)) return;
  res.setTimeout(idleTimeout, () => {
    if (res.writableLength > 0) res.destroy();
  });
}
