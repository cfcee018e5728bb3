import { text } from "node:stream/consumers";
import { testClient } from "awning/testing";
import { handlerWith, reply } from "../http/site.js";

const html = (body) => reply(`<!doctype html>${body}`, { headers: { "content-type": "text/html; charset=utf-8" } });

/** Serves `markup` at /, and answers any other path with what it was sent. */
export function showing(markup) {
  return async ({ head, body }) => {
    if (head.rawPath === "/") return html(markup);
    const sent = [];
    for (const [name, values] of [...head.query, ...body.params]) {
      for (const value of values) {
        sent.push([name, typeof value === "string" ? value : [value.name, value.type, await text(value.stream())]]);
      }
    }
    const headers = ["sec-fetch-site", "origin", "accept-language", "cookie"].map((name) => [name, head.header(name)]);
    const echo = {
      method: head.method,
      path: head.rawPath,
      sent,
      json: body.json,
      headers: Object.fromEntries(headers),
    };
    return reply(JSON.stringify(echo), { headers: { "content-type": "text/plain; charset=utf-8" } });
  };
}

/** A client for the HTTP layer alone, so that a test controls every byte of the page. */
export async function clientOf(respond, options) {
  const { handler, config } = await handlerWith({ respond });
  return testClient({ handler, config, observe: () => () => {} }, options);
}

export const pageWith = async (markup) => (await clientOf(showing(markup))).get("/");
