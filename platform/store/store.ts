import type { Readable } from "node:stream";
import type { Kysely } from "kysely";
import type { Awaitable } from "../support/awaitable.js";
import type { Statement, StatementResult } from "./statement.js";

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the tables are the application's own
export type Db = Kysely<any>;
export type Dialect = "sqlite" | "postgres";

export interface Migration {
  /** Migrations run once each, in the order of their names. */
  readonly name: string;
  readonly file: string;
  up(db: Db, context: { readonly dialect: Dialect }): Awaitable<unknown>;
}

/**
 * The database cannot be reached or written just now, and a retry may succeed. Nothing was committed, unless the
 * failure came during the commit itself: the message then says that the outcome is unknown.
 */
export class StoreUnavailable extends Error {
  override readonly name: string = "StoreUnavailable";
}

export interface StoredFile {
  /** Unguessable. */
  readonly id: string;
  readonly name: string;
  readonly type: string;
  readonly size: number;
}

/** Files as rows, in chunks, so that every node sees them and a transaction covers them. */
export interface Files {
  /** `owner` groups files for `deleteOwned`. The sweep removes a file after `expiresAt` (epoch milliseconds). */
  put(
    file: { readonly name: string; readonly type: string; stream(): Readable },
    options?: { readonly owner?: string; readonly expiresAt?: number },
  ): Promise<StoredFile>;
  find(id: string): Promise<(StoredFile & { readonly owner: string | null }) | undefined>;
  /** `end` is inclusive. Chunks are read as the reader asks for them. */
  read(id: string, range?: { readonly start: number; readonly end: number }): Readable;
  /** Gives a file to another owner, and takes away its expiry. */
  move(id: string, owner: string): Promise<void>;
  delete(id: string): Promise<void>;
  deleteOwned(owner: string): Promise<void>;
}

/** Counters that every node shares. */
export interface Throttles {
  /** Counts an attempt. Gives 0 while there were at most `limit` in `window` milliseconds, else the wait. */
  hit(key: string, rule: { readonly limit: number; readonly window: number }): Promise<number>;
  /** As `hit`, but counts nothing: the wait once `limit` attempts have been counted, else 0. */
  peek(key: string, rule: { readonly limit: number }): Promise<number>;
  reset(key: string): Promise<void>;
}

export interface SessionRow {
  readonly id: string;
  readonly owner: string;
  readonly user: string | null;
  readonly createdAt: number;
  readonly expiresAt: number;
}

export interface Sessions {
  /** An expired row is returned too, until the sweep removes it. */
  find(id: string): Promise<(SessionRow & { ended: boolean; values: Map<string, unknown> }) | undefined>;
  /**
   * Creates the row or updates its expiry, then writes only these keys; undefined deletes one. Gives false, and writes
   * nothing, when the session has ended.
   */
  save(row: SessionRow, changes: ReadonlyMap<string, unknown>): Promise<boolean>;
  /** Erases the values and marks the id as ended until `row.expiresAt`, whether or not it had a row. */
  end(row: SessionRow): Promise<void>;
  endOfUser(user: string, exceptId?: string): Promise<void>;
}

/** What the first of several equal requests answered. */
export interface Receipts {
  find(key: string): Promise<unknown>;
  put(key: string, value: unknown, expiresAt: number): Promise<void>;
  /** False when there was none. */
  delete(key: string): Promise<boolean>;
  /** Does nothing unless the receipt still holds `value`. */
  setExpiry(key: string, value: unknown, expiresAt: number): Promise<void>;
}

/** What a service may use of the store, beside `db`. */
export interface ServiceStore {
  readonly dialect: Dialect;
  readonly files: Files;
  readonly throttles: Throttles;
  /** Commits when `work` ends and rolls back when it throws. Inside another transaction it is a savepoint. */
  transaction<T>(work: () => Awaitable<T>): Promise<T>;
  /** Inside a transaction: waits for any other that holds `key`, on any node, and holds it until this one ends. */
  lock(key: string): Promise<void>;
}

/** The request that a transaction works for. The jobs and mail that are added in it take their defaults from this. */
export interface Caller {
  readonly locale: string;
  /** The origin and the base path. */
  readonly site: string;
  /** Set while a run's finishers are at work. */
  submission?: string | undefined;
}

export interface TransactionOptions {
  readonly caller?: Caller;
  /** With `"write"`, reads before the first write run outside the transaction, so a page that only reads takes no lock. */
  readonly beginAt?: "statement" | "write";
}

export interface Store extends ServiceStore {
  /** Joins the transaction of its caller, if there is one. */
  readonly db: Db;
  readonly sessions: Sessions;
  readonly receipts: Receipts;
  /** It takes no lock and no connection until its first statement. `lock` counts as a statement. */
  transaction<T>(work: () => Awaitable<T>, options?: TransactionOptions): Promise<T>;
  /**
   * Commits what the caller's transaction has written so far, and runs `work` in none, so that it can wait without
   * holding a lock. The caller's transaction begins anew with its next statement.
   */
  outsideTransaction<T>(work: () => Awaitable<T>): Promise<T>;
  /** Undefined outside a request's transaction. */
  caller(): Caller | undefined;
  /** Runs one of the platform's own statements, in the caller's transaction if there is one. */
  run(statement: Statement): Promise<StatementResult>;
  /** Applies the platform's migrations, then these. Nodes that start together apply each once. */
  migrate(migrations: readonly Migration[]): Promise<void>;
  /** Removes expired sessions, files, throttles and receipts. */
  sweep(now: number): Promise<void>;
  /** Throws StoreUnavailable unless the database answers. */
  ping(): Promise<void>;
  close(): Promise<void>;
}
