import { hkdfSync } from "node:crypto";
import { sealData, unsealData } from "iron-session";
import { LRUCache } from "lru-cache";
import type { Reply, RequestHead, Ticket } from "../actions/transport.js";
import type { Config } from "../support/config.js";
import { AwningError } from "../support/errors.js";

// iron-session ignores some parts of a seal, which would let one cookie fill the cache in many spellings.
const SEAL = /^Fe26\.2\*\d+\*\*[\w-]{22}\*[\w-]+\*\*\*[\w-]{43}~2$/;

/** The cookie that holds a sealed ticket. */
export class SessionCookie {
  // Unsealing costs more than rendering a page. The store says whether a session lives, so this cannot undo a logout.
  readonly #unsealed = new LRUCache<string, Ticket>({ max: 2000 });
  readonly #passwords: Record<string, string>;
  readonly #currentId: string;

  constructor(
    private readonly settings: Config["session"],
    secrets: readonly string[],
  ) {
    if (secrets.length === 0 || secrets.some((secret) => secret.length < 32)) {
      throw new AwningError("AWN_BAD_SECRET", "A secret is missing or shorter than 32 characters.");
    }
    const passwords = secrets.map(passwordOf);
    this.#passwords = Object.fromEntries(passwords);
    this.#currentId = passwords[0]![0];
  }

  /** Undefined for anything but a genuine seal whose ticket has not expired. */
  async read(request: RequestHead): Promise<Ticket | undefined> {
    const sealed = request.cookie(this.settings.cookie);
    if (!sealed) return undefined;
    const ticket = this.#unsealed.get(sealed) ?? (await this.#unseal(sealed));
    return ticket && Date.now() - ticket.issuedAt < this.settings.absolute ? ticket : undefined;
  }

  /** Adds the cookie to the reply if the ticket has changed, or if it was sealed under an old secret. */
  async write(request: RequestHead, received: Ticket | undefined, reply: Reply): Promise<void> {
    const { cookie: name, absolute } = this.settings;
    const sealed = request.cookie(name) ?? "";
    const isUnderOldSecret = received !== undefined && !sealed.startsWith(`Fe26.2*${this.#currentId}*`);
    if (reply.ticket === undefined && !isUnderOldSecret) return;
    this.#unsealed.delete(sealed);
    const ticket = reply.ticket === undefined ? received : reply.ticket;
    if (ticket) reply.cookies.push({ name, value: await this.#seal(ticket), options: { maxAge: absolute / 1000 } });
    else reply.cookies.push({ name, value: "", options: { maxAge: 0 } });
  }

  async #seal({ id, owner, issuedAt }: Ticket): Promise<string> {
    const password = { [this.#currentId]: this.#passwords[this.#currentId]! };
    const sealed = await sealData([id, owner, issuedAt], { password, ttl: 0 });
    this.#unsealed.set(sealed, { id, owner, issuedAt });
    return sealed;
  }

  async #unseal(sealed: string): Promise<Ticket | undefined> {
    if (!SEAL.test(sealed)) return undefined;
    const content = await unsealData(sealed, { password: this.#passwords, ttl: 0 }).catch(() => undefined);
    if (!Array.isArray(content)) return undefined;
    const [id, owner, issuedAt] = content as [string, string, number];
    const ticket = { id, owner, issuedAt };
    // `sealed` is a slice of the Cookie header, and would keep all of it in memory.
    this.#unsealed.set(Buffer.from(sealed).toString(), ticket);
    return ticket;
  }
}

/**
 * The id comes from the secret and not from its place in the list, so nodes may list them in any order. The password
 * is bytes, which iron-session takes though its types say text: the cookies that browsers hold were sealed that way,
 * and nodes of version 0.1 open no others.
 */
function passwordOf(secret: string): [id: string, password: string] {
  const derived = Buffer.from(hkdfSync("sha256", secret, "", "awning session cookie", 38));
  return [String(derived.readUIntBE(32, 6)), derived.subarray(0, 32) as unknown as string];
}
