import { once } from "node:events";
import { createServer, STATUS_CODES, type Server, type ServerResponse } from "node:http";
import { Server as NetServer, type AddressInfo, type Socket } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Limits } from "../support/config.js";
import { AwningError, reasonOf } from "../support/errors.js";
import type { Handler } from "./handler.js";

export interface Listening {
  readonly url: string;
  readonly port: number;
  /** Takes no more connections, drops the idle ones, and gives requests in flight some time to finish. */
  close(): Promise<void>;
}

interface ListenOptions {
  readonly port: number;
  readonly host: string;
  readonly limits: Limits;
  /** How long `close` waits for requests in flight. */
  readonly grace?: number;
}

/** Each open connection, with its latest response. */
type Connections = Map<Socket, ServerResponse | undefined>;

// Longer than the minute for which load balancers keep a connection, so that they never reuse one as it closes.
const KEEP_ALIVE = 72_000;
// A busy proxy may be sending on a connection that looks idle, and cannot repeat a post that is cut off. On closing,
// such connections therefore stay until no request has come for this long. Any that is used ends with its answer.
const QUIET = 500;

// These come before there is a request, so there is no locale to word them in.
const CLIENT_ERRORS: Record<string, [number, string]> = {
  ERR_HTTP_REQUEST_TIMEOUT: [408, "The request took too long to arrive. Please try again."],
  HPE_HEADER_OVERFLOW: [431, "The address or the headers of the request are too long."],
};
const MALFORMED: [number, string] = [400, "The request is not valid HTTP."];

export async function listen(handler: Handler, options: ListenOptions): Promise<Listening> {
  const { host, limits, grace = 10_000 } = options;
  const connections: Connections = new Map();
  let lastArrival = -Infinity;
  const server = createServer(timeoutsOf(limits), (req, res) => {
    lastArrival = performance.now();
    connections.set(req.socket, res);
    if (!server.listening) res.shouldKeepAlive = false;
    handler(req, res);
  });
  server.on("connection", (socket) => {
    lastArrival = performance.now();
    connections.set(socket, undefined);
    socket.once("close", () => connections.delete(socket));
  });
  server.on("clientError", (error, socket) => answerClientError(error, socket as Socket, connections));
  await bind(server, options);

  const { port } = server.address() as AddressInfo;
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= drain(server, connections, grace, () => lastArrival));
  return { url: `http://${urlHost(host)}:${port}`, port, close };
}

function timeoutsOf({ headersTimeout, requestTimeout, idleTimeout }: Limits): Record<string, number> {
  return {
    headersTimeout,
    // The handler times a body itself and answers with a page. This catches the bodies that it does not read.
    requestTimeout: Math.max(requestTimeout + idleTimeout, headersTimeout),
    connectionsCheckingInterval: Math.min(1000, Math.ceil(headersTimeout / 4)),
    keepAliveTimeout: KEEP_ALIVE,
  };
}

async function bind(server: Server, { port, host }: ListenOptions): Promise<void> {
  try {
    await once(server.listen({ port, host }), "listening");
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === "EADDRINUSE") {
      throw new AwningError("AWN_PORT_UNAVAILABLE", `Port ${port} on ${host} is already in use.`, { cause });
    }
    const fix =
      code === "EACCES" || code === "ERR_SOCKET_BAD_PORT" ? undefined : "Set HOST to an address of this machine.";
    const what = `Port ${port} on ${host} cannot be opened: ${reasonOf(cause)}`;
    throw new AwningError("AWN_PORT_UNAVAILABLE", what, { cause, fix });
  }
}

function urlHost(host: string): string {
  if (host === "0.0.0.0" || host === "::") return "127.0.0.1";
  return host.includes(":") ? `[${host}]` : host;
}

function answerClientError(error: NodeJS.ErrnoException, socket: Socket, connections: Connections): void {
  const res = connections.get(socket);
  const isAnswered = res !== undefined && res.headersSent && !(res.writableFinished && res.req.complete);
  // Browsers open spare connections, and would take a 408 on one for the answer to their next request.
  if (!socket.writable || socket.bytesRead === 0 || isAnswered) return void socket.destroy();
  const [status, text] = CLIENT_ERRORS[error.code ?? ""] ?? MALFORMED;
  const lines = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    "content-type: text/plain; charset=utf-8",
    `content-length: ${text.length}`,
    "connection: close",
  ];
  socket.write(`${lines.join("\r\n")}\r\n\r\n${text}`);
  socket.destroySoon();
}

/** Connections that still wait in the kernel's queue would be reset. Node takes one in each turn of the event loop. */
async function acceptWaiting(server: Server): Promise<void> {
  let quietTurns = 0;
  const onConnection = (): void => void (quietTurns = 0);
  server.on("connection", onConnection);
  for (let turns = 0; quietTurns++ < 2 && turns < 1000; turns++) await nextTurn();
  server.off("connection", onConnection);
}

async function drain(
  server: Server,
  connections: Connections,
  grace: number,
  lastArrival: () => number,
): Promise<void> {
  await acceptWaiting(server);
  // The HTTP server's own close would cut off a response that is ended but not yet sent.
  const closed = new Promise((resolve) => NetServer.prototype.close.call(server, resolve));
  const dropIdle = (): void => {
    const isQuiet = performance.now() - lastArrival() > QUIET;
    for (const [socket, res] of connections) {
      if (isQuiet && (res ? res.writableFinished : socket.bytesRead === 0)) socket.destroy();
      else if (res) res.shouldKeepAlive = false;
    }
  };
  dropIdle();
  // After the poll phase, so that a request which has arrived is read first.
  const sweep = setInterval(() => setImmediate(dropIdle), 25);
  const deadline = setTimeout(() => server.closeAllConnections(), grace);
  await closed;
  clearInterval(sweep);
  clearTimeout(deadline);
  // Stops the timer with which Node looks for slow clients.
  server.close();
}
