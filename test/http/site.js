import { once } from "node:events";
import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { request } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { Refusal } from "#platform/actions/transport.js";
import { RefusedFile } from "#platform/forms/input.js";
import { createHandler } from "#platform/http/handler.js";
import { listen } from "#platform/http/server.js";
import { folderWith } from "../support/folder.js";

export const SECRET = "a".repeat(32);
export const FORM = { "content-type": "application/x-www-form-urlencoded" };
export const JSON_TYPE = { "content-type": "application/json" };
export const MULTIPART = { "content-type": "multipart/form-data; boundary=BOUNDARY" };

const LIMITS = {
  upload: 1_000_000,
  body: 100_000,
  fields: 100,
  files: 5,
  depth: 4,
  headersTimeout: 20_000,
  idleTimeout: 20_000,
  requestTimeout: 20_000,
};

export const reply = (body, more) => ({ status: 200, headers: {}, cookies: [], body, ...more });

/** Answers with what the HTTP layer read. */
async function echo({ head, body, ticket }) {
  const describe = async (value) => {
    if (typeof value === "string") return value;
    if (value instanceof RefusedFile) return { refused: value.name, limit: value.limit };
    return { ...value.toJSON(), content: (await buffer(value.stream())).toString("latin1") };
  };
  const params = [];
  for (const [name, values] of body.params) params.push([name, await Promise.all(values.map(describe))]);
  const { base, rawPath, origin, address } = head;
  const query = Object.fromEntries(head.query);
  return reply(
    JSON.stringify({ ...body, params: Object.fromEntries(params), base, rawPath, origin, address, query, ticket }),
  );
}

/** The HTTP layer alone. `respond` stands for the actions, and answers every path but those under /missing. */
export async function handlerWith({ respond = echo, limits, config: settings, ...options } = {}) {
  const lines = [];
  const writer = (level) => (details, message) => lines.push({ level, message, ...details });
  const config = {
    dataFolder: folderWith(),
    basePath: "",
    trustProxy: [],
    headers: {},
    session: { cookie: "awning", absolute: 3_600_000 },
    limits: { ...LIMITS, ...limits },
    ...settings,
  };
  const handler = await createHandler({
    config,
    log: Object.fromEntries(["debug", "info", "warn", "error"].map((level) => [level, writer(level)])),
    dispatcher: {
      route: (head) =>
        head.rawPath.startsWith("/missing") ? undefined : async (body, ticket) => respond({ head, body, ticket }),
      refuse: (_head, error) =>
        error instanceof Refusal
          ? reply(JSON.stringify({ key: error.key, params: error.params }), { status: error.status })
          : reply(JSON.stringify({ error: error.message }), { status: 500 }),
    },
    secrets: [SECRET],
    statics: [],
    middleware: [],
    ready: async () => true,
    ...options,
  });
  const uploads = join(config.dataFolder, "uploads");
  return { handler, config, lines, uploads, temporaryFiles: () => (existsSync(uploads) ? readdirSync(uploads) : []) };
}

/** Call in a `describe`. Gives a function that starts a server, which is closed after each test. */
export function useSites() {
  const servers = [];
  afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));
  return async ({ host = (handler) => handler, grace = 200, ...options } = {}) => {
    const site = await handlerWith(options);
    const server = await listen(host(site.handler), { port: 0, host: "127.0.0.1", limits: site.config.limits, grace });
    servers.push(server);
    const send = (path, more) => exchange(server.port, path, more);
    return { ...site, ...server, send, post: (headers, body) => send("/", { method: "POST", headers, body }) };
  };
}

/** Unlike fetch, this sends the path and the headers as they are, and does not unpack the answer. */
export async function exchange(port, path, { body, ...options } = {}) {
  const req = request({
    host: "127.0.0.1",
    port,
    path,
    agent: false,
    ...options,
    headers: { connection: "keep-alive", ...options.headers },
  });
  const [res] = await once(req.end(body), "response");
  req.on("error", () => {});
  const bytes = await buffer(res);
  const text = bytes.toString();
  return {
    status: res.statusCode,
    headers: res.headers,
    bytes,
    text,
    json: /^\{/.test(text) ? JSON.parse(text) : undefined,
  };
}

/** A bare connection. `answer` is all that the server sent before it closed. */
export async function openSocket(port) {
  const socket = connect(port, "127.0.0.1");
  let received = "";
  socket.on("data", (chunk) => (received += chunk)).on("error", () => {});
  const answer = new Promise((resolve) => socket.on("close", () => resolve(received)));
  await once(socket, "connect");
  return { socket, answer };
}

export function postHead(headers, length) {
  return `POST / HTTP/1.1\r\nhost: localhost\r\ncontent-type: ${headers["content-type"]}\r\ncontent-length: ${length}\r\n\r\n`;
}

/** Each part is `[parameters of its disposition, content, further headers]`. */
export function multipart(...parts) {
  const pieces = parts.flatMap(([disposition, content, ...headers]) => [
    ["--BOUNDARY", `Content-Disposition: form-data; ${disposition}`, ...headers, "", ""].join("\r\n"),
    content,
    "\r\n",
  ]);
  return Buffer.concat([...pieces, "--BOUNDARY--\r\n"].map((piece) => Buffer.from(piece)));
}

export async function eventually(isSo) {
  for (let tries = 0; !isSo(); tries++) {
    if (tries === 2000) throw new Error(`Never came true: ${isSo}`);
    await sleep(5);
  }
}

/** The files below `folder` that this process holds open, where the system tells. */
export function openFilesIn(folder) {
  if (!existsSync("/proc/self/fd")) return [];
  const targetOf = (fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`);
    } catch {
      return "";
    }
  };
  return readdirSync("/proc/self/fd")
    .map(targetOf)
    .filter((path) => path.startsWith(folder));
}
