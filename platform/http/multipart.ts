import type { IncomingMessage } from "node:http";
import { Refusal, type Body } from "../actions/transport.js";
import type { Limits } from "../support/config.js";
import { RefusedFile, UploadedFile, type Param } from "../forms/input.js";
import { decoderFor } from "./charset.js";
import { readChunks } from "./chunks.js";
import { multipartParser, type Part, type Piece } from "./multipart-parser.js";
import { refusal, tooLarge } from "./refusals.js";
import type { Uploads } from "./uploads.js";
import { addParam } from "./urlencoded.js";

// A browser shows no answer until it has sent everything, so reading goes on this far past `limits.upload`.
const OVERRUN_MULTIPLE = 100;
const LEAST_OVERRUN = 256 * 1024 * 1024;

export async function readMultipart(req: IncomingMessage, limits: Limits, uploads: Uploads): Promise<Body> {
  const mostRead = Math.max(limits.upload * OVERRUN_MULTIPLE, LEAST_OVERRUN) + limits.body;
  if (Number(req.headers["content-length"]) > mostRead) throw tooLarge("uploadTooLarge", limits.upload);
  const parse = multipartParser(req.headers["content-type"]!);
  const form = new MultipartForm(limits, uploads);
  let read = 0;
  try {
    await readChunks(req, limits, async (chunk) => {
      read += chunk.length;
      if (read > mostRead) throw tooLarge("uploadTooLarge", limits.upload);
      for (const piece of parse(chunk)) await form.take(piece);
    });
  } catch (error) {
    // More time would not have helped, so the size is the cause to name.
    const ranOutOfTime = error instanceof Refusal && error.status === 408;
    throw ranOutOfTime && form.passedLimit ? tooLarge("uploadTooLarge", limits.upload) : error;
  }
  return form.toBody();
}

/** Keeps a body's text in memory and its files on disk, within the limits. */
class MultipartForm {
  passedLimit = false;
  readonly #entries: [string, Param][] = [];
  readonly #used = { fields: 0, files: 0, text: 0, upload: 0 };
  #part!: Part;
  #text: Buffer[] = [];
  #inFile = false;
  #complete = false;

  constructor(
    private readonly limits: Limits,
    private readonly uploads: Uploads,
  ) {}

  async take(piece: Piece): Promise<void> {
    if (piece === "end") this.#complete = true;
    else if (piece === "partEnd") await this.#endPart();
    else if (!Buffer.isBuffer(piece)) await this.#beginPart(piece);
    else if (this.#part.fileName === undefined) this.#addText(piece);
    else await this.#addToFile(piece);
  }

  toBody(): Body {
    if (!this.#complete) throw refusal("malformedMultipart");
    const params = new Map<string, Param[]>();
    for (const [name, value] of this.#entries) {
      const dropped = this.passedLimit && value instanceof UploadedFile;
      addParam(params, name, dropped ? new RefusedFile(value.name, this.limits.upload) : value);
    }
    return { kind: "form", params, passedLimit: this.passedLimit ? this.limits.upload : undefined };
  }

  async #beginPart(part: Part): Promise<void> {
    this.#part = part;
    this.#countText(part.name.length);
    if (part.fileName) return this.#beginFile();
    if (++this.#used.fields > this.limits.fields) throw refusal("tooManyFields", this.limits.fields);
  }

  async #endPart(): Promise<void> {
    const { name, fileName, type } = this.#part;
    if (fileName === undefined) this.#entries.push([name, decoderFor(type)(Buffer.concat(this.#text))]);
    if (this.#inFile) await this.uploads.end();
    this.#inFile = false;
    this.#text = [];
  }

  #addText(bytes: Buffer): void {
    this.#countText(bytes.length);
    this.#text.push(bytes);
  }

  #countText(size: number): void {
    this.#used.text += size;
    if (this.#used.text > this.limits.body) throw tooLarge("bodyTooLarge", this.limits.body);
  }

  async #beginFile(): Promise<void> {
    if (++this.#used.files > this.limits.files) throw refusal("tooManyFiles", this.limits.files);
    const fileName = this.#part.fileName || "file";
    const file = this.passedLimit
      ? new RefusedFile(fileName, this.limits.upload)
      : await this.uploads.begin(fileName, mediaTypeOf(this.#part));
    this.#entries.push([this.#part.name, file]);
    this.#inFile = true;
  }

  async #addToFile(bytes: Buffer): Promise<void> {
    // A part with no file name is an empty file input, unless bytes follow.
    if (!this.#inFile) await this.#beginFile();
    if (this.passedLimit) return;
    this.#used.upload += bytes.length;
    this.passedLimit = this.#used.upload > this.limits.upload;
    await (this.passedLimit ? this.uploads.discard() : this.uploads.write(bytes));
  }
}

function mediaTypeOf({ type }: Part): string {
  return /^[\w.+-]+\/[\w.+-]+/.exec(type)?.[0].toLowerCase() ?? "application/octet-stream";
}
