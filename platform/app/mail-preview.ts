// Shows the `.eml` files in the browser, under `awning dev` only.
import { readdir, readFile } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import type { Email } from "postal-mime";
import type { Middleware } from "../http/handler.js";
import { type Html, html } from "../support/html.js";

export const PREVIEW_PATH = "/_awning/mail";
const LATEST = 100;
const PAGE_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'";
/** A message's HTML runs no script and loads nothing. Its links open in the whole window. */
const BODY_POLICY = "sandbox allow-top-navigation-by-user-activation; default-src 'none'; style-src 'unsafe-inline'";

/** `address` gives the list's own path, with the application's base path. */
export function mailPreview(folder: string, address: string): Middleware {
  async function read(name: string): Promise<Email> {
    const { default: PostalMime } = await import("postal-mime");
    return PostalMime.parse(await readFile(join(folder, name)));
  }

  return async (req, res, next) => {
    const [path, search] = (req.url ?? "").split("?");
    if (req.method !== "GET" || (path !== PREVIEW_PATH && path !== address)) return next();
    const query = new URLSearchParams(search);
    const names = (await readdir(folder).catch(() => []))
      .filter((name) => name.endsWith(".eml"))
      .sort()
      .reverse();
    const name = names.find((each) => each === query.get("file"));
    if (!name) {
      const latest = await Promise.all(names.slice(0, LATEST).map(async (each) => [each, await read(each)] as const));
      return sendPage(res, address, "Mail", listOf(latest, folder));
    }

    const mail = await read(name);
    const attachment = mail.attachments[Number(query.get("attachment") ?? NaN)];
    if (attachment) {
      const disposition = `attachment; filename*=UTF-8''${encodeURIComponent(attachment.filename ?? "file")}`;
      res.setHeader("content-disposition", disposition);
      return send(res, "application/octet-stream", Buffer.from(attachment.content as ArrayBuffer), BODY_POLICY);
    }
    if (query.has("html"))
      return send(res, "text/html; charset=utf-8", `${mail.html}<base target="_top">`, BODY_POLICY);
    sendPage(res, address, mail.subject ?? "Mail", messageOf(mail, linkTo(name)));
  };
}

const linkTo = (name: string): string => `?file=${encodeURIComponent(name)}`;
const recipientsOf = ({ to = [] }: Email): string => to.map(({ address }) => address).join(", ");

function listOf(messages: readonly (readonly [name: string, mail: Email])[], folder: string): Html {
  const items = messages.map(
    ([name, mail]) =>
      html`<li><a href="${linkTo(name)}">${mail.subject || "No subject"}</a><br />${recipientsOf(mail)} · ${mail.date}</li>`,
  );
  return html`<p>These messages were not sent. They are files in <code>${folder}</code>.</p>
    ${items.length ? html`<ul>${items}</ul>` : html`<p>There are none yet.</p>`}`;
}

function messageOf(mail: Email, link: string): Html {
  const files = mail.attachments.map(
    ({ filename }, index) => html`<p><a href="${link}&attachment=${index}">${filename}</a></p>`,
  );
  return html`<p>To ${recipientsOf(mail)}, from ${mail.from?.address} · <a href="?">All mail</a></p>
    ${files}
    <iframe title="The message as HTML" src="${link}&html" style="width: 100%; height: 24rem; background: white"></iframe>
    <h2>As text</h2>
    <pre style="white-space: pre-wrap">${mail.text}</pre>`;
}

function sendPage(res: ServerResponse, address: string, title: string, body: Html): void {
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title}</title>
        <link rel="stylesheet" href="${address.replace(/mail$/, "awning.css")}" />
      </head>
      <body>
        <main style="max-width: 48rem; margin: auto; padding: 1rem; overflow-wrap: anywhere"><h1>${title}</h1>${body}</main>
      </body>
    </html>`;
  send(res, "text/html; charset=utf-8", page.markup, PAGE_POLICY);
}

function send(res: ServerResponse, type: string, body: string | Buffer, policy: string): void {
  res.removeHeader("x-frame-options");
  res
    .writeHead(200, { "content-type": type, "content-security-policy": policy, "cache-control": "no-store" })
    .end(body);
}
