import { validateHeaderName, validateHeaderValue } from "node:http";
import { serialize } from "cookie";
import type { Reply } from "../actions/transport.js";
import type { Config } from "../support/config.js";
import { AwningError, reasonOf } from "../support/errors.js";
import type { HttpRequest } from "./request.js";

export type ResponseHeaders = Record<string, string | string[]>;

const POLICY = "content-security-policy";
const NONCE = "\0";

const DEFAULTS = {
  // No form-action: browsers apply it to the redirect after a post, which may lead to a payment site.
  [POLICY]: "default-src 'self'; img-src 'self' data:; base-uri 'self'; frame-ancestors 'none'",
  "x-frame-options": "DENY",
  "x-content-type-options": "nosniff",
  // URLs hold run ids, so other sites get none. Under no-referrer, our own posts would say `Origin: null`.
  "referrer-policy": "same-origin",
};
const BEHIND_TLS = { "strict-transport-security": "max-age=31536000" };

/** Returns a function that gives all the headers of a reply. That throws for a value that could split a header. */
export function responseHeaders(settings: Config["headers"]): (request: HttpRequest, reply: Reply) => ResponseHeaders {
  const plain = overridden(DEFAULTS, settings);
  const behindTls = overridden({ ...DEFAULTS, ...BEHIND_TLS }, settings);
  const aroundNonce = plain[POLICY] === undefined ? undefined : withNonce(plain[POLICY]).split(NONCE);
  return (request, reply) => {
    const headers: ResponseHeaders = Object.assign({}, request.isSecure ? behindTls : plain);
    if (reply.nonce !== undefined && aroundNonce) headers[POLICY] = aroundNonce.join(reply.nonce);
    headers["x-request-id"] = request.id;
    if (reply.status === 408) headers.connection = "close";
    if (reply.status === 503) headers["retry-after"] = "5";
    addOwnHeaders(headers, request, reply);
    addCookies(headers, request, reply);
    return headers;
  };
}

function addOwnHeaders(headers: ResponseHeaders, { res }: HttpRequest, reply: Reply): void {
  for (const name in reply.headers) {
    const value = reply.headers[name]!;
    validateHeaderName(name);
    validateHeaderValue(name, value);
    headers[name] = value;
  }
  // Middleware, such as for CORS, may have made the response vary by something else too.
  if (headers.vary !== undefined && res.hasHeader("vary")) headers.vary = `${res.getHeader("vary")}, ${headers.vary}`;
}

function addCookies(headers: ResponseHeaders, request: HttpRequest, { cookies }: Reply): void {
  if (cookies.length === 0 && headers["set-cookie"] === undefined) return;
  // A shared cache that kept a response with a cookie would hand one person's session to everyone.
  if (!/\b(private|no-store)\b/.test(String(headers["cache-control"]))) headers["cache-control"] = "no-store";
  const earlier = [request.res.getHeader("set-cookie") ?? [], headers["set-cookie"] ?? []].flat().map(String);
  const own = cookies.map(({ name, value, options: { maxAge, httpOnly = true, sameSite = "lax" } }) =>
    serialize(name, value, {
      path: request.base || "/",
      maxAge: maxAge === undefined ? undefined : Math.ceil(maxAge),
      httpOnly,
      sameSite,
      // Browsers drop a SameSite=None cookie that is not Secure.
      secure: request.isSecure || sameSite === "none",
    }),
  );
  headers["set-cookie"] = [...earlier, ...own];
}

function overridden(defaults: Record<string, string>, overrides: Config["headers"]): Record<string, string> {
  const headers = new Map(Object.entries(defaults));
  for (const [name, value] of Object.entries(overrides)) {
    if (value === false) headers.delete(name.toLowerCase());
    else headers.set(name.toLowerCase(), checked(name, value));
  }
  return Object.fromEntries(headers);
}

function checked(name: string, value: string): string {
  try {
    validateHeaderName(name);
    validateHeaderValue(name, value);
    return value;
  } catch (cause) {
    throw new AwningError("AWN_BAD_SETTING", `headers cannot be sent: ${reasonOf(cause)}`, { cause });
  }
}

/** The sources of each directive of the content security policy in force. Empty when there is no policy. */
export function policyOf(settings: Config["headers"]): ReadonlyMap<string, readonly string[]> {
  return directivesOf(overridden(DEFAULTS, settings)[POLICY] ?? "");
}

function directivesOf(policy: string): Map<string, string[]> {
  const directives = new Map<string, string[]>();
  for (const directive of policy.split(";")) {
    const [name, ...sources] = directive.trim().split(/\s+/);
    if (name) directives.set(name.toLowerCase(), sources);
  }
  return directives;
}

/** The policy with a place for the nonce among the sources of scripts and styles. */
function withNonce(policy: string): string {
  const directives = directivesOf(policy);
  for (const name of ["script-src", "style-src"]) {
    const sources = directives.get(name) ?? directives.get("default-src");
    // A nonce would switch off the 'unsafe-inline' that the application asked for.
    if (sources === undefined || sources.includes("'unsafe-inline'")) continue;
    directives.set(name, [...sources.filter((source) => source !== "'none'"), `'nonce-${NONCE}'`]);
  }
  return [...directives].map(([name, sources]) => [name, ...sources].join(" ")).join("; ");
}
