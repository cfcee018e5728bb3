import { once } from "node:events";
import type { ServerResponse } from "node:http";
import { Socket } from "node:net";
import { Readable } from "node:stream";
import type { Dispatcher, Reply } from "../actions/transport.js";
import type { Config } from "../support/config.js";
import type { Log } from "../support/log.js";
import { responseHeaders, type ResponseHeaders } from "./headers.js";
import { discardRest } from "./limits.js";
import type { RecordRequest } from "./monitoring.js";
import type { HttpRequest } from "./request.js";

// A smaller body fits in the system's buffers, so no client can keep it in memory by not reading.
const BUFFERED = 64 * 1024;

/** Writes replies to the client, and logs them. */
export class Sender {
  readonly headersOf: (request: HttpRequest, reply: Reply) => ResponseHeaders;

  constructor(
    private readonly config: Config,
    private readonly log: Log,
    private readonly dispatcher: Dispatcher,
    private readonly record: RecordRequest,
  ) {
    this.headersOf = responseHeaders(config.headers);
  }

  /** Sends the error page. It never rejects. */
  async refuse(request: HttpRequest, error: unknown, headers: Reply["headers"] = {}): Promise<void> {
    request.isHandled = true;
    const page = await this.dispatcher.refuse(request, error);
    Object.assign(page.headers, headers);
    await this.send(request, page);
  }

  /** Sends the reply, or the error page if that fails before the headers are out. It never rejects. */
  async send(request: HttpRequest, reply: Reply): Promise<void> {
    request.isHandled = true;
    let page: Reply | undefined;
    try {
      try {
        await this.#write(request, reply);
      } catch (error) {
        if (reply.body instanceof Readable) close(reply.body);
        if (request.res.headersSent) throw error;
        page = await this.dispatcher.refuse(request, error);
        // The session that the action began has been stored.
        page.cookies.push(...reply.cookies.filter(({ name }) => name === this.config.session.cookie));
        await this.#write(request, page);
      }
      this.#end(request, (page ?? reply).status, reply);
    } catch (error) {
      this.#abort(request, error, reply);
    }
    if (page) await page.finish?.();
    await reply.finish?.();
  }

  /** Sends the body of a response whose headers have been written. It never rejects. */
  async sendBody(request: HttpRequest, source: Readable): Promise<void> {
    request.isHandled = true;
    try {
      await this.#stream(request, source, () => {});
      this.#end(request, request.res.statusCode);
    } catch (error) {
      this.#abort(request, error);
    }
  }

  async #write(request: HttpRequest, reply: Reply): Promise<void> {
    const { res } = request;
    const { status, body } = reply;
    const headers = this.headersOf(request, reply);
    const isHead = request.method === "HEAD";
    if (status === 204 || status === 304) {
      if (body instanceof Readable) close(body);
      delete headers["content-length"];
      res.writeHead(status, headers);
      res.end();
    } else if (body instanceof Readable) {
      await this.#stream(request, body, () => res.writeHead(status, headers));
    } else {
      const length = body === null ? 0 : Buffer.byteLength(body);
      if (body !== null || !isHead) headers["content-length"] = String(length);
      if (length > BUFFERED) this.#dropIfStalled(res);
      res.writeHead(status, headers);
      if (body === null || isHead) res.end();
      else res.end(body);
    }
  }

  /**
   * Resolves when the body is sent or the client has gone, and rejects when the source fails. The headers wait for the
   * first chunk, so that a source which fails at once can still be answered with an error page.
   */
  async #stream({ req, res }: HttpRequest, source: Readable, writeHead: () => void): Promise<void> {
    if (req.method === "HEAD") {
      close(source);
      writeHead();
      return void res.end();
    }
    const { socket } = req;
    const gone = new AbortController();
    const leave = (): void => {
      gone.abort();
      source.destroy();
    };
    // A response that waits its turn behind another hears nothing of its socket.
    socket.once("close", leave);
    res.once("close", leave);
    if (socket.destroyed) leave();
    this.#dropIfStalled(res);
    // A source that is longer or shorter than it promised would corrupt the next response on the connection.
    res.strictContentLength = true;
    try {
      for await (const chunk of source) {
        if (!res.headersSent) writeHead();
        if (!res.write(chunk)) await once(res, "drain", { signal: gone.signal });
      }
      if (!res.headersSent) writeHead();
      res.end();
    } catch (error) {
      if (!gone.signal.aborted) throw error;
    } finally {
      socket.off("close", leave);
    }
  }

  #dropIfStalled(res: ServerResponse): void {
    // The test client has no socket, and its stand-in for this timer would keep the process alive.
    if (!(res.socket instanceof Socket)) return;
    res.setTimeout(this.config.limits.idleTimeout, () => {
      if (res.writableLength > 0) res.destroy();
    });
  }

  /** Once the headers are out, only a broken connection tells the client that the body is not whole. */
  #abort(request: HttpRequest, error: unknown, reply?: Reply): void {
    this.log.error({ requestId: request.id, err: error }, "The response failed while it was being sent.");
    request.res.destroy();
    this.#end(request, 500, reply);
  }

  #end(request: HttpRequest, status: number, reply?: Reply): void {
    discardRest(request.req, status === 413 ? this.config.limits.requestTimeout : undefined);
    this.record(request, status, reply);
  }
}

/** A file that is still being opened may yet fail, and an error with no listener ends the process. */
function close(source: Readable): void {
  source.on("error", () => {}).destroy();
}
