import assert from "node:assert/strict";
import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { buffer } from "node:stream/consumers";
import { entriesOf, urlencoded } from "#platform/testing/entries.js";
import { Page } from "#platform/testing/page.js";

const ORIGIN = "http://site.test";
const RUN_ID = /\/([\da-z]{9}[\w-]{22})[\w-]{22}(\/|$)/;

/** One person, whose every request goes to the next node. Its pages are those of "awning/testing". */
export class Browser {
  cookie;
  #site;
  #turn = 0;
  #around;

  /** `around(send, request)` makes each request, and may make it again. */
  constructor(site, around = (send) => send()) {
    this.#site = site;
    this.#around = around;
  }

  post(url, values = {}) {
    const { type, body } = urlencoded(entriesOf(values));
    return this.request(url, { method: "POST", body, headers: { "content-type": type } });
  }

  /** A `url` that is only a path is sent exactly as given. */
  async request(url, { method = "GET", headers, body, follow = true } = {}) {
    const request = { path: url.replace(ORIGIN, ""), method, headers, body };
    const page = await this.#around(() => this.#send(request), request);
    const { location } = page.headers;
    return follow && location ? this.request(location) : page;
  }

  async #send({ path, method, headers, body }) {
    const { nodes, agent, tokens } = this.#site;
    const { port } = nodes[this.#turn++ % nodes.length];
    const all = { host: "site.test", accept: "text/html", "sec-fetch-site": "same-origin", cookie: this.cookie };
    const sent = Object.fromEntries(Object.entries({ ...all, ...headers }).filter(([, value]) => value !== undefined));
    const outgoing = httpRequest({ host: "127.0.0.1", port, agent, path, method, headers: sent });
    const [response] = await once(outgoing.on("error", () => {}).end(body), "response");
    const content = await buffer(response);

    const [, runId] = RUN_ID.exec(response.headers.location ?? "") ?? [];
    if (runId) tokens.add(runId);
    const cookie = response.headers["set-cookie"]?.find((each) => each.startsWith("awning="))?.split(";")[0];
    if (cookie) this.cookie = cookie;
    if (cookie?.length > 50) tokens.add(cookie.slice(-40));
    const answer = {
      url: new URL(ORIGIN + path),
      status: response.statusCode,
      headers: response.headers,
      body: content,
    };
    return new Page(answer, [], (...next) => this.request(...next));
  }
}

export function assertStatus(page, status) {
  if (page.status !== status) assert.fail(`${page.url} answered ${page.status}, not ${status}: ${page.text}`);
  return page;
}

/** The answer for a database that is away: it says so in words, and when to come back. */
export function assertInvitesRetry(page) {
  assertStatus(page, 503);
  assert.match(page.headers["retry-after"] ?? "", /^\d+$/);
  assert.match(page.text, /again/i);
}
