import { validateHeaderName, validateHeaderValue, type ServerResponse } from "node:http";
import { serialize } from "cookie";
import type { CookieOptions, Reply } from "../actions/transport.js";

type Headers = Record<string, string | string[]>;

/** Lays the reply's own headers over `headers`. It throws for a value that could split a header. */
export function addOwnHeaders(headers: Headers, reply: Reply, res: ServerResponse): void {
  for (const name in reply.headers) {
    const value = reply.headers[name]!;
    validateHeaderName(name);
    validateHeaderValue(name, value);
    headers[name] = value;
  }
  // Middleware, such as for CORS, may have made the response vary by something else too.
  if (headers.vary !== undefined && res.hasHeader("vary")) headers.vary = `${res.getHeader("vary")}, ${headers.vary}`;
}

export function addCookies(headers: Headers, reply: Reply, res: ServerResponse, base: string, secure: boolean): void {
  if (reply.cookies.length === 0 && headers["set-cookie"] === undefined) return;
  // A shared cache that kept a response with a cookie would hand one person's session to everyone.
  if (!/\b(private|no-store)\b/.test(String(headers["cache-control"]))) headers["cache-control"] = "no-store";
  const earlier = [res.getHeader("set-cookie") ?? [], headers["set-cookie"] ?? []].flat().map(String);
  const own = reply.cookies.map(({ name, value, options }) => setCookie(name, value, options, base, secure));
  headers["set-cookie"] = [...earlier, ...own];
}

function setCookie(name: string, value: string, options: CookieOptions, base: string, secure: boolean): string {
  const { maxAge, httpOnly = true, sameSite = "lax" } = options;
  return serialize(name, value, {
    path: base || "/",
    maxAge: maxAge === undefined ? undefined : Math.ceil(maxAge),
    httpOnly,
    sameSite,
    // Browsers drop a SameSite=None cookie that is not Secure.
    secure: secure || sameSite === "none",
  });
}
