import { extname } from "node:path";
import { readDataFile } from "../support/data-file.js";
import { AwningError, type Place } from "../support/errors.js";
import { readTextFile } from "../support/text-file.js";
import { unknownFormatIn } from "./pattern.js";
import { parseProperties } from "./properties.js";

/** One text of a bundle, as it was written. */
export interface BundleText {
  readonly text: string;
  /** From a `.properties` file, where Java's quoting holds and markup is markup. */
  readonly isJava: boolean;
  place(): Place & { readonly file: string };
}

export type Bundle = ReadonlyMap<string, BundleText>;

export async function readBundle(path: string, file: string): Promise<Bundle> {
  if (extname(path).toLowerCase() !== ".properties") {
    const { value, lineOf } = await readDataFile(path, file, { numbersAsText: true });
    return bundleOf(value, file, lineOf);
  }
  const bundle = new Map<string, BundleText>();
  for (const [key, { text, line }] of parseProperties(readTextFile(path, file), file)) {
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
