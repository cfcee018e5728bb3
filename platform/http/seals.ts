import { createCipheriv, createHmac, createSecretKey, hkdfSync, type KeyObject } from "node:crypto";
import { unsealData } from "iron-session";
import { LRUCache } from "lru-cache";
import type { Ticket } from "../actions/transport.js";
import type { MaybePromise } from "../support/maybe-promise.js";
import { AwningError } from "../support/errors.js";
import { randomText } from "../support/random.js";

const REMEMBERED = 2000;
// iron-session ignores some parts of a seal, which would let one cookie fill the cache in many spellings.
const SEAL = /^Fe26\.2\*\d+\*\*[\w-]{22}\*[\w-]+\*\*\*[\w-]{43}~2$/;

type Passwords = Record<string, string>;

/**
 * Seals tickets and opens them again. A ticket only names a session: whether that session still lives is the store's
 * to say, so remembering an opened seal cannot undo a logout.
 */
export class Seals {
  readonly #opened = new LRUCache<string, Ticket>({ max: REMEMBERED });
  readonly #currentKey: KeyObject;
  readonly #currentPrefix: string;
  readonly #all: Passwords;
  readonly #lifetime: number;

  constructor(secrets: readonly string[], lifetime: number) {
    if (secrets.length === 0 || secrets.some((secret) => secret.length < 32)) {
      throw new AwningError("AWN_BAD_SECRET", "A secret is missing or shorter than 32 characters.");
    }
    const passwords = secrets.map(passwordOf);
    const [id, key] = passwords[0]!;
    this.#currentKey = createSecretKey(key);
    this.#currentPrefix = `Fe26.2*${id}*`;
    this.#all = Object.fromEntries(passwords) as unknown as Passwords;
    this.#lifetime = lifetime;
  }

  /** Writes iron-session's format. Its own `sealData` goes through Web Crypto and takes ten times as long. */
  seal({ id, owner, issuedAt }: Ticket): string {
    const iv = randomText(16);
    const cipher = createCipheriv("aes-256-cbc", this.#currentKey, Buffer.from(iv, "base64url"));
    const content = Buffer.concat([cipher.update(JSON.stringify([id, owner, issuedAt])), cipher.final()]);
    // The empty parts are the two salts, which a key of bytes does not need, and the expiry.
    const signed = `${this.#currentPrefix}*${iv}*${content.toString("base64url")}*`;
    const sealed = `${signed}**${createHmac("sha256", this.#currentKey).update(signed).digest("base64url")}~2`;
    this.#opened.set(sealed, { id, owner, issuedAt });
    return sealed;
  }

  /** Undefined for anything but a genuine seal whose ticket has not expired. */
  open(sealed: string): MaybePromise<Ticket | undefined> {
    const ticket = this.#opened.get(sealed);
    return ticket ? this.#unlessExpired(ticket) : this.#unseal(sealed);
  }

  forget(sealed: string): void {
    this.#opened.delete(sealed);
  }

  isUnderOldSecret(sealed: string): boolean {
    return !sealed.startsWith(this.#currentPrefix);
  }

  async #unseal(sealed: string): Promise<Ticket | undefined> {
    if (!SEAL.test(sealed)) return undefined;
    const content = await unsealData(sealed, { password: this.#all, ttl: 0 }).catch(() => undefined);
    if (!Array.isArray(content)) return undefined;
    const [id, owner, issuedAt] = content as [string, string, number];
    const ticket = { id, owner, issuedAt };
    // The copy lets go of the whole Cookie header, of which `sealed` is a slice.
    this.#opened.set(Buffer.from(sealed).toString(), ticket);
    return this.#unlessExpired(ticket);
  }

  #unlessExpired(ticket: Ticket): Ticket | undefined {
    return Date.now() - ticket.issuedAt < this.#lifetime ? ticket : undefined;
  }
}

/**
 * The id comes from the secret and not from its place in the list, so nodes may list them in any order. Given bytes
 * in place of text, which its types do not admit, iron-session skips two key derivations for each seal.
 */
function passwordOf(secret: string): [id: number, key: Buffer] {
  const derived = Buffer.from(hkdfSync("sha256", secret, "", "awning session cookie", 38));
  return [derived.readUIntBE(32, 6), derived.subarray(0, 32)];
}
