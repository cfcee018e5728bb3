import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../app/loading/files.js";
import { type Html, html } from "../../support/html.js";

const SCRIPT = "/_awning/dev/reload.js";
const EVENTS = "/_awning/dev/events";
/** The application serves its own, but not while it fails to start. */
export const STYLESHEET = "/_awning/dev/awning.css";

const SOURCE = `{
  let { version, style, method } = document.currentScript.dataset;
  // Reloading the answer to a post would post again, so that goes back to the page with the form.
  const reload = () => (method === "GET" ? location.reload() : location.replace(document.referrer || location.pathname));
  // The page stays, with whatever is typed in it.
  const restyle = ({ data }) => {
    if (data === style) return;
    style = data;
    for (const link of document.querySelectorAll("link[rel=stylesheet]")) {
      const url = new URL(link.href);
      url.searchParams.set("changed", style);
      if (url.origin === location.origin) link.href = url;
    }
  };
  let events;
  // A browser allows six connections to a site, so a hidden tab holds none.
  const listen = () => {
    events?.close();
    if (document.hidden) return;
    events = new EventSource("${EVENTS}");
    events.onmessage = ({ data }) => data !== version && reload();
    events.addEventListener("style", restyle);
  };
  document.addEventListener("visibilitychange", listen);
  listen();
}`;

/** Tells browsers that their page came from an earlier version of the application. */
export class Reloader {
  #version = randomUUID();
  #styleVersion = randomUUID();
  readonly #listeners = new Set<ServerResponse>();

  /** Whether the request was for one of the reloader's own URLs. */
  answer({ url }: IncomingMessage, res: ServerResponse): boolean {
    const start = (type: string) => res.writeHead(200, { "content-type": type, "cache-control": "no-store" });
    if (url === SCRIPT) start("text/javascript").end(SOURCE);
    else if (url === STYLESHEET) start("text/css").end(readFileSync(join(PACKAGE_ROOT, "layouts/public/awning.css")));
    else if (url === EVENTS) this.#add(start("text/event-stream"));
    else return false;
    return true;
  }

  /** A file and not an inline script, which the content security policy would refuse. */
  scriptFor({ method }: IncomingMessage): Html {
    return html`<script src="${SCRIPT}" data-version="${this.#version}" data-style="${this.#styleVersion}" data-method="${method}"></script>`;
  }

  reload(): void {
    this.#version = randomUUID();
    for (const res of this.#listeners) this.#tell(res);
  }

  /** Has open pages fetch their stylesheets again. */
  restyle(): void {
    this.#styleVersion = randomUUID();
    for (const res of this.#listeners) this.#tell(res);
  }

  close(): void {
    for (const res of this.#listeners) res.destroy();
  }

  #add(res: ServerResponse): void {
    this.#listeners.add(res);
    res.once("close", () => this.#listeners.delete(res));
    this.#tell(res);
  }

  #tell(res: ServerResponse): void {
    res.write(`retry: 500\ndata: ${this.#version}\n\nevent: style\ndata: ${this.#styleVersion}\n\n`);
  }
}
