import { ReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { Readable } from "node:stream";
import contentDisposition from "content-disposition";
import { UploadedFile } from "../../forms/input.js";
import { Html } from "../../support/html.js";
import type { ActionRequest, Context, Resolution } from "../declare/context.js";
import { type ByteRange, type Content, sendContent, sliceOf } from "./byte-ranges.js";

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

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(;[\x20-\x7e]*)?$/;

export function stream(type: string, body: StreamBody, options: StreamOptions = {}): Resolution {
  // A stream that fails to open before anyone reads it must fail the request, not the process.
  if (body instanceof Readable) body.on("error", () => undefined);
  return {
    async execute(context) {
      const content = await contentOf(body, options.length);
      const validators = describe(context, options);
      if (options.status !== undefined) context.response.status = options.status;
      if (isUnchanged(context.request, validators)) {
        content.discard();
        context.response.status = 304;
      } else {
        sendContent(context, contentType(type, body), content, validators);
      }
    },
  };
}

function contentType(type: string, body: StreamBody): string {
  // The type of an upload is whatever its sender claimed.
  if (!MEDIA_TYPE.test(type)) return "application/octet-stream";
  const isText = typeof body === "string" || body instanceof Html;
  return isText && !/charset=/i.test(type) ? `${type}; charset=utf-8` : type;
}

async function contentOf(body: StreamBody, declared: number | undefined): Promise<Content> {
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

/** Writes the headers that describe the content, and returns those of them that name its version. */
function describe({ response }: Context, { filename, inline, lastModified, etag }: StreamOptions): Validators {
  if (filename !== undefined) {
    const name = filename.toWellFormed().replace(/\p{Cc}/gu, "") || "download";
    const fallback = name.replace(/[^\x20-\x7e]|%/g, "_");
    response.header(
      "content-disposition",
      contentDisposition(name, { type: inline ? "inline" : "attachment", fallback }),
    );
    response.header(
      "content-security-policy",
      "sandbox; default-src 'none'; img-src 'self'; style-src 'unsafe-inline'",
    );
  }
  const validators = { etag: etag && `"${encodeURIComponent(etag)}"`, modified: lastModified?.toUTCString() };
  if (validators.etag) response.header("etag", validators.etag);
  if (validators.modified) response.header("last-modified", validators.modified);
  return validators;
}

export interface Validators {
  readonly etag: string | undefined;
  readonly modified: string | undefined;
}

function isUnchanged(request: ActionRequest, { etag, modified }: Validators): boolean {
  if (request.method !== "GET" && request.method !== "HEAD") return false;
  const known = request.header("if-none-match");
  if (known !== undefined) return Boolean(etag && known.includes(etag));
  return Date.parse(request.header("if-modified-since") ?? "") >= Date.parse(modified ?? "");
}
