import type { IncomingMessage } from "node:http";
import type { Body } from "../actions/transport.js";
import type { Params } from "../forms/input.js";
import type { Limits } from "../support/config.js";
import { AwningError } from "../support/errors.js";
import { charsetOf, decode } from "./charset.js";
import { checkJson, parseJson } from "./json-body.js";
import { chunksOf, FormLimiter, hasBody } from "./limits.js";
import { refusal, tooLarge } from "./refusals.js";
import type { Uploads } from "./uploads.js";
import { addParam, UrlencodedForm } from "./urlencoded.js";

type BodyFormat = "urlencoded" | "json" | "multipart";

const NO_PARAMS: Params = new Map();

/** Rejects with a Refusal for a body that cannot be read. */
export async function readBody(req: IncomingMessage, limits: Limits, uploads: Uploads): Promise<Body> {
  if (req.method === "GET" || req.method === "HEAD") return { kind: "none", params: NO_PARAMS };
  const type = req.headers["content-type"] ?? "";
  const format = formatOf(type);
  if (format === undefined) return { kind: type === "" && !hasBody(req) ? "none" : "other", params: NO_PARAMS };
  if (!hasBody(req)) return format === "json" ? jsonBody({}) : { kind: "form", params: NO_PARAMS };
  if (req.readableEnded) return adoptParsed((req as { body?: unknown }).body, format, type, limits);

  const encoding = req.headers["content-encoding"];
  if (encoding && encoding.toLowerCase() !== "identity") throw refusal("contentEncoding", encoding.slice(0, 40));
  if (format === "json") return jsonFrom(await readWhole(req, limits), charsetOf(type), limits);
  if (format === "urlencoded") return readUrlencoded(req, charsetOf(type), limits);
  // Loaded when it is first needed, because formidable would slow every start.
  const { readMultipart } = await import("./multipart.js");
  return readMultipart(req, limits, uploads);
}

function formatOf(type: string): BodyFormat | undefined {
  if (/^application\/x-www-form-urlencoded\s*(;|$)/i.test(type)) return "urlencoded";
  if (/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(type)) return "json";
  return /^multipart\/form-data\s*(;|$)/i.test(type) ? "multipart" : undefined;
}

async function readUrlencoded(req: IncomingMessage, charset: string, limits: Limits): Promise<Body> {
  const limiter = new FormLimiter(limits);
  const form = new UrlencodedForm(limiter, charset);
  const tooLong = () => tooLarge("bodyTooLarge", limits.body);
  return form.toBody(await limiter.read(req, tooLong, (chunk) => form.write(chunk)));
}

async function readWhole(req: IncomingMessage, limits: Limits): Promise<Buffer> {
  if (Number(req.headers["content-length"]) > limits.body) throw tooLarge("bodyTooLarge", limits.body);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunksOf(req, limits)) {
    size += chunk.length;
    if (size > limits.body) throw tooLarge("bodyTooLarge", limits.body);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function jsonFrom(bytes: Buffer, charset: string, limits: Limits): Promise<Body> {
  return jsonBody(bytes.length === 0 ? {} : await parseJson(decode(bytes, charset), limits));
}

function jsonBody(json: Record<string, unknown>): Body {
  return { kind: "json", params: NO_PARAMS, json };
}

/** Takes over what a body parser in front of Awning, such as Express's, left in `req.body`. */
async function adoptParsed(parsed: unknown, format: BodyFormat, type: string, limits: Limits): Promise<Body> {
  if (format === "multipart" || parsed === undefined) throw mountedTooLate("has read the request's body");
  if (typeof parsed === "string") return adoptParsed(Buffer.from(parsed), format, "", limits);
  if (format === "json") {
    if (Buffer.isBuffer(parsed)) return jsonFrom(parsed, charsetOf(type), limits);
    const json = checkJson(parsed, limits);
    if (wasRounded(json)) throw mountedTooLate("has rounded a long number in the request's body");
    return jsonBody(json);
  }

  const limiter = new FormLimiter(limits);
  if (Buffer.isBuffer(parsed)) {
    const form = new UrlencodedForm(limiter, charsetOf(type));
    form.write(parsed);
    return form.toBody(true);
  }
  const fields = checkJson(parsed, { ...limits, fields: Infinity });
  if (wasRounded(fields)) throw mountedTooLate("has rounded a long number in the request's body");
  const params = new Map<string, string[]>();
  for (const [key, value] of Object.entries(fields)) {
    for (const [name, text] of flatten(key, value)) {
      if (!limiter.startField()) return limiter.toBody(params);
      addParam(params, name, text);
      // qs reads `rows[0].a=1&rows[1].a=2` as it does `rows=1&rows=2`. Only the form's declaration can tell them apart.
      if (typeof value === "object") Object.assign(params.get(name)!, { regrouped: true });
    }
  }
  return limiter.toBody(params);
}

function mountedTooLate(what: string): AwningError {
  const fix = "Mount Awning before that middleware.";
  return new AwningError("AWN_BAD_SETTING", `Middleware in front of Awning ${what}.`, { fix });
}

function wasRounded(value: unknown): boolean {
  if (typeof value === "number") return Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return typeof value === "object" && value !== null && Object.values(value).some(wasRounded);
}

/** Puts back the names that a nesting parser took apart. */
function* flatten(name: string, value: unknown): Iterable<[name: string, text: string]> {
  if (typeof value !== "object" || value === null) return yield [name, String(value ?? "")];
  for (const [key, item] of Object.entries(value)) {
    const isRepeated = Array.isArray(value) && typeof item !== "object";
    yield* flatten(isRepeated ? name : `${name}[${key}]`, item);
  }
}
