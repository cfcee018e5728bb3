import { isUtf8 } from "node:buffer";
import type { IncomingMessage } from "node:http";
import { PassThrough } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import formidable, { multipart, type Part } from "formidable";
import type { Body, Refusal } from "../actions/transport.js";
import { RefusedFile, type Param, type UploadedFile } from "../forms/input.js";
import type { Limits } from "../support/config.js";
import { charsetOf, decode } from "./charset.js";
import { FormLimiter } from "./limits.js";
import { refusal, tooLarge } from "./refusals.js";
import type { Uploads } from "./uploads.js";
import { addParam, percentDecoded } from "./urlencoded.js";

const MAX_PART_HEADERS = 8192;
// Browsers leave a backslash as it is, and other clients use it to escape a quote.
const PARAMETER = /;\s*([\w*-]+)=(?:"((?:\\"(?!;|$)|[^"])*)"|([^;]*))/g;

export async function readMultipart(req: IncomingMessage, limits: Limits, uploads: Uploads): Promise<Body> {
  const boundary = parametersOf(req.headers["content-type"]!).get("boundary");
  if (!boundary || !/^[ !#-~]{1,200}$/.test(boundary)) throw refusal("malformedMultipart");
  const limiter = new FormLimiter(limits);
  const form = new MultipartForm(limiter, uploads);
  const filter = new PartHeaderFilter(boundary);

  // formidable's own handling of parts ends the request at the first limit, takes text with a Content-Type for a file,
  // and replaces bytes that are not UTF-8. "binary" leaves the bytes of headers as they are.
  const parser = formidable({ enabledPlugins: [multipart], encoding: "binary" });
  parser.onPart = (part) => form.add(part);
  const headers = { "content-type": `multipart/form-data; boundary="${boundary}"`, "transfer-encoding": "chunked" };
  const input = Object.assign(new PassThrough(), { headers });
  const isParsed = parser.parse(input as unknown as IncomingMessage).then(
    () => true,
    () => false,
  );

  const tooLong = (): Refusal => tooLarge("uploadTooLarge", limits.upload);
  const isWhole = await limiter.read(req, tooLong, async (chunk) => {
    input.write(filter.write(chunk));
    // formidable has no backpressure. It works through a chunk within this turn, and then the disk sets the pace.
    await nextTurn();
    await form.flush();
  });
  if (isWhole) {
    input.end();
    if (!filter.hasEnded || !(await isParsed)) throw refusal("malformedMultipart");
  }
  await form.flush();
  return form.toBody();
}

interface TextPart {
  readonly name: string;
  readonly type: string;
  readonly chunks: Buffer[];
  hasEnded: boolean;
  isShortened: boolean;
}

interface FilePart {
  readonly name: string;
  readonly file: UploadedFile;
}

/** Keeps a body's text in memory and its files on disk, within the limits. */
class MultipartForm {
  readonly #parts: (TextPart | FilePart)[] = [];
  #fileCount = 0;
  #uploadSize = 0;
  #hasNamelessPart = false;

  constructor(
    private readonly limiter: FormLimiter,
    private readonly uploads: Uploads,
  ) {}

  /** Must not throw: formidable would leave the error unhandled. */
  add(part: Part): void {
    if (this.limiter.isFull) return;
    const { headers } = part as Part & { headers: Record<string, string | undefined> };
    const parameters = parametersOf(headers["content-disposition"] ?? "");
    const [name, fileName] = [parameters.get("name"), fileNameOf(parameters)];
    if (name === undefined) return void (this.#hasNamelessPart = true);
    // Files have their own limit. Those beyond it count as fields, so that there is an end to them.
    const isAllowedFile = Boolean(fileName) && ++this.#fileCount <= this.limiter.limits.files;
    if (this.#fileCount > this.limiter.limits.files) this.#refuseFiles();
    if (!this.limiter.startField(isAllowedFile ? 0 : 1)) return;
    if (this.limiter.keep(name.length) < name.length) return void (this.limiter.isFull = true);

    if (fileName === undefined) this.#addText(part, name);
    else if (fileName !== "") this.#addFile(part, name, fileName);
    // A part with an empty file name is an empty file input, unless bytes follow.
    else {
      part.once("data", (bytes: Buffer) => {
        if (++this.#fileCount > this.limiter.limits.files) this.#refuseFiles();
        this.#addFile(part, name, "file");
        this.#writeFile(bytes);
      });
    }
  }

  /** Waits for the disk. Files that cannot be accepted are removed at once. */
  async flush(): Promise<void> {
    if (!(await this.uploads.flush())) this.limiter.reason ??= refusal("uploadsUnavailable");
    if (this.limiter.reason || this.#isPastUploadLimit) await this.uploads.discard();
  }

  toBody(): Body {
    if (this.#hasNamelessPart) throw refusal("malformedMultipart");
    const { limiter } = this;
    const passedLimit = this.#isPastUploadLimit ? limiter.limits.upload : undefined;
    // More time would not have helped, so the size is the cause to name.
    if (passedLimit !== undefined && limiter.reason?.status === 408) {
      limiter.reason = tooLarge("uploadTooLarge", passedLimit);
    }
    const params = new Map<string, Param[]>();
    const droppedFiles = new Set<string>();
    for (const part of this.#parts) {
      const name = decode(unquoted(part.name));
      if ("chunks" in part) {
        const isCutOff = part.isShortened || !part.hasEnded;
        addParam(params, name, decode(Buffer.concat(part.chunks), charsetOf(part.type), isCutOff));
        if (isCutOff) limiter.shortened.add(name);
      } else if (limiter.reason) droppedFiles.add(name);
      else addParam(params, name, passedLimit === undefined ? part.file : new RefusedFile(part.file.name, passedLimit));
    }
    return limiter.reason ? limiter.toBody(params, droppedFiles) : { kind: "form", params, passedLimit };
  }

  get #isPastUploadLimit(): boolean {
    return this.#uploadSize > this.limiter.limits.upload;
  }

  #addText(part: Part, name: string): void {
    const text: TextPart = { name, type: part.mimetype ?? "", chunks: [], hasEnded: false, isShortened: false };
    this.#parts.push(text);
    part.on("data", (bytes: Buffer) => {
      const kept = this.limiter.keep(bytes.length);
      // A copy, so that a short text does not keep the whole chunk in memory.
      if (kept > 0) text.chunks.push(Buffer.from(bytes.subarray(0, kept)));
      text.isShortened ||= kept < bytes.length;
    });
    part.on("end", () => (text.hasEnded = true));
  }

  #refuseFiles(): void {
    this.limiter.reason ??= refusal("tooManyFiles", this.limiter.limits.files);
  }

  #addFile(part: Part, name: string, fileName: string): void {
    const type = /^[\w.+-]+\/[\w.+-]+/.exec(part.mimetype ?? "")?.[0].toLowerCase() ?? "application/octet-stream";
    this.#parts.push({ name, file: this.uploads.add(fileName, type) });
    part.on("data", (bytes: Buffer) => this.#writeFile(bytes));
    part.on("end", () => this.uploads.endFile());
  }

  #writeFile(bytes: Buffer): void {
    this.#uploadSize += bytes.length;
    if (!this.#isPastUploadLimit) this.uploads.write(bytes);
  }
}

/**
 * Leaves out the headers of a part that nothing reads. formidable rejects a body that has a digit in the name of one,
 * such as Content-MD5, and puts no limit on their size.
 */
class PartHeaderFilter {
  /** Whether the closing delimiter has come. formidable would accept a body without it. */
  hasEnded = false;
  readonly #delimiter: string;
  /** What may be the start of a delimiter or of headers. The first delimiter need not follow a line end. */
  #held = "\r\n";

  constructor(boundary: string) {
    this.#delimiter = `\r\n--${boundary}`;
  }

  write(chunk: Buffer): Buffer {
    let rest = this.hasEnded ? "" : this.#held + chunk.toString("latin1");
    let output = "";
    let at: number;
    while ((at = rest.indexOf(this.#delimiter)) !== -1) {
      const end = at + this.#delimiter.length;
      const next = rest.slice(end, end + MAX_PART_HEADERS);
      const headers = /^[ \t]*((?:\r\n[^\r]+)*)\r\n\r\n/.exec(next);
      if (next.startsWith("--")) {
        this.hasEnded = true;
        return Buffer.from(output + rest.slice(0, end + 2), "latin1");
      }
      // More may complete the headers. Anything else after the boundary is content that only begins like a delimiter.
      if (!headers && /^(-|[ \t]*(\r|$))/.test(next)) {
        if (next.length === MAX_PART_HEADERS) throw refusal("malformedMultipart");
        break;
      }
      output += rest.slice(0, end) + (headers ? `${neededHeaders(headers[1]!)}\r\n\r\n` : "");
      rest = rest.slice(end + (headers?.[0].length ?? 0));
    }
    if (at === -1) at = Math.max(rest.length - this.#delimiter.length, 0);
    this.#held = rest.slice(at);
    return Buffer.from(output + rest.slice(0, at), "latin1");
  }
}

function neededHeaders(lines: string): string {
  const unfolded = lines.replace(/\r\n[ \t]/g, " ");
  const encoding = /\r\ncontent-transfer-encoding:([^\r]*)/i.exec(unfolded)?.[1]!.trim() ?? "binary";
  if (!/^(binary|[78]bit)$/i.test(encoding)) throw refusal("contentEncoding", encoding.slice(0, 40));
  const needed = unfolded.match(/\r\ncontent-(disposition|type):[^\r]*/gi) ?? [];
  return needed.map((line) => line.replace(/:[ \t]*/, ": ")).join("");
}

function parametersOf(header: string): Map<string, string> {
  const matches = [...header.trim().matchAll(PARAMETER)];
  return new Map(matches.map(([, name, quoted, bare]) => [name!.toLowerCase(), quoted ?? bare!.trim()]));
}

/** Browsers escape these three characters and no others, not even the percent sign. */
function unquoted(value: string): Buffer {
  return Buffer.from(value.replaceAll('\\"', '"').replace(/%(22|0D|0A)/g, decodeURIComponent), "latin1");
}

/** Undefined for a text field. formidable's `originalFilename` keeps a path, and does not know `filename*`. */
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
