import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  hkdfSync,
  type KeyObject,
  randomBytes,
  timingSafeEqual,
} from "node:crypto";
import { LRUCache } from "lru-cache";
import { randomText } from "../../support/random.js";

const IV_BYTES = 12;
const TAG_BYTES = 16;
const MARK_LENGTH = 22;

const derive = (secret: string, use: string): Buffer => Buffer.from(hkdfSync("sha256", secret, "awning", use, 32));

const signatureOf = (key: KeyObject, purpose: string, text: string): string =>
  createHmac("sha256", key).update(`${purpose}\n${text}`).digest("base64url");

function cacheOf<Value extends object | string>(): LRUCache<string, Value> {
  return new LRUCache({ max: 2000, maxSize: 500_000, sizeCalculation: (_, key) => key.length + 1 });
}

function areEqual(left: string, right: string): boolean {
  const [a, b] = [Buffer.from(left), Buffer.from(right)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/**
 * Signs and encrypts with the first secret, and opens with any, so that a secret can be rotated. A text made for one
 * `purpose` is worthless for another.
 */
export class Keys {
  readonly #signing: readonly KeyObject[];
  readonly #encrypting: readonly Buffer[];
  // Most pages sign the same few texts again and again, and the same tokens come back. Only genuine ones are kept.
  readonly #tokens = cacheOf<string>();
  readonly #texts = cacheOf<{ readonly purpose: string; readonly text: string }>();
  readonly #marks = cacheOf<string>();

  constructor(secrets: readonly string[]) {
    this.#signing = secrets.map((secret) => createSecretKey(derive(secret, "sign")));
    this.#encrypting = secrets.map((secret) => derive(secret, "encrypt"));
  }

  /** A URL-safe token that holds `text`, readable by anyone. */
  sign(text: string, purpose: string): string {
    const cacheKey = `${purpose}\n${text}`;
    let token = this.#tokens.get(cacheKey);
    if (token === undefined) {
      const payload = Buffer.from(text).toString("base64url");
      token = `${payload}.${signatureOf(this.#signing[0] as KeyObject, purpose, payload)}`;
      this.#tokens.set(cacheKey, token);
      this.#texts.set(token, { purpose, text: text.toWellFormed() });
    }
    return token;
  }

  verify(token: string, purpose: string): string | undefined {
    const known = this.#texts.get(token);
    if (known?.purpose === purpose) return known.text;
    const dot = token.indexOf(".");
    if (dot < 0) return undefined;
    const [payload, signature] = [token.slice(0, dot), token.slice(dot + 1)];
    const isGenuine = this.#signing.some((key) => areEqual(signature, signatureOf(key, purpose, payload)));
    if (!isGenuine) return undefined;
    const text = Buffer.from(payload, "base64url").toString();
    // The copy lets go of the request's body, of which `token` is a slice.
    this.#texts.set(Buffer.from(token).toString(), { purpose, text });
    return text;
  }

  /** A signature of 132 bits that does not hold its text, for where a token would be too long. */
  mark(text: string, purpose: string): string {
    const mark = signatureOf(this.#signing[0] as KeyObject, purpose, text).slice(0, MARK_LENGTH);
    this.#marks.set(`${purpose}\n${text}`, mark);
    return mark;
  }

  hasMark(text: string, mark: string, purpose: string): boolean {
    const known = this.#marks.get(`${purpose}\n${text}`);
    if (known !== undefined && areEqual(mark, known)) return true;
    return this.#signing.some((key) => areEqual(mark, signatureOf(key, purpose, text).slice(0, MARK_LENGTH)));
  }

  /** URL-safe, and different each time. */
  encrypt(text: string, purpose: string): string {
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv("aes-256-gcm", this.#encrypting[0] as Buffer, iv).setAAD(Buffer.from(purpose));
    return Buffer.concat([iv, cipher.update(text), cipher.final(), cipher.getAuthTag()]).toString("base64url");
  }

  decrypt(token: string, purpose: string): string | undefined {
    const bytes = Buffer.from(token, "base64url");
    // Node's decoder skips stray characters, which would let a changed token through.
    if (bytes.length < IV_BYTES + TAG_BYTES || bytes.toString("base64url") !== token) return undefined;
    for (const key of this.#encrypting) {
      const decipher = createDecipheriv("aes-256-gcm", key, bytes.subarray(0, IV_BYTES));
      decipher.setAAD(Buffer.from(purpose)).setAuthTag(bytes.subarray(-TAG_BYTES));
      try {
        return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES, -TAG_BYTES)), decipher.final()]).toString();
      } catch {
        // Made under another of the secrets, or changed.
      }
    }
    return undefined;
  }
}

/** The purpose under which the `encrypted` field of this bare name travels. */
export const fieldPurpose = (bareName: string): string => `field:${bareName}`;

/** 128 random bits, safe in a URL. */
export const randomId = (): string => randomText(16);
