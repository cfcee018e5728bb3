import { shownPath } from "../support/place-of-error.js";
import { AwningError, reasonOf } from "../support/errors.js";
import type { ServiceMap } from "../support/services.js";
import { didYouMean } from "../support/suggestion.js";
import { type BundleFile, findBundleFiles } from "./bundle-files.js";
import { bundleOf, readBundle } from "./bundle.js";
import { Library } from "./library.js";
import { languageOf } from "./match-locale.js";
import type { BundleFactory } from "./translator.js";

export interface TextSources {
  readonly root: string;
  /** By falling priority: the application's folder, those of its extension packs, then the platform's. */
  readonly folders: readonly string[];
  readonly locales: readonly string[];
  readonly bundles: readonly string[];
  readonly factories: readonly BundleFactory[];
  readonly services: ServiceMap;
}

/** The language in which every built-in message exists. */
export const LAST_RESORT = "en";
/** Starts the namespace of each of the application's own bundles. */
export const OWN = "own-";

const DEFAULT_BUNDLE = "application";

/** Reads every text that a reader of the configured locales may need, those of highest priority first. */
export async function readSources(sources: TextSources): Promise<Library> {
  const library = new Library();
  const [own = [], ...others] = sources.folders.map((folder) => findBundleFiles(folder, sources.bundles));

  for (const [index, bundle] of sources.bundles.entries()) {
    const isSupplied = await askFactories(library, `${OWN}${index}-factory`, bundle, sources);
    if (!isSupplied) assertExists(bundle, [...own, ...others.flat()], own);
    await readFiles(library, `${OWN}${index}`, filesOf(bundle, own), sources, false);
  }
  for (const [depth, files] of others.entries()) {
    const isBuiltIn = depth === others.length - 1;
    const bundles = new Set(files.map(({ bundle }) => bundle));
    for (const [index, bundle] of [...bundles].entries()) {
      await readFiles(library, `folder-${depth}-${index}`, filesOf(bundle, files), sources, isBuiltIn);
    }
  }
  return library;
}

async function readFiles(
  library: Library,
  namespace: string,
  files: readonly BundleFile[],
  { root, locales }: TextSources,
  isBuiltIn: boolean,
): Promise<void> {
  const languages = [...locales.map(languageOf), LAST_RESORT];
  for (const { path, locale } of files) {
    if (locale === undefined || !languages.includes(languageOf(locale))) continue;
    if (isBuiltIn && path.endsWith(".json")) await library.load(namespace, locale, path);
    else library.add(namespace, locale, await readBundle(path, shownPath(root, path)));
  }
  for (const { path } of files.filter(({ locale }) => locale === undefined)) {
    library.add(`${namespace}-base`, baseLanguage(files, locales), await readBundle(path, shownPath(root, path)));
  }
}

/** A base file does not name its language. It is the first locale's, unless that one has a file of its own. */
function baseLanguage(files: readonly BundleFile[], locales: readonly string[]): string {
  const first = languageOf(locales[0] ?? LAST_RESORT);
  return files.some(({ locale }) => locale === first) ? LAST_RESORT : first;
}

async function askFactories(library: Library, namespace: string, bundle: string, sources: TextSources) {
  let isSupplied = false;
  for (const factory of sources.factories) {
    for (const locale of sources.locales) {
      const texts = await ask(factory, { locale, bundle, services: sources.services });
      if (texts === undefined || texts === null) continue;
      const mapping = texts instanceof Map ? Object.fromEntries(texts) : texts;
      library.add(namespace, locale, bundleOf(mapping, `bundleFactory "${factory.name}"`));
      isSupplied = true;
    }
  }
  return isSupplied;
}

async function ask(factory: BundleFactory, request: Parameters<BundleFactory["load"]>[0]): Promise<unknown> {
  try {
    return await factory.load(request);
  } catch (cause) {
    const what = `The bundleFactory "${factory.name}" failed for "${request.bundle}" in ${request.locale}`;
    throw new AwningError("AWN_BAD_BUNDLE", `${what}: ${reasonOf(cause)}`, {
      fix: "Correct its load function.",
      cause,
    });
  }
}

function assertExists(bundle: string, all: readonly BundleFile[], own: readonly BundleFile[]): void {
  if (bundle === DEFAULT_BUNDLE || filesOf(bundle, all).length > 0) return;
  const known = own.map((file) => file.bundle);
  const fix = didYouMean(bundle, known) ?? `Create locales/<locale>/${bundle}.json, or remove it from bundles.`;
  throw new AwningError("AWN_BAD_BUNDLE", `The bundle "${bundle}" is configured, but no locale has it.`, { fix });
}

function filesOf(bundle: string, files: readonly BundleFile[]): BundleFile[] {
  return files.filter((file) => file.bundle === bundle);
}
