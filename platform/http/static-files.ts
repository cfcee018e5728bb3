import type { Stats } from "node:fs";
import { access, constants as fileModes, readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";
import { LRUCache } from "lru-cache";
import { lookup } from "mrmime";
import sirv from "sirv";
import type { Reply } from "../actions/transport.js";
import { type ByteRange, failedCondition, requestedRanges } from "../support/conditional-requests.js";
import { fileOf, fingerprintOf, listAssets, type Asset, type StaticFolder } from "./assets.js";
import { refusal } from "./refusals.js";
import type { HttpRequest } from "./request.js";
import type { Sender } from "./send.js";

type Compression = "br" | "gzip";

interface StaticFile {
  readonly asset: Asset;
  readonly stats: Stats;
}

const COMPRESSIBLE = /\.(css|m?js|json|map|html?|svg|txt|xml|csv|md|webmanifest|wasm|ttf|otf|ico)$/i;
const SMALLEST_COMPRESSED = 256;
const LARGEST_COMPRESSED = 4 * 1024 * 1024;
const CACHE_SIZE = 16 * 1024 * 1024;

/**
 * The files of the public folders. sirv sends them. This adds what it lacks: an ETag that is the same on every node,
 * conditional requests, the ranges that it misreads, and compression.
 */
export class StaticFiles {
  #assets: Map<string, Asset>;
  readonly #fingerprints = new WeakMap<Asset, { stamp: string; fingerprint: string }>();
  readonly #compressed = new LRUCache<string, Buffer, { asset: Asset; compression: Compression }>({
    maxSize: CACHE_SIZE,
    sizeCalculation: (bytes) => bytes.length,
    fetchMethod: (_key, _stale, { context }) => compress(context.asset, context.compression),
    ignoreFetchAbort: true,
  });

  constructor(
    private readonly statics: readonly StaticFolder[],
    private readonly development: boolean,
    private readonly sender: Sender,
  ) {
    this.#assets = listAssets(statics);
  }

  find(rawPath: string): StaticFile | undefined {
    const path = rawPath.includes("%") ? decodeURIComponent(rawPath) : rawPath;
    if (this.development && !this.#assets.has(path)) this.#assets = listAssets(this.statics);
    const asset = this.#assets.get(path);
    const stats = asset && fileOf(asset);
    return stats && { asset, stats };
  }

  async serve(request: HttpRequest, file: StaticFile): Promise<void> {
    const { sender } = this;
    const { asset, stats } = file;
    if (request.method !== "GET" && request.method !== "HEAD") {
      return sender.refuse(request, refusal("method", request.method), { allow: "GET, HEAD" });
    }
    const fingerprint = this.#fingerprint(file);
    const plainTag = `"${fingerprint}"`;
    const lastModified = stats.mtime.toUTCString();
    const ranges = requestedRanges(request, stats.size, { etag: plainTag, lastModified });
    const wantsPlain = ranges !== undefined || request.header("if-match")?.includes(plainTag);
    const compression = isCompressible(file) && !wantsPlain ? acceptedCompression(request) : undefined;
    const etag = compression ? `"${fingerprint}-${compression}"` : plainTag;
    // During a deploy, a page from one release may ask a node of another for its files.
    const isPinned = request.query.get("v")?.[0] === fingerprint && !this.development;
    const headers: Reply["headers"] = {
      etag,
      "cache-control": isPinned ? "public, max-age=31536000, immutable" : "no-cache",
      ...(isCompressible(file) && { vary: "Accept-Encoding" }),
    };

    const failure = failedCondition(request, { etag, lastModified });
    if (failure) return sender.send(request, replyOf(failure, failure === 304 ? headers : { etag }));
    if (ranges?.length === 0) return sender.send(request, replyOf(416, { "content-range": `bytes */${stats.size}` }));
    headers["content-type"] = contentTypeOf(asset);
    if (compression) {
      const body = await this.#compressed.forceFetch(etag + asset.name, { context: { asset, compression } });
      Object.assign(headers, { "content-encoding": compression, "last-modified": lastModified });
      return sender.send(request, replyOf(200, headers, body));
    }
    headers["accept-ranges"] = "bytes";
    await this.#sendWithSirv(request, file, headers, ranges?.length === 1 ? ranges[0] : undefined);
  }

  async #sendWithSirv(request: HttpRequest, file: StaticFile, own: Reply["headers"], range?: ByteRange): Promise<void> {
    const { req, res } = request;
    const { folder, name } = file.asset;
    // sirv writes the headers before it opens the file, and after that there can be no error page.
    await access(join(folder, name), fileModes.R_OK);
    // sirv prefers the headers that are set already.
    const headers = this.sender.headersOf(request, replyOf(200, own));
    // It takes the download x.tar.gz for an encoding of x.tar, which browsers would unpack. An empty list sends nothing.
    if (/\.(gz|br)$/.test(name)) headers["content-encoding"] = [];
    for (const [header, value] of Object.entries(headers)) res.setHeader(header, value);

    const asked = { url: req.url, range: req.headers.range };
    // It takes an end of 0 for no end, so the first byte alone is answered with the whole file, as HTTP allows.
    const isReadable = range !== undefined && (range.end > 0 || file.stats.size === 1);
    req.url = encodeURI(name);
    if (asked.range) req.headers.range = isReadable ? `bytes=${range.start}-${range.end}` : "";
    let source: Readable | undefined;
    res.once("pipe", (stream: Readable) => (source = stream));
    try {
      // `dev` makes it look at the disk. With its own list, a request for a deleted file ends the process.
      sirv(folder, { dev: true, extensions: [] })(req, res, () => {});
    } finally {
      req.url = asked.url;
      if (asked.range) req.headers.range = asked.range;
    }
    if (source === undefined) throw new Error(`The static file ${name} changed while it was being served.`);
    // Its pipe handles no errors, and leaves the file open when the client goes away.
    await this.sender.sendBody(request, source.unpipe(res));
  }

  #fingerprint({ asset, stats }: StaticFile): string {
    const stamp = `${stats.size} ${stats.ctimeMs}`;
    const known = this.#fingerprints.get(asset);
    if (known?.stamp === stamp) return known.fingerprint;
    const fingerprint = fingerprintOf(asset, stats);
    this.#fingerprints.set(asset, { stamp, fingerprint });
    return fingerprint;
  }
}

