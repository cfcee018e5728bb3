import { readdirSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { extname, join } from "node:path";
import type Backend from "i18next-fs-backend";
import { type DataFile, parseDataFile, textOfFile } from "../support/data-file.js";
import { AwningError, type Place } from "../support/errors.js";
import { decodeText } from "../support/text-file.js";
import { canonicalLocale } from "./match-locale.js";
import { unknownFormatIn } from "./pattern.js";
import { parseProperties } from "./properties.js";

// Its ES module has a top-level await, which would keep `require` from loading the platform.
const FsBackend = createRequire(import.meta.url)("i18next-fs-backend") as typeof Backend;

export interface BundleFile {
  readonly path: string;
  readonly bundle: string;
  /** Undefined for a base file, such as `locales/StripesResources.properties`. */
  readonly locale: string | undefined;
}

const EXTENSIONS = [".json", ".yaml", ".yml", ".properties"];

/**
 * The files under `folder/locales`, laid out as `<locale>/<bundle>.json` or, as Java does, `<bundle>_<locale>.properties`.
 * A name among `bundles` is never split, so `my_app.json` is not taken for a language "app".
 */
export function findBundleFiles(folder: string, bundles: readonly string[]): BundleFile[] {
  const top = join(folder, "locales");
  const files: BundleFile[] = [];
  for (const name of namesIn(top)) {
    const locale = isFolder(join(top, name)) ? canonicalLocale(name) : undefined;
    const paths = locale ? namesIn(join(top, name)).map((each) => [name, each]) : [[name]];
    for (const steps of paths) {
      const named = splitName(steps.at(-1) as string, bundles);
      if (named) files.push({ path: join(top, ...steps), bundle: named.bundle, locale: locale ?? named.locale });
    }
  }
  const rank = ({ path }: BundleFile) => EXTENSIONS.indexOf(extname(path).toLowerCase());
  return files.sort((one, other) => rank(one) - rank(other));
}

function splitName(fileName: string, bundles: readonly string[]): Omit<BundleFile, "path"> | undefined {
  const extension = extname(fileName);
  if (!EXTENSIONS.includes(extension.toLowerCase())) return undefined;
  const stem = fileName.slice(0, -extension.length);
  if (bundles.includes(stem)) return { bundle: stem, locale: undefined };

  const splits = [...stem.matchAll(/_/g)]
    .map(({ index }) => ({ bundle: stem.slice(0, index), locale: canonicalLocale(stem.slice(index + 1)) }))
    .filter(({ locale }) => locale !== undefined);
  return splits.find(({ bundle }) => bundles.includes(bundle)) ?? splits[0] ?? { bundle: stem, locale: undefined };
}

function namesIn(folder: string): string[] {
  if (!isFolder(folder)) return [];
  // Editors and macOS leave hidden copies, such as ._application.json.
  return readdirSync(folder)
    .filter((name) => !name.startsWith("."))
    .sort();
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** One text of a bundle, as it was written. */
export interface BundleText {
  readonly text: string;
  /** From a `.properties` file, where Java's quoting holds and markup is markup. */
  readonly isJava: boolean;
  place(): Place & { readonly file: string };
}

export type Bundle = ReadonlyMap<string, BundleText>;

/** What UTF-16 and Windows-1252 turn into when they are read as UTF-8. */
const MISDECODED = /[\0\uFFFD]/;

/**
 * Loads a bundle through i18next's file backend. The backend reads only UTF-8, and for YAML it uses a parser of its
 * own, which turns the text 1.10 into 1.1 and cannot be replaced. A file that it may have misread is read again.
 */
export async function loadBundle({ path, bundle, locale }: BundleFile, file: string): Promise<Bundle> {
  const parse = (text: string) =>
    MISDECODED.test(text) ? undefined : parseBundle(decodeText(Buffer.from(text), file), path, file);
  const backend = new FsBackend(null, { loadPath: path, parse: parse as (text: string) => never });
  const loaded = await new Promise<unknown>((resolve) => {
    // After a failure, reading again gives the error with its file and line.
    backend.read(locale ?? "base", bundle, (failure, result) => resolve(failure ? undefined : result));
  });
  if (loaded instanceof Map) return loaded;
  if (!holdsOnlyTexts(loaded)) return parseBundle(textOfFile(path, file), path, file);

  let lineOf: ((keys: string[]) => number | undefined) | undefined;
  return bundleOf(loaded, file, (keys) => (lineOf ??= parseData(textOfFile(path, file), path, file).lineOf)(keys));
}

/** Whether no key and no text can have been changed by reading it as a number, a date or null. */
function holdsOnlyTexts(value: unknown, depth = 0): boolean {
  // A YAML anchor can make a mapping contain itself.
  if (!isMapping(value) || Object.getPrototypeOf(value) !== Object.prototype || depth > 20) return false;
  return Object.entries(value).every(([key, item]) => {
    if (!/^(?!null$|Infinity$|NaN$)[^\s\d-]\S*$/.test(key) || MISDECODED.test(key)) return false;
    return typeof item === "string" ? !MISDECODED.test(item) : holdsOnlyTexts(item, depth + 1);
  });
}

function parseData(text: string, path: string, file: string): DataFile {
  return parseDataFile(text, file, { numbersAsText: true, isJson: extname(path).toLowerCase() === ".json" });
}

function parseBundle(source: string, path: string, file: string): Bundle {
  if (extname(path).toLowerCase() !== ".properties") {
    const { value, lineOf } = parseData(source, path, file);
    return bundleOf(value, file, lineOf);
  }
  const bundle = new Map<string, BundleText>();
  for (const [key, { text, line }] of parseProperties(source, file)) {
    if (!isNote(key)) add(bundle, key, { text, isJava: true, place: () => ({ file, line }) });
  }
  return bundle;
}

/** Checks an object of texts, and joins its nested keys with dots. */
export function bundleOf(value: unknown, file: string, lineOf?: (path: string[]) => number | undefined): Bundle {
  if (!isMapping(value)) throw new AwningError("AWN_BAD_BUNDLE", "It does not hold keys and texts.", { file });
  const bundle = new Map<string, BundleText>();

  function collect(mapping: object, parents: string[]): void {
    for (const [name, item] of Object.entries(mapping)) {
      if (isNote(name)) continue;
      const path = [...parents, name];
      const key = path.join(".");
      const place = () => ({ file, line: lineOf?.(path) });
      if (isMapping(item)) collect(item, path);
      else if (isText(item)) add(bundle, key, { text: String(item), isJava: false, place });
      else {
        const what = `"${key}" has ${Array.isArray(item) ? "a list in place of a text" : "no text"}.`;
        throw new AwningError("AWN_BAD_BUNDLE", what, { ...place(), fix: "Write its text in quotes." });
      }
    }
  }

  collect(value, []);
  return bundle;
}

function add(bundle: Map<string, BundleText>, key: string, entry: BundleText): void {
  if (bundle.has(key)) {
    const fix = "Remove or rename one of them.";
    throw new AwningError("AWN_BAD_BUNDLE", `The key "${key}" is written twice.`, { ...entry.place(), fix });
  }
  const unknown = unknownFormatIn(entry.text);
  if (unknown !== undefined) {
    const fix = "Use number, date, time or choice. For plurals, write keys that end in _one and _other.";
    throw new AwningError("AWN_BAD_BUNDLE", `"${key}" asks for the format "${unknown}".`, { ...entry.place(), fix });
  }
  bundle.set(key, entry);
}

const isNote = (key: string): boolean => key.startsWith("_");
const isText = (value: unknown): boolean => ["string", "number", "boolean"].includes(typeof value);
const isMapping = (value: unknown): value is object => typeof value === "object" && !!value && !Array.isArray(value);
