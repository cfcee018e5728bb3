import { isUtf8 } from "node:buffer";
import type { Transform } from "node:stream";
import * as formidable from "formidable";
import { decodeUtf8 } from "./charset.js";
import { refusal } from "./refusals.js";
import { percentDecoded } from "./urlencoded.js";

export interface Part {
  readonly name: string;
  /** Undefined for a text field, and "" for a file input that was left empty. */
  readonly fileName: string | undefined;
  readonly type: string;
}

/** A part begins, some of its bytes follow, it ends; and after the last part the body ends. */
export type Piece = Part | Buffer | "partEnd" | "end";

interface Token {
  readonly name: string;
  readonly buffer?: Buffer;
  readonly start?: number;
  readonly end?: number;
}

// Only the tokenizer is used. The layer above it takes any part with a Content-Type for a file, replaces bytes that
// are not UTF-8, and cannot go on reading after a limit.
const { MultipartParser } = formidable as unknown as {
  MultipartParser: new () => Transform & { initWithBoundary(boundary: string): void };
};

const MAX_PART_HEADERS = 8192;
// Browsers leave a backslash as it is, and other clients use it to escape a quote.
const PARAMETER = /;\s*([\w*-]+)=(?:"((?:\\"(?!;|$)|[^"])*)"|([^;]*))/g;

/** Gives a function that turns each chunk of a multipart body into the pieces that it holds. */
export function multipartParser(contentType: string): (chunk: Buffer) => Piece[] {
  const boundary = parametersOf(contentType).get("boundary");
  if (!boundary || boundary.length > 200) throw refusal("malformedMultipart");
  const parser = new MultipartParser();
  parser.initWithBoundary(boundary);
  parser.on("error", () => {});

  const collector = new PieceCollector();
  // Tokens are taken as they are pushed, because some point into a buffer that the parser goes on to reuse.
  parser.push = (token: Token): boolean => {
    collector.add(token);
    return true;
  };
  return (chunk) => {
    collector.chunk = chunk;
    parser.write(chunk);
    if (parser.errored) throw refusal("malformedMultipart");
    return collector.pieces.splice(0);
  };
}

class PieceCollector {
  readonly pieces: Piece[] = [];
  chunk: Buffer | undefined;
  #headers = new Map<string, string>();
  #headersSize = 0;
  #field = "";
  #value = "";

  add({ name, buffer, start, end }: Token): void {
    if (name === "partData") {
      const bytes = buffer!.subarray(start, end);
      this.pieces.push(buffer === this.chunk ? bytes : Buffer.from(bytes));
    } else if (name === "partEnd" || name === "end") this.pieces.push(name);
    else if (name === "headersEnd") this.#endHeaders();
    else this.#addToHeader(name, buffer?.toString("latin1", start, end) ?? "");
  }

  #addToHeader(token: string, text: string): void {
    this.#headersSize += text.length;
    if (this.#headersSize > MAX_PART_HEADERS) throw refusal("malformedMultipart");
    if (token === "headerField") this.#field += text;
    if (token === "headerValue") this.#value += text;
    if (token !== "headerEnd") return;
    this.#headers.set(this.#field.toLowerCase(), this.#value.trim());
    this.#field = this.#value = "";
  }

  #endHeaders(): void {
    this.pieces.push(partOf(this.#headers));
    this.#headers.clear();
    this.#headersSize = 0;
  }
}

function partOf(headers: ReadonlyMap<string, string>): Part {
  const encoding = headers.get("content-transfer-encoding") ?? "binary";
  if (!/^(binary|[78]bit)$/i.test(encoding)) throw refusal("contentEncoding", encoding.slice(0, 40));
  const parameters = parametersOf(headers.get("content-disposition") ?? "");
  const name = parameters.get("name");
  if (name === undefined) throw refusal("malformedMultipart");
  const type = headers.get("content-type") ?? "";
  return { name: decodeUtf8(unquoted(name)), fileName: fileNameOf(parameters), type };
}

function parametersOf(header: string): Map<string, string> {
  const matches = [...header.matchAll(PARAMETER)];
  return new Map(matches.map(([, name, quoted, bare]) => [name!.toLowerCase(), quoted ?? bare!.trim()]));
}

/** Browsers escape these three characters and no others, not even the percent sign. */
function unquoted(value: string): Buffer {
  return Buffer.from(value.replaceAll('\\"', '"').replace(/%(22|0D|0A)/g, decodeURIComponent), "latin1");
}

function fileNameOf(parameters: ReadonlyMap<string, string>): string | undefined {
  const extended = /^[\w-]+'[\w-]*'(.*)/.exec(parameters.get("filename*") ?? "")?.[1];
  const plain = parameters.get("filename");
  if (extended === undefined && plain === undefined) return undefined;
  const bytes = extended === undefined ? unquoted(plain!) : percentDecoded(extended);
  // ISO-8859-1 is the old default for headers, and keeps every byte.
  const path = bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
  const name = path
    .split(/[\\/]/)
    .at(-1)!
    .replace(/\p{Cc}/gu, "");
  return path !== "" && /^\.{0,2}$/.test(name) ? "file" : name;
}
