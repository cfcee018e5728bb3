import { Refusal } from "../actions/transport.js";

// Each cause has a text at `refusal.<cause>` in locales/*/awning-refusals.json.
const STATUSES = {
  malformedUrl: 400,
  malformedForm: 400,
  malformedJson: 400,
  malformedMultipart: 400,
  jsonNotObject: 400,
  undecodable: 400,
  incomplete: 400,
  notFound: 404,
  method: 405,
  timeout: 408,
  bodyTooLarge: 413,
  uploadTooLarge: 413,
  tooManyFields: 413,
  tooManyFiles: 413,
  tooDeep: 413,
  mediaType: 415,
  charset: 415,
  contentEncoding: 415,
  uploadsUnavailable: 503,
} as const;

export function refusal(cause: keyof typeof STATUSES, ...params: unknown[]): Refusal {
  return new Refusal(STATUSES[cause], `refusal.${cause}`, params);
}

export function tooLarge(cause: "bodyTooLarge" | "uploadTooLarge", limit: number): Refusal {
  return refusal(cause, { format: "bytes", value: limit });
}

/** Connect middleware refuses a request by passing on an error with a 4xx `status`. Its message is not for visitors. */
export function fromMiddleware(error: unknown): unknown {
  const status = (error as { status?: unknown } | null)?.status;
  if (error instanceof Refusal || typeof status !== "number" || status < 400 || status > 499) return error;
  return new Refusal(status, "refusal.declined");
}
