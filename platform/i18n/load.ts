import { AwningError, reasonOf } from "../support/errors.js";
import { shownPath } from "../support/place-of-error.js";
import type { ServiceMap } from "../support/services.js";
import { didYouMean } from "../support/suggestion.js";
import { type BundleFile, bundleOf, findBundleFiles, loadBundle } from "./bundles.js";
import { BUILT_IN, Catalogue, LanguageTexts, stemOf } from "./catalogue.js";
import { LocaleTranslator } from "./locale-translator.js";
import { languageOf, matchLocale } from "./match-locale.js";
import type { ParamWriter } from "./phrase.js";
import type { BundleFactory, Translator } from "./translator.js";

type KeyPlaces = Map<string, { readonly file: string; readonly line?: number | undefined }>;

export interface Translators {
  /** A locale that is not configured gets the nearest one that is, else the first. */
  get(locale: string): Translator;
  /**
   * The keys that the application's own bundles hold in each locale's language, with no fallback to another.
   * Plural forms count as one key, without a suffix, because languages differ in the forms that they have.
   */
  keysByLocale(): Map<string, KeyPlaces>;
}

interface TextSources {
  readonly root: string;
  /** By falling priority: the application's folder, those of its extension packs, then the platform's. */
  readonly folders: readonly string[];
  readonly locales: readonly string[];
  readonly bundles: readonly string[];
  readonly factories: readonly BundleFactory[];
  readonly services: ServiceMap;
}

/** The language in which every built-in message exists. */
const LAST_RESORT = "en";
/** Starts the namespace of each of the application's own bundles. */
const OWN = "own-";

const DEFAULT_BUNDLE = "application";

/** The formatter that writes parameters, so that messages and views share one engine for numbers and dates. */
const PARAM_FORMATTER = "messageParameter";

interface ParamFormatter {
  readonly name: string;
  format(value: unknown, context: ParamContext): string;
}

interface ParamContext {
  readonly locale: string;
  readonly timeZone: string;
  readonly exact: boolean;
  readonly type: string | undefined;
  readonly pattern: string | undefined;
  readonly services: ServiceMap;
}

interface TranslatorOptions extends TextSources {
  readonly timeZone: string;
  /** Left out where texts are only looked up, as `awning check` does. */
  readonly formatters?: readonly ParamFormatter[];
}

export async function loadTranslators(options: TranslatorOptions): Promise<Translators> {
  const { locales, timeZone, services } = options;
  const formatter = options.formatters?.find(({ name }) => name === PARAM_FORMATTER);
  const catalogue = await readSources(options);
  const first = locales[0] ?? LAST_RESORT;

  function translatorFor(locale: string): Translator {
    const writeParam: ParamWriter = (param, type, pattern) =>
      formatter?.format(param, { locale, timeZone, exact: false, type, pattern, services }) ?? String(param);
    const isEnglishTried = [locale, first].some((each) => languageOf(each) === LAST_RESORT);
    const steps = new Set(isEnglishTried ? [locale, first] : [locale, first, LAST_RESORT]);
    const languages = [...steps].map(
      (step) => new LanguageTexts(catalogue, catalogue.relativesOf(step, locales), writeParam),
    );
    return new LocaleTranslator(locale, languages, writeParam, languageOf(locale) === languageOf(first));
  }

  const translators = new Map(locales.map((locale) => [locale, translatorFor(locale)]));
  const fallback = translators.get(first) ?? translatorFor(first);
  return {
    get: (locale) => translators.get(locale) ?? translators.get(matchLocale(locale, locales) ?? first) ?? fallback,
    keysByLocale: () => new Map(locales.map((locale) => [locale, ownKeys(catalogue, locale, locales)])),
  };
}

function ownKeys(catalogue: Catalogue, locale: string, configured: readonly string[]): KeyPlaces {
  const places: KeyPlaces = new Map();
  for (const { namespace, texts } of catalogue.bundlesIn(catalogue.relativesOf(locale, configured))) {
    if (!namespace.startsWith(OWN)) continue;
    for (const [key, entry] of texts) {
      const stem = stemOf(key, texts);
      if (!places.has(stem)) places.set(stem, entry.place());
    }
  }
  return places;
}

/** Reads every text that a reader of the configured locales may need, those of highest priority first. */
async function readSources(sources: TextSources): Promise<Catalogue> {
  const catalogue = new Catalogue();
  const [own = [], ...others] = sources.folders.map((folder) => findBundleFiles(folder, sources.bundles));

  for (const [index, bundle] of sources.bundles.entries()) {
    const isSupplied = await askFactories(catalogue, `${OWN}${index}-factory`, bundle, sources);
    if (!isSupplied) assertExists(bundle, [...own, ...others.flat()], own);
    await readFiles(catalogue, `${OWN}${index}`, filesOf(bundle, own), sources);
  }
  for (const [depth, files] of others.entries()) {
    const bundles = new Set(files.map(({ bundle }) => bundle));
    const prefix = depth === others.length - 1 ? BUILT_IN : `folder-${depth}-`;
    for (const [index, bundle] of [...bundles].entries()) {
      await readFiles(catalogue, prefix + index, filesOf(bundle, files), sources);
    }
  }
  return catalogue;
}

async function readFiles(
  catalogue: Catalogue,
  namespace: string,
  files: readonly BundleFile[],
  { root, locales }: TextSources,
): Promise<void> {
  const languages = [...locales.map(languageOf), LAST_RESORT];
  const load = (file: BundleFile) => loadBundle(file, shownPath(root, file.path));
  for (const file of files) {
    if (file.locale && languages.includes(languageOf(file.locale)))
      catalogue.add(namespace, file.locale, await load(file));
  }
  for (const file of files.filter(({ locale }) => locale === undefined)) {
    catalogue.add(`${namespace}-base`, baseLanguage(files, locales), await load(file));
  }
}

/** A base file does not name its language. It is the first locale's, unless that one has a file of its own. */
function baseLanguage(files: readonly BundleFile[], locales: readonly string[]): string {
  const first = languageOf(locales[0] ?? LAST_RESORT);
  return files.some(({ locale }) => locale === first) ? LAST_RESORT : first;
}

async function askFactories(catalogue: Catalogue, namespace: string, bundle: string, sources: TextSources) {
  let isSupplied = false;
  for (const factory of sources.factories) {
    for (const locale of sources.locales) {
      const texts = await ask(factory, { locale, bundle, services: sources.services });
      if (texts === undefined || texts === null) continue;
      const mapping = texts instanceof Map ? Object.fromEntries(texts) : texts;
      catalogue.add(namespace, locale, bundleOf(mapping, `bundleFactory "${factory.name}"`));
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
