import { validateHeaderName, validateHeaderValue } from "node:http";
import type { Config } from "../support/config.js";
import { AwningError, reasonOf } from "../support/errors.js";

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

/** Gives a fresh copy of the headers that every response starts with. */
export type DefaultHeaders = (secure: boolean, nonce: string | undefined) => Record<string, string | string[]>;

export function defaultHeaders(overrides: Config["headers"]): DefaultHeaders {
  const plain = overridden(DEFAULTS, overrides);
  const behindTls = overridden({ ...DEFAULTS, ...BEHIND_TLS }, overrides);
  const aroundNonce = plain[POLICY] === undefined ? undefined : withNonce(plain[POLICY]).split(NONCE);
  return (secure, nonce) => {
    const headers = Object.assign({}, secure ? behindTls : plain);
    if (nonce !== undefined && aroundNonce) headers[POLICY] = aroundNonce.join(nonce);
    return headers;
  };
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

/** The policy with a place for the nonce among the sources of scripts and styles. */
function withNonce(policy: string): string {
  const directives = new Map<string, string[]>();
  for (const directive of policy.split(";")) {
    const [name, ...sources] = directive.trim().split(/\s+/);
    if (name) directives.set(name.toLowerCase(), sources);
  }
  for (const name of ["script-src", "style-src"]) {
    const sources = directives.get(name) ?? directives.get("default-src");
    // A nonce would switch off the 'unsafe-inline' that the application asked for.
    if (sources === undefined || sources.includes("'unsafe-inline'")) continue;
    directives.set(name, [...sources.filter((source) => source !== "'none'"), `'nonce-${NONCE}'`]);
  }
  return [...directives].map(([name, sources]) => [name, ...sources].join(" ")).join("; ");
}
