/** Sizes are in bytes and times in milliseconds. */
export interface Limits {
  /** All the files of one request together. */
  readonly upload: number;
  /** A form or JSON body, or the text fields of a multipart one. */
  readonly body: number;
  readonly fields: number;
  readonly files: number;
  /** Segments in a parameter's name, and levels in a JSON body. */
  readonly depth: number;
  /** Items in one list or map. */
  readonly listLength: number;
  /** Open runs of one wizard in one session. */
  readonly runsPerSession: number;
  /** New runs that one address may start in an hour. */
  readonly runsPerAddress: number;
  /** All the text of one run together. */
  readonly runText: number;
  /** All the files of one run together. */
  readonly runFiles: number;
  /** How long a client may take over its headers, and how long it may then stay silent. */
  readonly headersTimeout: number;
  readonly idleTimeout: number;
  /** How long a client may take over its whole request. */
  readonly requestTimeout: number;
}

/** The settings in force: the config file, the environment and the defaults, checked and merged. */
export interface Config {
  readonly root: string;
  readonly dataFolder: string;
  /** Shows stack traces and source lines on error pages. Only `awning dev` turns it on. */
  readonly development: boolean;
  readonly actions: readonly string[];
  readonly extensions: readonly string[];
  readonly locales: readonly string[];
  /** Whether the application sets `locales`. If not, a wizard may name its own. */
  readonly hasOwnLocales: boolean;
  readonly bundles: readonly string[];
  /** A `postgres://` URL, or the path of an SQLite file. */
  readonly database: string;
  /** `full` syncs each commit to the disk. `normal` may lose the last commits to a power cut, never to a crash. */
  readonly durability: "full" | "normal";
  readonly limits: Limits;
  /** Whether `runsPerAddress` passes over loopback addresses. It does until the application sets that limit itself. */
  readonly isLoopbackExempt: boolean;
  readonly params: Readonly<Record<string, unknown>>;
  /** The zone in which a `datetime` is typed and shown. */
  readonly timeZone: string;
  /** The name of the population strategy. Unless given, the application's own, or else `typed-first`. */
  readonly population: string | undefined;
  /** The path that the application answers under when it listens by itself: "" or like "/apply". */
  readonly basePath: string;
  /** The public scheme and host, where they cannot be told from the request. */
  readonly origin: string | undefined;
  /** The proxies whose X-Forwarded-* headers are believed: addresses, subnets, `loopback`, or a number of hops. */
  readonly trustProxy: readonly string[] | number;
  readonly session: { readonly cookie: string; readonly idle: number; readonly absolute: number };
  /** Added to every response, over the default security headers. `false` removes one. */
  readonly headers: Readonly<Record<string, string | false>>;
  readonly metrics: boolean;
  readonly logLevel: "debug" | "info" | "warn" | "error" | "silent";
}