function replyOf(status: number, headers: Reply["headers"], body: Reply["body"] = null): Reply {
  return { status, headers, body, cookies: [] };
}

/** sirv gives a charset to HTML alone, and an empty type to a file that it does not know. */
function contentTypeOf({ name }: Asset): string {
  const type = lookup(name) ?? "application/octet-stream";
  return type.startsWith("text/") ? `${type}; charset=utf-8` : type;
}

function isCompressible({ asset, stats: { size } }: StaticFile): boolean {
  return size >= SMALLEST_COMPRESSED && size <= LARGEST_COMPRESSED && COMPRESSIBLE.test(asset.name);
}

function acceptedCompression(request: HttpRequest): Compression | undefined {
  const offers = (request.header("accept-encoding") ?? "").toLowerCase().replaceAll(" ", "").split(",");
  const accepted = offers.filter((offer) => !/;q=0(\.0*)?$/.test(offer)).map((offer) => offer.split(";")[0]);
  return (["br", "gzip"] as const).find((compression) => accepted.includes(compression));
}

async function compress({ folder, name }: Asset, compression: Compression): Promise<Buffer> {
  const content = await readFile(join(folder, name));
  // Brotli's highest quality takes seconds for a megabyte, and the first visitor would wait for it.
  return compression === "br"
    ? promisify(brotliCompress)(content, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } })
    : promisify(gzip)(content, { level: 9 });
}
