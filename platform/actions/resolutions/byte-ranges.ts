import { Readable } from "node:stream";
import parseRange from "range-parser";
import type { Context } from "../declare/context.js";
import { randomId } from "../session/keys.js";
import type { Validators } from "./stream.js";

/** Both ends are included. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export interface Content {
  readonly length: number | undefined;
  /** Whether `open` may be called more than once. */
  readonly reopens: boolean;
  open(range?: ByteRange): Uint8Array | Readable;
  discard(): void;
}

const MOST_RANGES = 16;

/** Sends the whole content, or the ranges that the request asks for. */
export function sendContent(context: Context, type: string, content: Content, validators: Validators): void {
  const { response } = context;
  const { length } = content;
  if (length === undefined) return response.send(type, content.open());
  response.header("accept-ranges", "bytes");

  const ranges = askedRanges(context, content, validators);
  const [first] = ranges ?? [];
  if (!ranges) {
    response.header("content-length", String(length));
    response.send(type, content.open());
  } else if (!first) {
    content.discard();
    response.status = 416;
    response.header("content-range", `bytes */${length}`);
  } else if (ranges.length === 1) {
    response.status = 206;
    response.header("content-range", `bytes ${first.start}-${first.end}/${length}`);
    response.header("content-length", String(first.end - first.start + 1));
    response.send(type, content.open(first));
  } else {
    const boundary = randomId();
    response.status = 206;
    const body = Readable.from(parts(content, type, ranges, boundary), { objectMode: false });
    response.send(`multipart/byteranges; boundary=${boundary}`, body);
  }
}

/** Undefined means the whole content, which is always a permitted answer. An empty list cannot be satisfied. */
function askedRanges(
  { request, response }: Context,
  content: Content,
  { etag, modified }: Validators,
): ByteRange[] | undefined {
  const header = request.header("range");
  if (!header?.startsWith("bytes=") || request.method !== "GET" || response.status !== 200) return undefined;
  const version = request.header("if-range");
  if (version !== undefined && version !== etag && version !== modified) return undefined;
  const length = content.length as number;
  // range-parser refuses a suffix longer than the content, which RFC 9110 reads as all of it.
  const bounded = header.replace(/(?<=[=,]\s*-)\d+/g, (count) => String(Math.min(Number(count), length)));
  const ranges = parseRange(length, bounded, { combine: true });
  if (typeof ranges === "number") return ranges === -1 ? [] : undefined;
  return ranges.length > (content.reopens ? MOST_RANGES : 1) ? undefined : ranges;
}

async function* parts(content: Content, type: string, ranges: ByteRange[], boundary: string): AsyncIterable<unknown> {
  for (const range of ranges) {
    yield `--${boundary}\r\nContent-Type: ${type}\r\nContent-Range: bytes ${range.start}-${range.end}/${content.length}\r\n\r\n`;
    const part = content.open(range);
    yield* part instanceof Uint8Array ? [part] : part;
    yield "\r\n";
  }
  yield `--${boundary}--\r\n`;
}

/** A range of a stream that cannot seek. */
export function sliceOf(source: Readable, range: ByteRange | undefined): Readable {
  if (!range) return source;
  async function* slice({ start, end }: ByteRange): AsyncIterable<Uint8Array> {
    let offset = 0;
    for await (const chunk of source as AsyncIterable<string | Uint8Array>) {
      const bytes = typeof chunk === "string" ? Buffer.from(chunk) : chunk;
      if (offset + bytes.length > start) yield bytes.subarray(Math.max(0, start - offset), end + 1 - offset);
      if ((offset += bytes.length) > end) return;
    }
  }
  return Readable.from(slice(range), { objectMode: false }).once("close", () => source.destroy());
}
