import type { IncomingMessage } from "node:http";

export interface Mount {
  readonly base: string;
  /** The path and query below `base`. */
  readonly url: string;
  /** False for a URL that is not under `config.basePath`. */
  readonly inside: boolean;
}

// The base goes into links, redirects and a cookie's path, and a host that mounts by pattern lets the client choose it.
const SAFE_BASE = /^(\/[\w.~%!$&()*+,=:@-]+)*$/;
const SET_BY_POLKA = ["url", "path", "query", "params", "search", "_parsedUrl"];

/** Where the application stands: under the path that a host took off the URL, or else under `basePath`. */
export function mountOf(req: IncomingMessage & { originalUrl?: string }, basePath: string): Mount {
  const url = originForm(req.url ?? "/");
  const original = req.originalUrl;
  const base = original === undefined || original === req.url ? "" : strippedPrefix(originForm(original), url);
  if (base !== "") return SAFE_BASE.test(base) ? { base, url, inside: true } : { base: "", url, inside: false };
  if (basePath === "") return { base, url, inside: true };

  const rest = url.slice(basePath.length);
  if (!url.startsWith(basePath) || !/^([/?]|$)/.test(rest)) return { base: basePath, url, inside: false };
  return { base: basePath, url: rest.startsWith("/") ? rest : `/${rest}`, inside: true };
}

/** A request's target may be a whole URL. */
function originForm(target: string): string {
  return target.startsWith("/") ? target : target.replace(/^https?:\/\/[^/?]*\/?/i, "/");
}

function strippedPrefix(original: string, url: string): string {
  const [whole = ""] = original.split("?", 1);
  const [below = ""] = url.split("?", 1);
  if (whole.endsWith(below)) return whole.slice(0, -below.length);
  return below === "/" ? whole : "";
}

/**
 * Lets polka write to a request that belongs to a host, where Express makes `path` and `query` read-only.
 * The function that it gives puts everything back.
 */
export function borrow(req: IncomingMessage): () => void {
  const saved = SET_BY_POLKA.map((name) => [name, Object.getOwnPropertyDescriptor(req, name)] as const);
  for (const name of ["path", "query"]) Object.defineProperty(req, name, { writable: true, configurable: true });
  return () => {
    for (const [name, descriptor] of saved) {
      if (descriptor) Object.defineProperty(req, name, descriptor);
      else Reflect.deleteProperty(req, name);
    }
  };
}
