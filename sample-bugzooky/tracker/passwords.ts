import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";

// The first is one of OWASP's settings, and takes 32 MB. The demo's passwords are public, so they need no work.
const COSTS = { scrypt: { N: 2 ** 15, r: 8, p: 3 }, "scrypt-demo": { N: 2 ** 8, r: 8, p: 1 } };
type Scheme = keyof typeof COSTS;

function derive(password: string, salt: string, scheme: Scheme): Promise<Buffer> {
  const options = { ...COSTS[scheme], maxmem: 64 * 1024 * 1024 };
  return new Promise((resolve, reject) => {
    scrypt(password.normalize("NFKC"), salt, 32, options, (error, key) => (error ? reject(error) : resolve(key)));
  });
}

export async function hashPassword(password: string, scheme: Scheme = "scrypt"): Promise<string> {
  const salt = randomBytes(16).toString("base64url");
  const key = await derive(password, salt, scheme);
  return [scheme, salt, key.toString("base64url")].join("$");
}

export async function matchesHash(password: string, hash: string): Promise<boolean> {
  const [scheme, salt, key] = hash.split("$") as [Scheme, string, string];
  return timingSafeEqual(await derive(password, salt, scheme), Buffer.from(key, "base64url"));
}

export const isDemoHash = (hash: string): boolean => hash.startsWith("scrypt-demo$");
