import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import bytes from "bytes";
import ms, { type StringValue } from "ms";
import type { Config, Limits } from "../../support/config.js";
import { readDataFile } from "../../support/data-file.js";
import { canonicalLocale } from "../../i18n/match-locale.js";
import { AwningError } from "../../support/errors.js";
import { importFile } from "../loading/import-file.js";
import { checkSettings } from "./check.js";
import { rootOf } from "./root.js";
import type { Settings } from "./schema.js";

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
  const given = options.config ? await checkSettings(options.config, () => ({ file: "createApp's config" })) : {};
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

async function readSettings(root: string): Promise<Settings> {
  const [file, rival] = FILE_NAMES.filter((name) => existsSync(join(root, name)));
  if (!file) return {};
  if (rival) throw new AwningError("AWN_BAD_SETTING", `${rival} is a config file too.`, { file, fix: "Keep one." });
  if (/\.[jt]s$/.test(file)) return checkSettings((await importFile(join(root, file), root)).default, () => ({ file }));
  const { value, lineOf } = await readDataFile(join(root, file), file);
  return checkSettings(value, (path) => ({ file, line: lineOf(path) }));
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
