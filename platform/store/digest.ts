import { hash } from "node:crypto";

/** A short stand-in for a key of any length: PostgreSQL cannot index a long one, and a key may name a person. */
export function digestOf(key: string): string {
  return hash("sha256", key, "base64url");
}
