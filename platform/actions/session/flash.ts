import type { Scopes } from "../../i18n/translator.js";
import type { Message } from "../../support/message.js";
import { OWN_KEY, type RequestSession } from "./session.js";

interface FlashEntry {
  readonly message: Message;
  readonly scopes: Scopes;
}

interface WaitingMessages {
  readonly entries: readonly FlashEntry[];
  readonly expiresAt: number;
}

const PREFIX = `${OWN_KEY}flash:`;
const LIFETIME = 120_000;

/**
 * The messages of one request. Across a redirect they wait in the session under the path that they are meant for, so
 * that another tab, or a script's request, does not take them.
 */
export class Flash {
  entries: readonly FlashEntry[] = [];

  constructor(private readonly session: RequestSession) {}

  add(message: Message, scopes: Scopes): void {
    this.entries = [...this.entries, { message, scopes }];
  }

  /** Takes what was left for `path`, and drops what nobody came for. */
  collect(path: string): void {
    for (const [key, value] of this.session.values) {
      if (!key.startsWith(PREFIX)) continue;
      const { entries, expiresAt } = value as WaitingMessages;
      const isLive = expiresAt > Date.now();
      if (isLive && key !== PREFIX + path) continue;
      if (isLive) this.entries = [...entries, ...this.entries];
      this.session.delete(key);
    }
  }

  /** Moves the messages into the session, for the request to `path` that a redirect will cause. */
  leaveFor(path: string): void {
    if (!this.entries.length) return;
    const waiting = this.session.get<WaitingMessages>(PREFIX + path)?.entries ?? [];
    const messages: WaitingMessages = { entries: [...waiting, ...this.entries], expiresAt: Date.now() + LIFETIME };
    this.session.set(PREFIX + path, messages);
    this.entries = [];
  }
}
