import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { testClient } from "awning/testing";

/** A Node handler with no Awning in it. It serves `markup` at /, and answers any other path with what it was sent. */
export function showing(markup) {
  return async (req, res) => {
    const { pathname: path, searchParams } = new URL(req.url, "http://localhost");
    if (path === "/") return res.setHeader("content-type", "text/html; charset=utf-8").end(`<!doctype html>${markup}`);
    const type = req.headers["content-type"] ?? "";
    const body = new Response(await buffer(req), { headers: { "content-type": type } });
    const sent = [];
    for (const [name, value] of [...searchParams, ...(type.includes("form") ? await body.formData() : [])]) {
      sent.push([name, typeof value === "string" ? value : [value.name, value.type, await value.text()]]);
    }
    const headers = ["sec-fetch-site", "origin", "accept-language", "cookie"].map((name) => [name, req.headers[name]]);
    const json = type.includes("json") ? await body.json() : undefined;
    const echo = { method: req.method, path, sent, json, headers: Object.fromEntries(headers) };
    res.setHeader("content-type", "text/plain; charset=utf-8").end(JSON.stringify(echo));
  };
}

/** A client for a bare handler, so that a test controls every byte of the page. */
export const clientOf = (handler, options) => testClient({ handler, config: {}, observe: () => () => {} }, options);

export const pageWith = async (markup) => (await clientOf(showing(markup))).get("/");

export async function serve(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}
