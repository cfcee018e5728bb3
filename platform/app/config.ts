import { existsSync, realpathSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import bytes from "bytes";
import ms, { type StringValue } from "ms";
import { canonicalLocale } from "../i18n/match-locale.js";
import type { Config, Limits } from "../support/config.js";
import { readDataFile } from "../support/data-file.js";
import { AwningError, type Place } from "../support/errors.js";
import { findShapeProblem, type JsonSchema } from "../support/shape.js";
import { didYouMean } from "../support/suggestion.js";
import { importFile } from "./loading/files.js";

type Amount = number | string;

/** What a config file holds. A size is bytes or like `"10mb"`; a time is milliseconds or like `"30s"`. */
export interface Settings extends Partial<
  Omit<Config, "root" | "dataFolder" | "development" | "limits" | "isLoopbackExempt" | "session" | "trustProxy">
> {
  readonly limits?: { readonly [K in keyof Limits]?: Amount };
  readonly session?: { readonly cookie?: string; readonly idle?: Amount; readonly absolute?: Amount };
  readonly trustProxy?: string | readonly string[] | number;
}

const described = (description: string, schema: object): JsonSchema => ({ description, ...schema });
const record = (properties: object): JsonSchema => ({ type: "object", additionalProperties: false, properties });

const TEXT = described("a text", { type: "string", minLength: 1 });
const texts = (example: string, minItems = 0): JsonSchema =>
  described(`a list of texts, such as ["${example}"]`, { type: "array", items: TEXT, minItems });
const oneOf = (...values: string[]): JsonSchema => described(`one of ${values.join(", ")}`, { enum: values });
const amount = (description: string, units: string): JsonSchema =>
  described(description, {
    type: ["integer", "string"],
    minimum: 1,
    pattern: `^(?=.*[1-9])\\d+(\\.\\d+)? ?(${units})$`,
  });

const SIZE = amount('a size, such as "10mb"', "[kKmMgG]?[bB]?");
const TIME = amount('a time, such as "30s", "15m", "12h" or "30d"', "ms|s|m|h|d");
const COUNT = described("a whole number above 0", { type: "integer", minimum: 1 });

export const SETTINGS_SCHEMA = described(
  "an object",
  record({
    $schema: TEXT,
    actions: texts("actions"),
    extensions: texts("extensions"),
    locales: texts("en-US", 1),
    bundles: texts("application"),
    database: described("a postgres:// URL or the path of an SQLite file", { type: "string", minLength: 1 }),
    durability: oneOf("full", "normal"),
    limits: record({
      upload: SIZE,
      body: SIZE,
      fields: COUNT,
      files: COUNT,
      depth: COUNT,
      listLength: COUNT,
      runsPerSession: COUNT,
      runsPerAddress: COUNT,
      runText: SIZE,
      runFiles: SIZE,
      headersTimeout: TIME,
      idleTimeout: TIME,
      requestTimeout: TIME,
    }),
    params: { type: "object" },
    timeZone: TEXT,
    population: TEXT,
    basePath: described('a path, such as "/apply"', { type: "string", pattern: "^(/[\\w.~-]+)*/?$" }),
    origin: described('a scheme and host, such as "https://example.org"', {
      type: "string",
      pattern: "^https?://[\\w.:[\\]-]+/?$",
    }),
    trustProxy: described('a number of hops, or addresses such as ["10.0.0.0/8"]', {
      type: ["integer", "string", "array"],
      minimum: 0,
      items: TEXT,
    }),
    session: record({
      cookie: described("a cookie's name", { type: "string", pattern: "^[\\w.-]+$" }),
      idle: TIME,
      absolute: TIME,
    }),
    headers: {
      type: "object",
      additionalProperties: described("a line of text, or false", {
        type: ["string", "boolean"],
        not: { const: true },
        pattern: "^[\\x20-\\x7e]*$",
      }),
    },
    metrics: described("true or false", { type: "boolean" }),
    logLevel: oneOf("debug", "info", "warn", "error", "silent"),
  }),
);

export interface ConfigOptions {
  /** The application's folder. */
  readonly root: string | URL;
  /** Laid over the config file and the environment. */
  readonly config?: Settings | undefined;
  readonly dataFolder?: string | undefined;
  /** Shows stack traces and source lines on error pages. */
  readonly development?: boolean | undefined;
}

const FILE_NAMES = ["json", "yaml", "yml", "ts", "js"].map((ending) => `awning.config.${ending}`);

export async function loadConfig(options: ConfigOptions): Promise<Config> {
  const root = rootOf(options.root);
  const file = await readSettings(root);
  const given = options.config ? checkSettings(options.config, () => ({ file: "createApp's config" })) : {};
  const settings = { ...file, ...given };
  const session = { ...file.session, ...given.session };
  const limits = { ...file.limits, ...given.limits };
  const dataFolder = resolve(options.dataFolder ?? (process.env.AWNING_DATA || join(root, "data")));
  const { trustProxy = [] } = settings;

  return Object.freeze({
    root,
    dataFolder,
    development: options.development ?? false,
    actions: settings.actions ?? ["actions"],
    extensions: settings.extensions ?? ["extensions"],
    locales: [...new Set((settings.locales ?? ["en-US"]).map((locale) => canonicalLocale(locale) as string))],
    hasOwnLocales: settings.locales !== undefined,
    bundles: settings.bundles ?? ["application"],
    database: databaseOf(given.database ?? (process.env.DATABASE_URL || file.database), root, dataFolder),
    durability: settings.durability ?? "full",
    limits: limitsOf(limits),
    isLoopbackExempt: limits.runsPerAddress === undefined,
    params: { ...file.params, ...given.params },
    timeZone: settings.timeZone ?? "UTC",
    population: settings.population,
    basePath: (settings.basePath ?? "").replace(/\/$/, ""),
    origin: settings.origin?.replace(/\/$/, ""),
    trustProxy: typeof trustProxy === "string" ? [trustProxy] : trustProxy,
    session: {
      cookie: session.cookie ?? "awning",
      idle: timeOf(session.idle ?? "12h"),
      absolute: timeOf(session.absolute ?? "30d"),
    },
    headers: { ...file.headers, ...given.headers },
    metrics: settings.metrics ?? false,
    logLevel: settings.logLevel ?? "info",
  });
}

/** The real path of an application's folder. */
export function rootOf(root: string | URL): string {
  if (root && existsSync(root) && statSync(root).isDirectory()) return realpathSync(root);
  throw new AwningError("AWN_MISSING_FOLDER", `There is no folder ${root}.`);
}

async function readSettings(root: string): Promise<Settings> {
  const [file, rival] = FILE_NAMES.filter((name) => existsSync(join(root, name)));
  if (!file) return {};
  if (rival) throw new AwningError("AWN_BAD_SETTING", `${rival} is a config file too.`, { file, fix: "Keep one." });
  if (/\.[jt]s$/.test(file)) return checkSettings((await importFile(join(root, file), root)).default, () => ({ file }));
  const { value, lineOf } = await readDataFile(join(root, file), file);
  return checkSettings(value, (path) => ({ file, line: lineOf(path) }));
}

function checkSettings(value: unknown, placeOf: (path: readonly (string | number)[]) => Place): Settings {
  const problem = findShapeProblem(SETTINGS_SCHEMA, value);
  if (problem) {
    const { kind, path, expected, fix } = problem;
    const details = { ...placeOf(path), fix };
    if (kind === "unknown")
      throw new AwningError("AWN_UNKNOWN_SETTING", `"${path.join(".")}" is not a setting.`, details);
    const subject = path.length ? `The setting "${path.join(".")}"` : "The configuration";
    throw new AwningError("AWN_BAD_SETTING", `${subject} must be ${expected}.`, details);
  }
  const settings = value as Settings;
  for (const [index, locale] of (settings.locales ?? []).entries()) {
    if (canonicalLocale(locale)) continue;
    const fix = 'Write it like "en-US" or "de".';
    throw new AwningError("AWN_BAD_SETTING", `"${locale}" is not a locale.`, { ...placeOf(["locales", index]), fix });
  }
  const { timeZone } = settings;
  try {
    if (timeZone) new Intl.DateTimeFormat("en", { timeZone });
  } catch {
    const fix = didYouMean(timeZone ?? "", Intl.supportedValuesOf("timeZone")) ?? 'Write it like "Europe/Berlin".';
    throw new AwningError("AWN_BAD_SETTING", `"${timeZone}" is not a time zone.`, { ...placeOf(["timeZone"]), fix });
  }
  return settings;
}

function databaseOf(setting: string | undefined, root: string, dataFolder: string): string {
  if (setting === undefined) return join(dataFolder, "awning.sqlite");
  const scheme = /^([a-z][\w+.-]+):\/\//i.exec(setting)?.[1];
  if (scheme === undefined) return setting === ":memory:" ? setting : resolve(root, setting);
  if (/^postgres(ql)?$/.test(scheme)) return setting;
  const fix = "Give a postgres:// URL or the path of an SQLite file.";
  throw new AwningError("AWN_BAD_SETTING", `The database's URL starts with ${scheme}://.`, { fix });
}

function limitsOf(limits: NonNullable<Settings["limits"]>): Limits {
  const upload = sizeOf(limits.upload ?? "10mb");
  const body = sizeOf(limits.body ?? "2mb");
  return {
    upload,
    body,
    fields: Number(limits.fields ?? 20_000),
    files: Number(limits.files ?? 100),
    depth: Number(limits.depth ?? 16),
    listLength: Number(limits.listLength ?? 2000),
    runsPerSession: Number(limits.runsPerSession ?? 50),
    runsPerAddress: Number(limits.runsPerAddress ?? 1000),
    // A run takes several posts, so these defaults grow with what the application allows in one.
    runText: sizeOf(limits.runText ?? Math.max(sizeOf("4mb"), 2 * body)),
    runFiles: sizeOf(limits.runFiles ?? Math.max(sizeOf("100mb"), 10 * upload)),
    headersTimeout: timeOf(limits.headersTimeout ?? "20s"),
    idleTimeout: timeOf(limits.idleTimeout ?? "60s"),
    requestTimeout: timeOf(limits.requestTimeout ?? "30m"),
  };
}

function sizeOf(size: number | string): number {
  // Stripes writes "10m", which `bytes` would read as 10.
  return bytes.parse(typeof size === "string" ? size.replace(/(?<=[kmg])$/i, "b") : size) as number;
}

function timeOf(time: number | string): number {
  return typeof time === "string" ? ms(time as StringValue) : time;
}
