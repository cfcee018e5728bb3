import { ReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { Readable } from "node:stream";
import contentDisposition from "content-disposition";
import { UploadedFile } from "../../forms/input.js";
import {
  type ByteRange,
  failedCondition,
  requestedRanges,
  type Validators,
} from "../../support/conditional-requests.js";
import { Html } from "../../support/html.js";
import { randomText } from "../../support/random.js";
import type { Context, Resolution } from "../declare/context.js";

type Chunks = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/** A function opens the content, or the range of it that is asked for, only when it is needed. */
export type StreamBody = string | Html | Uint8Array | UploadedFile | Chunks | ((range?: ByteRange) => Chunks);

export interface StreamOptions {
  /** Makes the answer a download under this name. */
  readonly filename?: string;
  /** Lets the browser show a named file instead of saving it. No script in it runs. */
  readonly inline?: boolean;
  /** In bytes. Ranges need it, where the body does not tell it. */
  readonly length?: number;
  readonly lastModified?: Date;
  readonly etag?: string;
  readonly status?: number;
}

interface StreamContent {
  readonly length: number | undefined;
  /** Whether `open` may be called more than once. */
  readonly reopens: boolean;
  open(range?: ByteRange): Uint8Array | Readable;
  discard(): void;
}

const MOST_RANGES = 16;
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(;[\x20-\x7e]*)?$/;

export function stream(type: string, body: StreamBody, options: StreamOptions = {}): Resolution {
  // A stream that fails to open before anyone reads it must fail the request, not the process.
  if (body instanceof Readable) body.on("error", () => undefined);
  return {
    async execute(context) {
      const { request, response } = context;
      const content = await contentOf(body, options.length);
      const validators = writeValidators(context, options);
      if (options.status !== undefined) response.status = options.status;
      // After any other method the event has had its effect, and a failed condition would deny that.
      const isConditional = (request.method === "GET" || request.method === "HEAD") && response.status < 300;
      const failure = isConditional ? failedCondition(request, validators) : undefined;
      if (failure !== 412) writeDisposition(context, options);
      if (failure === undefined) return sendContent(context, contentType(type, body), content, validators);
      content.discard();
      response.status = failure;
    },
  };
}

function contentType(type: string, body: StreamBody): string {
  // The type of an upload is whatever its sender claimed.
  if (!MEDIA_TYPE.test(type)) return "application/octet-stream";
  const isText = typeof body === "string" || body instanceof Html;
  return isText && !/charset=/i.test(type) ? `${type}; charset=utf-8` : type;
}

async function contentOf(body: StreamBody, declared: number | undefined): Promise<StreamContent> {
  const nothing = (): void => undefined;
  if (typeof body === "string" || body instanceof Html || body instanceof Uint8Array) {
    const bytes = body instanceof Uint8Array ? body : Buffer.from(String(body));
    const open = (range?: ByteRange): Uint8Array => (range ? bytes.subarray(range.start, range.end + 1) : bytes);
    return { length: bytes.length, reopens: true, open, discard: nothing };
  }
  if (typeof body === "function") {
    // A function that takes no range gives the whole content each time.
    const open = (range?: ByteRange): Readable =>
      body.length ? readable(body(range)) : sliceOf(readable(body()), range);
    return { length: declared, reopens: true, open, discard: nothing };
  }
  if (body instanceof UploadedFile) {
    return { length: body.size, reopens: true, open: (range) => sliceOf(body.stream(), range), discard: nothing };
  }
  const source = readable(body);
  const length = declared ?? (await lengthOfFile(source));
  return { length, reopens: false, open: (range) => sliceOf(source, range), discard: () => void source.destroy() };
}

function readable(chunks: Chunks): Readable {
  return chunks instanceof Readable ? chunks : Readable.from(chunks, { objectMode: false });
}

async function lengthOfFile(source: Readable): Promise<number | undefined> {
  if (!(source instanceof ReadStream) || !source.path || source.readableEncoding) return undefined;
  const { start, end } = source as { start?: number; end?: number };
  const stats = await stat(source.path);
  return stats.isFile() && !start && end === Infinity ? stats.size : undefined;
}

function writeDisposition({ response }: Context, { filename, inline }: StreamOptions): void {
  if (filename === undefined) return;
  const name = filename.toWellFormed().replace(/\p{Cc}/gu, "") || "download";
  const fallback = name.replace(/[^\x20-\x7e]|%/g, "_");
  const type = inline ? "inline" : "attachment";
  response.header("content-disposition", contentDisposition(name, { type, fallback }));
  response.header("content-security-policy", "sandbox; default-src 'none'; img-src 'self'; style-src 'unsafe-inline'");
}

function writeValidators({ response }: Context, options: StreamOptions): Validators {
  const etag = options.etag ? `"${encodeURIComponent(options.etag)}"` : undefined;
  const lastModified = options.lastModified?.toUTCString();
  if (etag) response.header("etag", etag);
  if (lastModified) response.header("last-modified", lastModified);
  return { etag, lastModified };
}

/** Sends the whole content, or the ranges that the request asks for. */
function sendContent(context: Context, type: string, content: StreamContent, validators: Validators): void {
  const { request, response } = context;
  const { length } = content;
  if (length === undefined) return response.send(type, content.open());
  response.header("accept-ranges", "bytes");

  const allowsRanges = request.method === "GET" && response.status === 200;
  const ranges = allowsRanges ? requestedRanges(request, length, validators) : undefined;
  const [first] = ranges ?? [];
  if (!ranges || ranges.length > (content.reopens ? MOST_RANGES : 1)) {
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
    const boundary = randomText(16);
    response.status = 206;
    const body = Readable.from(parts(content, type, ranges, boundary), { objectMode: false });
    response.send(`multipart/byteranges; boundary=${boundary}`, body);
  }
}

async function* parts(
  content: StreamContent,
  type: string,
  ranges: ByteRange[],
  boundary: string,
): AsyncIterable<unknown> {
  for (const range of ranges) {
    yield `--${boundary}\r\nContent-Type: ${type}\r\nContent-Range: bytes ${range.start}-${range.end}/${content.length}\r\n\r\n`;
    const part = content.open(range);
    yield* part instanceof Uint8Array ? [part] : part;
    yield "\r\n";
  }
  yield `--${boundary}--\r\n`;
}

/** A range of a stream that cannot seek. */
function sliceOf(source: Readable, range: ByteRange | undefined): Readable {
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
