import { readdirSync, statSync } from "node:fs";
import { extname, join } from "node:path";
import { canonicalLocale } from "./match-locale.js";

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
