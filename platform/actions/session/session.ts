import { isDeepStrictEqual } from "node:util";
import type { SessionRow } from "../../store/store.js";
import type { Session } from "../declare/context.js";
import { randomId } from "./keys.js";
import type { Runtime } from "../lifecycle/runtime.js";
import type { Ticket } from "../transport.js";

/** Keys with this prefix are the platform's own. */
export const OWN_KEY = "_awning.";

const FORM_TOKEN = "form-token";

interface SessionState {
  /** Absent while the browser has no live session. */
  row: SessionRow | undefined;
  /** A wizard hands out a cookie before there is anything to store. */
  isStored: boolean;
  needsSaving: boolean;
  values: Map<string, unknown>;
  /** Only these keys are written, so that two requests at once do not undo each other. */
  changes: Map<string, unknown>;
  ending: readonly SessionRow[];
  /** What the response does with the cookie. */
  cookie: Ticket | null | undefined;
}

/** One request's view of its session. Nothing is written until `flush`. */
export class RequestSession implements Session {
  readonly #runtime: Runtime;
  readonly #now = Date.now();
  /** The keys whose objects `get` has given out. They may have been changed in place since. */
  #readObjects: Set<string> | undefined;
  #state: SessionState = {
    row: undefined,
    isStored: false,
    needsSaving: false,
    values: new Map(),
    changes: new Map(),
    ending: [],
    cookie: undefined,
  };

  constructor(
    runtime: Runtime,
    /** The cookie that came with the request, live or not. */
    readonly ticket: Ticket | undefined,
  ) {
    this.#runtime = runtime;
  }

  async load(): Promise<void> {
    const { ticket } = this;
    if (!ticket) return;
    const found = await this.#runtime.store.sessions.find(ticket.id);
    // A row outlives the idle time of its cookie, so a young cookie with no row was never stored.
    const row = found ?? this.#rowOf(ticket, null, ticket.issuedAt);
    const hasExpired = Math.min(row.expiresAt, this.#expiry(row.createdAt, this.#now)) <= this.#now;
    if (hasExpired || found?.ended) return;
    this.#state.row = row;
    this.#state.isStored = found !== undefined;
    if (found) this.#state.values = found.values;
  }

  get user(): string | null {
    return this.#state.row?.user ?? null;
  }

  /** Names this browser's session across a login, while it lives. */
  get owner(): string | undefined {
    return this.#state.row?.owner;
  }

  /** When the session ends, if no other request comes. */
  get expiresAt(): number | undefined {
    const { row, isStored } = this.#state;
    return row && (isStored ? this.#expiry(row.createdAt, this.#now) : row.expiresAt);
  }

  get cookie(): Ticket | null | undefined {
    return this.#state.cookie;
  }

  get values(): ReadonlyMap<string, unknown> {
    return this.#state.values;
  }

  get<T>(key: string): T | undefined {
    const value = this.#state.values.get(key);
    if (typeof value === "object") (this.#readObjects ??= new Set()).add(key);
    return value as T | undefined;
  }

  set(key: string, value: unknown): void {
    if (value === undefined) return this.delete(key);
    const isComparable = !this.#readObjects?.has(key) && !this.#state.changes.has(key);
    if (isComparable && isDeepStrictEqual(this.#state.values.get(key), value)) return;
    this.keep();
    this.#state.values.set(key, value);
    this.#change(key, value);
  }

  delete(key: string): void {
    if (this.#state.values.delete(key)) this.#change(key, undefined);
  }

  renew(user: string | number | null = this.user): void {
    const name = user === null ? null : String(user);
    const { row, values } = this.#state;
    const continues = row && (row.user === null || row.user === name);
    this.end();
    this.#begin(continues ? row.owner : randomId(), name);
    this.#state.needsSaving = true;
    if (continues) for (const [key, value] of values) this.set(key, value);
  }

  end(): void {
    const { row, ending } = this.#state;
    this.#state = {
      row: undefined,
      isStored: false,
      needsSaving: false,
      values: new Map(),
      changes: new Map(),
      ending: row ? [...ending, row] : ending,
      cookie: this.ticket ? null : undefined,
    };
  }

  endOthers(user: string | number): Promise<void> {
    return this.#runtime.store.sessions.endOfUser(String(user), this.#state.row?.id);
  }

  /** Gives the browser a cookie if it has no live one, without writing a row. Returns the owner. */
  claim(): string {
    return (this.#state.row ?? this.#begin(randomId(), null)).owner;
  }

  /** As `claim`, and stores the session even when it holds no value. */
  keep(): string {
    if (!this.#state.isStored) this.#state.needsSaving = true;
    return this.claim();
  }

  /** The CSRF token for the cookie that the browser will hold after this response. It outlives a login. */
  formToken(): string | undefined {
    const ticket = this.cookie === undefined ? this.ticket : this.cookie;
    return ticket ? this.#runtime.keys.sign(ticket.owner, FORM_TOKEN) : undefined;
  }

  /** Whether `token` was made for the request's cookie. A request with no cookie needs none. */
  acceptsFormToken(token: string | undefined): boolean {
    return !this.ticket || this.#runtime.keys.verify(token ?? "", FORM_TOKEN) === this.ticket.owner;
  }

  get hasChanges(): boolean {
    return this.#state.needsSaving || this.#state.ending.length > 0;
  }

  /** Whether the idle time should start again. It is moved in steps, so that most requests write nothing. */
  get needsTouch(): boolean {
    const { row, isStored } = this.#state;
    if (!row || !isStored) return false;
    const step = Math.min(60_000, this.#runtime.config.session.idle / 10);
    return this.#expiry(row.createdAt, this.#now) - row.expiresAt > step;
  }

  async flush(): Promise<void> {
    const { store } = this.#runtime;
    const { row, changes, ending, needsSaving } = this.#state;
    const next =
      row && (needsSaving || this.needsTouch)
        ? { ...row, expiresAt: this.#expiry(row.createdAt, this.#now) }
        : undefined;
    const write = async (): Promise<void> => {
      for (const ended of ending) await store.sessions.end(ended);
      if (next) await store.sessions.save(next, changes);
    };
    // A save alone is whole or nothing already.
    await (ending.length ? store.transaction(write) : write());
    Object.assign(this.#state, { needsSaving: false, changes: new Map(), ending: [] });
    if (next) Object.assign(this.#state, { row: next, isStored: true });
  }

  /** Returns a function that undoes everything done since, for when the transaction around it rolls back. */
  checkpoint(): () => void {
    const { values, changes } = this.#state;
    const state = { ...this.#state, values: new Map(values), changes: new Map(changes) };
    return () => void (this.#state = state);
  }

  #change(key: string, value: unknown): void {
    this.#state.changes.set(key, value);
    this.#state.needsSaving = true;
  }

  #begin(owner: string, user: string | null): SessionRow {
    const ticket = { id: randomId(), owner, issuedAt: this.#now };
    this.#state.cookie = ticket;
    return (this.#state.row = this.#rowOf(ticket, user, this.#now));
  }

  #rowOf({ id, owner, issuedAt }: Ticket, user: string | null, lastUse: number): SessionRow {
    return { id, owner, user, createdAt: issuedAt, expiresAt: this.#expiry(issuedAt, lastUse) };
  }

  #expiry(createdAt: number, lastUse: number): number {
    const { idle, absolute } = this.#runtime.config.session;
    return Math.min(lastUse + idle, createdAt + absolute);
  }
}
