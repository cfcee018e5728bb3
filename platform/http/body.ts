import type { IncomingMessage } from "node:http";
import type { Body } from "../actions/transport.js";
import type { Limits } from "../support/config.js";
import type { Params } from "../forms/input.js";
import { andThen, type MaybePromise } from "../support/maybe-promise.js";
import { AwningError } from "../support/errors.js";
import { decoderFor } from "./charset.js";
import { hasBody, readChunks } from "./chunks.js";
import { checkJson, parseJson } from "./json-body.js";
import { refusal, tooLarge } from "./refusals.js";
import type { Uploads } from "./uploads.js";
import { addParam, parseUrlencoded } from "./urlencoded.js";

type Format = "form" | "json" | "multipart";

const NO_PARAMS: Params = new Map();
const NO_BODY: Body = { kind: "none", params: NO_PARAMS };
const OTHER_BODY: Body = { kind: "other", params: NO_PARAMS };

/** Throws, or rejects with, a Refusal. `uploads` is asked only for a multipart body. */
export function readBody(req: IncomingMessage, limits: Limits, uploads: () => Uploads): MaybePromise<Body> {
  if (req.method === "GET" || req.method === "HEAD") return NO_BODY;
  const type = req.headers["content-type"] ?? "";
  const format = formatOf(type);
  if (!hasBody(req)) return emptyBody(format, type);
  if (format === undefined) return OTHER_BODY;
  if (req.readableEnded) return adoptParsed((req as { body?: unknown }).body, format, type, limits);

  const encoding = req.headers["content-encoding"];
  if (encoding && encoding.toLowerCase() !== "identity") throw refusal("contentEncoding", encoding.slice(0, 40));
  if (format !== "multipart") return readWhole(req, format, type, limits);
  return import("./multipart.js").then(({ readMultipart }) => readMultipart(req, limits, uploads()));
}

function formatOf(type: string): Format | undefined {
  if (/^application\/x-www-form-urlencoded\s*(;|$)/i.test(type)) return "form";
  if (/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(type)) return "json";
  return /^multipart\/form-data\s*(;|$)/i.test(type) ? "multipart" : undefined;
}

function emptyBody(format: Format | undefined, type: string): Body {
  if (format === undefined) return type === "" ? NO_BODY : OTHER_BODY;
  return format === "json" ? jsonBody({}) : { kind: "form", params: NO_PARAMS };
}

function jsonBody(json: Record<string, unknown>): Body {
  return { kind: "json", params: NO_PARAMS, json };
}

async function readWhole(req: IncomingMessage, format: Format, type: string, limits: Limits): Promise<Body> {
  if (Number(req.headers["content-length"]) > limits.body) throw tooLarge("bodyTooLarge", limits.body);
  const chunks: Buffer[] = [];
  let size = 0;
  await readChunks(req, limits, (chunk) => {
    size += chunk.length;
    if (size > limits.body) throw tooLarge("bodyTooLarge", limits.body);
    chunks.push(chunk);
  });
  return parseBytes(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks), format, type, limits);
}

function parseBytes(bytes: Buffer, format: Format, type: string, limits: Limits): MaybePromise<Body> {
  if (bytes.length === 0) return emptyBody(format, type);
  const decode = decoderFor(type);
  if (format === "json") return andThen(parseJson(decode(bytes), limits), jsonBody);
  return { kind: "form", params: parseUrlencoded(bytes.toString("latin1"), limits.fields, decode) };
}

/** Takes over what a body parser in front of Awning, such as Express's, left in `req.body`. */
function adoptParsed(parsed: unknown, format: Format, type: string, limits: Limits): MaybePromise<Body> {
  if (format === "multipart" || parsed === undefined) throw spoiled("has read the request's body");
  if (Buffer.isBuffer(parsed)) return parseBytes(parsed, format, type, limits);
  if (typeof parsed === "string") return parseBytes(Buffer.from(parsed), format, "", limits);
  const checked = checkJson(parsed, limits);
  if (wasRounded(checked)) throw spoiled("has rounded a long number in the request's body");
  if (format === "json") return jsonBody(checked);
  const params = new Map<string, string[]>();
  for (const [name, value] of Object.entries(checked)) flatten(params, name, value);
  return { kind: "form", params };
}

function spoiled(what: string): AwningError {
  const fix = "Mount Awning before that middleware.";
  return new AwningError("AWN_BAD_SETTING", `Middleware in front of Awning ${what}.`, { fix });
}

function wasRounded(value: unknown): boolean {
  if (typeof value === "number") return Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return typeof value === "object" && value !== null && Object.values(value).some(wasRounded);
}

/** Gives back the names that a nesting parser took apart. */
function flatten(params: Map<string, string[]>, name: string, value: unknown): void {
  if (typeof value !== "object" || value === null) return addParam(params, name, String(value ?? ""));
  for (const [key, item] of Object.entries(value)) {
    const repeated = Array.isArray(value) && typeof item !== "object";
    flatten(params, repeated ? name : `${name}[${key}]`, item);
  }
}
