// The rules of RFC 9110 for conditions and ranges, which static files and streamed resolutions share.
import parseRange from "range-parser";

/** Both ends are included. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** The ETag and Last-Modified headers of a response. */
export interface Validators {
  readonly etag: string | undefined;
  readonly lastModified: string | undefined;
}

interface HasHeaders {
  header(name: string): string | undefined;
}

/** The status that answers a GET or HEAD in place of the content, if one of its conditions fails. */
export function failedCondition(request: HasHeaders, { etag, lastModified }: Validators): 304 | 412 | undefined {
  // A date that is absent or malformed gives NaN, which fails both comparisons.
  const since = (header: string): number => Date.parse(lastModified ?? "") - Date.parse(request.header(header) ?? "");
  const [match, noneMatch] = [tagsIn(request.header("if-match")), tagsIn(request.header("if-none-match"))];

  // Without an ETag of ours, the client's tag comes from the application, which is then the one to judge it.
  const isStale = match && etag ? !match.includes("*") && !match.includes(etag) : since("if-unmodified-since") > 0;
  if (isStale) return 412;
  const isKnown = (tag: string): boolean => tag === "*" || tag.replace(/^W\//, "") === etag;
  return (noneMatch ? noneMatch.some(isKnown) : since("if-modified-since") <= 0) ? 304 : undefined;
}

function tagsIn(header: string | undefined): string[] | undefined {
  return header?.match(/(W\/)?"[^"]*"|[^\s,]+/g) ?? undefined;
}

/** Undefined means the whole content, which is always a permitted answer. An empty list cannot be satisfied. */
export function requestedRanges(request: HasHeaders, length: number, validators: Validators): ByteRange[] | undefined {
  const header = request.header("range");
  if (header === undefined || !/^bytes=/i.test(header)) return undefined;
  const version = request.header("if-range");
  if (version !== undefined && version !== validators.etag && version !== validators.lastModified) return undefined;
  // A suffix that is longer than the content means all of it, even when that is nothing. range-parser refuses one.
  if (length === 0 && /[=,]\s*-0*[1-9]/.test(header)) return undefined;
  const bounded = header.replace(/(?<=[=,]\s*-)\d+/g, (count) => String(Math.min(Number(count), length)));
  const ranges = parseRange(length, bounded, { combine: true });
  if (typeof ranges === "number") return ranges === -1 ? [] : undefined;
  return ranges;
}
