import { once } from "node:events";
import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { action, createApp, field, json, middleware } from "awning";
import { exporting } from "../support/exporting.js";
import { folderWith } from "../support/folder.js";

export const SECRET = "a".repeat(32);
export const FORM = { "content-type": "application/x-www-form-urlencoded" };
export const JSON_TYPE = { "content-type": "application/json" };
export const MULTIPART = { "content-type": "multipart/form-data; boundary=BOUNDARY" };

const LIMITS = { upload: 1_000_000, body: 100_000, fields: 100, files: 5, depth: 4 };

/** A resolution that sends exactly this. */
export const reply = (body, { status = 200, headers = {} } = {}) => ({
  execute({ response }) {
    response.status = status;
    response.send("text/plain", body);
    for (const [name, value] of Object.entries(headers)) response.header(name, value);
  },
});

/** Answers with what was read of the parameters `a` and `b`, and of the files `f`. */
async function echo({ request, form }) {
  const { base, path, origin, address, bodyKind } = request;
  const describe = async (file) => ({ ...file.toJSON(), content: (await buffer(file.stream())).toString("latin1") });
  const files = await Promise.all(form.f.map(describe));
  return json({ base, path, origin, address, bodyKind, a: request.params("a"), b: request.params("b"), files });
}

/** An application in which `respond` answers at / and at /echo/{anything}. */
export async function applicationWith(options = {}) {
  const { respond = echo, fields = { f: field.list(field.file()) }, limits, secrets = [SECRET] } = options;
  const lines = [];
  const writer = (level) => (details, message) => lines.push({ level, message, ...details });
  const events = { answer: { method: ["GET", "POST"], handle: respond, transaction: false } };
  const at = (url) => exporting(action({ url, fields, events, meta: { crossSite: true } }));
  const root = folderWith({ "actions/home.js": at("/"), "actions/echo.js": at("/echo/{anything}"), ...options.files });
  const before = { ...process.env };
  Object.assign(process.env, { AWNING_SECRET: secrets[0], AWNING_OLD_SECRETS: secrets.slice(1).join(",") });
  try {
    const app = await createApp({
      root,
      dataFolder: options.dataFolder ?? join(root, "data"),
      development: options.development,
      config: { database: "data/test.db", durability: "normal", limits: { ...LIMITS, ...limits }, ...options.config },
      log: Object.fromEntries(["debug", "info", "warn", "error"].map((level) => [level, writer(level)])),
      extensions: [
        ...(options.middleware ?? []).map((handle, order) => middleware({ name: `number-${order}`, order, handle })),
        ...(options.extensions ?? []),
      ],
    });
    lines.length = 0;
    const uploads = join(app.config.dataFolder, "uploads");
    return { app, root, lines, uploads, temporaryFiles: () => (existsSync(uploads) ? readdirSync(uploads) : []) };
  } finally {
    for (const name of ["AWNING_SECRET", "AWNING_OLD_SECRETS"]) {
      if (name in before) process.env[name] = before[name];
      else delete process.env[name];
    }
  }
}

/** Call in a `describe`. Gives a function that starts a server, alone or in a `host`, which is closed after the test. */
export function useServers() {
  const closers = [];
  afterEach(() => Promise.all(closers.splice(0).map((close) => close())));
  return async ({ host, ...options } = {}) => {
    const site = await applicationWith(options);
    closers.push(site.app.close);
    let port;
    if (host) {
      const server = createServer(host(site.app.handler)).listen(0, "127.0.0.1");
      await once(server, "listening");
      closers.push(() => server.close().closeAllConnections());
      ({ port } = server.address());
    } else ({ port } = await site.app.listen(0, "127.0.0.1"));
    const send = (path, more) => exchange(port, path, more);
    return { ...site, port, send, post: (headers, body) => send("/", { method: "POST", headers, body }) };
  };
}

/** The status and the key of the message with which a request was refused. */
export const refusalOf = ({ status, json }) => [status, json?.errors?.[0].key];

/** Unlike fetch, this sends the path and the headers as they are, and does not unpack the answer. */
export async function exchange(port, path, { body, ...options } = {}) {
  const req = request({
    host: "127.0.0.1",
    port,
    path,
    agent: false,
    ...options,
    headers: { connection: "keep-alive", accept: "application/json", ...options.headers },
  });
  const [res] = await once(req.end(body), "response");
  req.on("error", () => {});
  const bytes = await buffer(res).finally(() => req.destroy());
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
  return `POST / HTTP/1.1\r\nhost: localhost\r\naccept: application/json\r\ncontent-type: ${headers["content-type"]}\r\ncontent-length: ${length}\r\n\r\n`;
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
