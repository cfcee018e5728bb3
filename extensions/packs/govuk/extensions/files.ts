// Serves the package's files. As middleware, it stands in front of the application's interceptors, like static files.
import { hash } from "node:crypto";
import { extname } from "node:path";
import { gzipSync } from "node:zlib";
import { filter, middleware } from "awning";
import { FILES, version } from "../frontend.js";

const PREFIX = "/_awning/govuk/";
const TYPES: Readonly<Record<string, string>> = {
  ".css": "text/css",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".ico": "image/x-icon",
  ".woff": "font/woff",
  ".woff2": "font/woff2",
};

interface ServedFile {
  readonly type: string;
  readonly etag: string;
  readonly plain: Buffer;
  readonly gzipped: Buffer | undefined;
}

/** Each file is read when it is first asked for. */
const served = new Map<string, ServedFile>();

function fileNamed(name: string): ServedFile | undefined {
  const read = FILES.get(name);
  if (read && !served.has(name)) {
    const plain = read();
    const type = TYPES[extname(name)] ?? "application/octet-stream";
    const isText = type.startsWith("text/");
    served.set(name, {
      type: isText ? `${type}; charset=utf-8` : type,
      etag: `W/"${hash("sha256", plain).slice(0, 12)}"`,
      plain,
      gzipped: isText || type.endsWith("+xml") ? gzipSync(plain) : undefined,
    });
  }
  return served.get(name);
}

export const files = middleware({
  name: "govukFiles",
  order: -1000,
  handle({ url = "", method, headers }, res, next) {
    if (!url.startsWith(PREFIX) || (method !== "GET" && method !== "HEAD")) return next();
    const [name = "", query] = url.slice(PREFIX.length).split("?");
    const file = fileNamed(name);
    if (!file) return next();
    // A font's name holds a hash of its content.
    const isPinned = query === `v=${version}` || name.startsWith("assets/fonts/");
    const caching = {
      etag: file.etag,
      "cache-control": isPinned ? "public, max-age=31536000, immutable" : "no-cache",
      vary: "Accept-Encoding",
    };
    if (headers["if-none-match"]?.includes(file.etag)) return res.writeHead(304, caching).end();
    const takesGzip = /\bgzip\b(?!\s*;\s*q=0(?![.\d]*[1-9]))/.test(String(headers["accept-encoding"]));
    const body = (takesGzip && file.gzipped) || file.plain;
    res.writeHead(200, {
      ...caching,
      "content-type": file.type,
      "content-length": body.length,
      "x-content-type-options": "nosniff",
      ...(body !== file.plain && { "content-encoding": "gzip" }),
    });
    return res.end(method === "GET" ? body : undefined);
  },
});

/** `{{ "font.css" | govuk_url }}` */
export const url = filter({
  name: "govuk_url",
  filter: (name, { page }) => `${page.url(PREFIX + String(name))}?v=${version}`,
});
