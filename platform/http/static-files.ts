import type { Stats } from "node:fs";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";
import { LRUCache } from "lru-cache";
import parseRange from "range-parser";
import type { Dispatcher, Reply, RequestHead } from "../actions/transport.js";
import { fileOf, fingerprintOf, listAssets, type Asset, type StaticFolder } from "./assets.js";
import { refusal } from "./refusals.js";
import { sirvReply } from "./sirv-reply.js";

type Encoding = "br" | "gzip";

interface Compressed {
  readonly headers: Record<string, string>;
  readonly body: Buffer;
}

const COMPRESSIBLE = /\.(css|m?js|json|map|html?|svg|txt|xml|csv|md|webmanifest|wasm|ttf|otf|ico)$/i;
const SMALLEST_COMPRESSED = 256;
const LARGEST_COMPRESSED = 4 * 1024 * 1024;
const KEPT_BYTES = 16 * 1024 * 1024;

/** The files of the public folders. Finding that a request is not for one costs a look-up in a map. */
export class StaticFiles {
  #assets: Map<string, Asset>;
  readonly #fingerprints = new WeakMap<Asset, { stamp: string; fingerprint: string }>();
  readonly #compressed = new LRUCache<string, Compressed, { asset: Asset; encoding: Encoding }>({
    maxSize: KEPT_BYTES,
    sizeCalculation: ({ body }) => body.length,
    fetchMethod: (_key, _stale, { context }) => compress(context.asset, context.encoding),
    ignoreFetchAbort: true,
  });

  constructor(
    private readonly statics: readonly StaticFolder[],
    private readonly development: boolean,
    private readonly dispatcher: Dispatcher,
  ) {
    this.#assets = listAssets(statics);
  }

  /** Undefined when no file lies at the request's path. */
  answer(head: RequestHead): Promise<Reply> | undefined {
    const path = head.rawPath.includes("%") ? decodeURIComponent(head.rawPath) : head.rawPath;
    if (this.development && !this.#assets.has(path)) this.#assets = listAssets(this.statics);
    const asset = this.#assets.get(path);
    const stats = asset && fileOf(asset);
    return stats && this.#reply(head, asset, stats);
  }

  async #reply(head: RequestHead, asset: Asset, stats: Stats): Promise<Reply> {
    if (head.method !== "GET" && head.method !== "HEAD") return this.#refuseMethod(head);
    const fingerprint = this.#fingerprint(asset, stats);
    const range = rangeOf(head, fingerprint, stats.size);
    const compressible = isCompressible(asset, stats);
    const encoding = compressible && range === undefined ? encodingOf(head) : undefined;
    // During a deploy, a page from one release may ask a node of another for its files.
    const isPinned = head.query.get("v")?.[0] === fingerprint && !this.development;
    const caching = {
      etag: encoding ? `"${fingerprint}-${encoding}"` : `"${fingerprint}"`,
      "cache-control": isPinned ? "public, max-age=31536000, immutable" : "no-cache",
      ...(compressible && { vary: "Accept-Encoding" }),
    };
    if (head.header("if-none-match")?.includes(caching.etag)) return replyOf(304, caching, null);
    if (range === null) return replyOf(416, { "content-range": `bytes */${stats.size}` }, null);
    if (encoding) {
      const key = `${caching.etag}${asset.name}`;
      const { headers, body } = await this.#compressed.forceFetch(key, { context: { asset, encoding } });
      return replyOf(200, { ...headers, ...caching }, body);
    }
    const { status, headers, body } = sirvReply(asset, range);
    return replyOf(status, { ...headers, ...caching, "accept-ranges": "bytes" }, body);
  }

  async #refuseMethod(head: RequestHead): Promise<Reply> {
    const reply = await this.dispatcher.refuse(head, refusal("method", head.method));
    reply.headers.allow = "GET, HEAD";
    return reply;
  }

  #fingerprint(asset: Asset, stats: Stats): string {
    const stamp = `${stats.size} ${stats.ctimeMs}`;
    const known = this.#fingerprints.get(asset);
    if (known?.stamp === stamp) return known.fingerprint;
    const fingerprint = fingerprintOf(asset, stats);
    this.#fingerprints.set(asset, { stamp, fingerprint });
    return fingerprint;
  }
}

function replyOf(status: number, headers: Reply["headers"], body: Reply["body"]): Reply {
  return { status, headers, body, cookies: [] };
}

function isCompressible({ name }: Asset, { size }: Stats): boolean {
  return size >= SMALLEST_COMPRESSED && size <= LARGEST_COMPRESSED && COMPRESSIBLE.test(name);
}

function encodingOf(head: RequestHead): Encoding | undefined {
  const offers = (head.header("accept-encoding") ?? "").toLowerCase().replaceAll(" ", "").split(",");
  const accepted = offers.filter((offer) => !/;q=0(\.0*)?$/.test(offer)).map((offer) => offer.split(";")[0]);
  return (["br", "gzip"] as const).find((encoding) => accepted.includes(encoding));
}

/** The range in the one form that sirv reads correctly; undefined for the whole file; null for none of it. */
function rangeOf(head: RequestHead, fingerprint: string, size: number): string | null | undefined {
  const header = head.header("range");
  const condition = head.header("if-range");
  if (!header?.startsWith("bytes=") || (condition && condition !== `"${fingerprint}"`)) return undefined;
  const ranges = parseRange(size, header, { combine: true });
  if (ranges === -1) return null;
  if (ranges === -2 || ranges.length > 1) return undefined;
  // sirv takes an end of 0 for no end, so the first byte alone is answered with the whole file, as HTTP allows.
  return ranges[0]!.end === 0 ? undefined : `bytes=${ranges[0]!.start}-${ranges[0]!.end}`;
}

async function compress(asset: Asset, encoding: Encoding): Promise<Compressed> {
  const { headers, body } = sirvReply(asset);
  const content = await buffer(body);
  // Brotli's highest quality takes seconds for a megabyte, and the first visitor would wait for it.
  const packed = await (encoding === "br"
    ? promisify(brotliCompress)(content, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } })
    : promisify(gzip)(content, { level: 9 }));
  return { headers: { ...headers, "content-encoding": encoding }, body: packed };
}
