import { Language, stemOf } from "./language.js";
import type { Library } from "./library.js";
import { LocaleTranslator } from "./locale-translator.js";
import { languageOf, matchLocale } from "./match-locale.js";
import { ParamFormatter } from "./params.js";
import { LAST_RESORT, OWN, readSources, type TextSources } from "./sources.js";
import type { Translator } from "./translator.js";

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

interface TranslatorOptions extends TextSources {
  readonly timeZone: string;
  readonly formatters?: readonly unknown[];
}

export async function loadTranslators(options: TranslatorOptions): Promise<Translators> {
  const { locales, timeZone } = options;
  const library = await readSources(options);
  const first = locales[0] ?? LAST_RESORT;

  function translatorFor(locale: string): Translator {
    const formatter = new ParamFormatter(locale, timeZone);
    const isEnglishTried = [locale, first].some((each) => languageOf(each) === LAST_RESORT);
    const steps = new Set(isEnglishTried ? [locale, first] : [locale, first, LAST_RESORT]);
    const languages = [...steps].map((step) => new Language(library, library.relativesOf(step, locales), formatter));
    return new LocaleTranslator(locale, languages, formatter);
  }

  const translators = new Map(locales.map((locale) => [locale, translatorFor(locale)]));
  const fallback = translators.get(first) ?? translatorFor(first);
  return {
    get: (locale) => translators.get(locale) ?? translators.get(matchLocale(locale, locales) ?? first) ?? fallback,
    keysByLocale: () => new Map(locales.map((locale) => [locale, ownKeys(library, locale, locales)])),
  };
}

function ownKeys(library: Library, locale: string, configured: readonly string[]): KeyPlaces {
  const places: KeyPlaces = new Map();
  for (const { namespace, texts } of library.shelvesIn(library.relativesOf(locale, configured))) {
    if (!namespace.startsWith(OWN)) continue;
    for (const [key, entry] of texts) {
      const stem = stemOf(key, texts);
      if (!places.has(stem)) places.set(stem, entry.place());
    }
  }
  return places;
}
