import { once } from "node:events";
import { type IncomingMessage, request, type ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import type { Html } from "../../support/html.js";

const WHOLE_DOCUMENT = /^\s*<(!doctype|html)/i;

/** Passes a request to the child at `url`, and its answer back. A page gets `script` at its end. */
export async function relay(req: IncomingMessage, res: ServerResponse, url: string, script: Html): Promise<void> {
  if (res.destroyed) return;
  const headers = { ...req.headers, "accept-encoding": "identity" };
  const outgoing = request(new URL(url).origin, { method: req.method, path: req.url, headers, agent: false });
  // The child may refuse a body and hang up before all of it is sent. The rest is read, so that the browser listens.
  outgoing.on("error", () => req.resume());
  res.once("close", () => outgoing.destroy());
  req.pipe(outgoing);

  const [answer] = (await once(outgoing, "response")) as [IncomingMessage];
  const passed = without(answer.headers, ["connection", "keep-alive", "transfer-encoding"]);
  if (!isPage(answer)) return pipeline(answer, res.writeHead(answer.statusCode as number, passed));

  // A stored page would name an old version, and reload for ever.
  const unstored = { ...without(passed, ["content-length", "etag", "last-modified"]), "cache-control": "no-store" };
  const isNavigation = req.headers["sec-fetch-dest"] === "document";
  return pipeline(withScript(answer, script, isNavigation), res.writeHead(answer.statusCode as number, unstored));
}

function without(headers: IncomingMessage["headers"], names: readonly string[]): IncomingMessage["headers"] {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !names.includes(name)));
}

function isPage({ headers }: IncomingMessage): boolean {
  const mustStayExact = ["content-encoding", "content-disposition", "content-range"].some((name) => name in headers);
  return !mustStayExact && (headers["content-type"]?.startsWith("text/html") ?? false);
}

/** A fragment that a page's own script fetched is left as it is. */
async function* withScript(
  body: AsyncIterable<Buffer>,
  script: Html,
  isNavigation: boolean,
): AsyncIterable<Buffer | string> {
  let isDocument: boolean | undefined;
  for await (const chunk of body) {
    isDocument ??= WHOLE_DOCUMENT.test(chunk.toString());
    yield chunk;
  }
  if (isNavigation || isDocument) yield script.markup;
}
