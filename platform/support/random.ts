import { randomFillSync } from "node:crypto";

const POOL_SIZE = 4096;
const pool = Buffer.allocUnsafeSlow(POOL_SIZE);
let used = POOL_SIZE;

/**
 * Secure random bytes in base64url, for up to 4,096 bytes. Node's `randomBytes` costs about the same for any small
 * size, so they are drawn in bulk, as `randomUUID` draws its own.
 */
export function randomText(bytes: number): string {
  if (used + bytes > POOL_SIZE) {
    randomFillSync(pool);
    used = 0;
  }
  return pool.toString("base64url", used, (used += bytes));
}
